"""Plans, and sampling guided by them."""

"""Component types, and their expansion into the core format."""

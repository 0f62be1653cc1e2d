"""Component types, which are data, and their expansion into the core format."""

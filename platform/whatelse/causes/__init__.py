"""The search for a surprise, and the discovery of its causes."""

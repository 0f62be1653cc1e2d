"""Networks with capacity: their part of the model format, their solver, and where they are weakest."""

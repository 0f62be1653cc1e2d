"""Facility inventories: from the tables that people have, to a model that says what it assumed."""

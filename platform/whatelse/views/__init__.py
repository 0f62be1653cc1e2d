"""Sentences, charts and the report."""

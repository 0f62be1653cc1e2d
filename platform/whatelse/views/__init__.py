"""Sentences, charts and the report: how findings are put to people."""

"""Sentences, charts and spreadsheets: how findings are put to people."""

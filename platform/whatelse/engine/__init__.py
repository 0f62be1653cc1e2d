"""Follows a model into its timelines. It knows no database."""

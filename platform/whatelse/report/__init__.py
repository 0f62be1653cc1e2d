"""The report: a run's findings as one HTML file."""

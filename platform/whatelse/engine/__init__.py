"""Steps, the search for timelines, and their weights. The engine knows no database."""

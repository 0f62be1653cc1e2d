"""Changes to a model: the revisions, differences, and merging."""

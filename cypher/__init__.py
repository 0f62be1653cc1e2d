"""Every query that whatelse runs, one to a file."""

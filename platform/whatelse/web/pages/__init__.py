"""The routes of the workbench, in a file for each group of pages."""

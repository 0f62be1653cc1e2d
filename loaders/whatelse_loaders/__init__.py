"""Tables and foreign formats in, plain model data out. Nothing here knows a database."""

"""Tables and foreign formats in, plain model data out."""

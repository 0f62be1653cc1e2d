"""The counterfactual event graph as data: its file format, expressions and checks."""

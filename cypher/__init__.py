"""Every query that whatelse runs, one to a file."""

from importlib.resources import files


def examples() -> dict[str, str]:
    """Return the queries that are meant to be copied, by name."""
    found = sorted(files(__name__).joinpath("examples").iterdir(), key=lambda file: file.name)
    return {file.name.removesuffix(".cypher"): file.read_text(encoding="utf-8") for file in found}

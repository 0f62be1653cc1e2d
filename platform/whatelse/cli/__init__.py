"""The commands. Each is a few lines that call the Python API and show what it returns."""

from whatelse.cli.app import main

__all__ = ["main"]

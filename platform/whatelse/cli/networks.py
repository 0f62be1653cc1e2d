"""Networks with capacity, and area events."""

import typer

commands = typer.Typer()

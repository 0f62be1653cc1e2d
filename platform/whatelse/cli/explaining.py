"""Risk, explanations and what to fix."""

import typer

commands = typer.Typer()

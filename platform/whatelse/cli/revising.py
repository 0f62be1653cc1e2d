"""Revisions and history."""

import typer

commands = typer.Typer()

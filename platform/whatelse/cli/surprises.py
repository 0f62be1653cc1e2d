"""Exploring a surprise, and its causes."""

import typer

commands = typer.Typer()

"""Sampled runs."""

import typer

commands = typer.Typer()

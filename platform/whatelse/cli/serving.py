"""The workbench and its accounts."""

import typer

commands = typer.Typer()

"""Stakeholders, their questions and answers, and known timelines."""

import typer

commands = typer.Typer()

"""The commands that start, stop and describe the embedded database."""

import shlex
from typing import Any

import typer

from whatelse.cli.options import AsJson
from whatelse.cli.terminal import progress, say, show

commands, db = typer.Typer(), typer.Typer(no_args_is_help=True)
commands.add_typer(db, name="db", help="Start, stop or describe the embedded Neo4j.")


def _server() -> Any:
    from whatelse.store.embedded import EmbeddedServer

    return EmbeddedServer()


@db.command()
def start(as_json: AsJson = False) -> None:
    """Start it. Any command that needs it does so too."""
    _server().start(progress)
    status(as_json)


@db.command()
def stop(as_json: AsJson = False) -> None:
    """Stop it. Its data stays."""
    progress.stage("Stopping the database")
    stopped = _server().stop()
    show(as_json, {"running": False, "stopped": stopped}, lambda: say("Stopped." if stopped else "It was not running."))


@db.command()
def status(as_json: AsJson = False) -> None:
    """Say whether it is running, and where its data is."""
    from whatelse.store.embedded import address_from_environment
    from whatelse.store.jars import neo4j_version

    server, other = _server(), address_from_environment()
    address, process = server.address(), server.process()
    facts = {"running": bool(address), "uri": address and address.uri, "pid": process and process.pid}
    facts |= {"home": str(server.home), "neo4j": neo4j_version(), "other_server": other and other.uri}

    def readable() -> None:
        state = (
            f"is running at {address.uri}" if address else "is starting or stopping" if process else "is not running"
        )
        say(f"The embedded Neo4j {facts['neo4j']} {state}. Its data is in {server.home}.")
        if other:
            say(f"NEO4J_URI is set, so commands use {other.uri} instead.")

    show(as_json, facts, readable)


@db.command()
def env(as_json: AsJson = False) -> None:
    """Print the NEO4J_ variables with which other clients can connect."""
    from whatelse.store.embedded import address_from_environment

    address = address_from_environment() or _server().start(progress)
    found = {"NEO4J_URI": address.uri, "NEO4J_USERNAME": address.username, "NEO4J_PASSWORD": address.password}
    show(as_json, found, lambda: print("\n".join(f"{name}={shlex.quote(value)}" for name, value in found.items())))

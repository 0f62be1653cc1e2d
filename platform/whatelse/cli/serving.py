"""The workbench and its accounts."""

import getpass
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from whatelse.cli.options import AsJson
from whatelse.cli.terminal import progress, say, show, table, workspace
from whatelse.errors import InputError
from whatelse.home import default_home

if TYPE_CHECKING:
    from whatelse.web.accounts import Account, Accounts

commands = typer.Typer()
accounts = typer.Typer(no_args_is_help=True, help="Say who may sign in to the workbench.")
commands.add_typer(accounts, name="accounts")

Name = Annotated[str, typer.Argument(metavar="NAME")]
_ROLES = "viewer, stakeholder, modeller or administrator."


@commands.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="0 takes any free port.")] = 8080,
    as_json: AsJson = False,
) -> None:
    """Start the web workbench."""
    space = workspace()
    from whatelse.web import server

    def ready(address: str, first_account: str | None) -> None:
        lines = [f"The workbench is at {address} (Ctrl-C stops it)."]
        lines += [f"Make the first account with this link, which works once: {first_account}"] if first_account else []
        show(as_json, {"url": address, "first_account": first_account}, lambda: print("\n".join(lines)))
        sys.stdout.flush()

    listener = server.listen(host, port)
    if not listener.getsockname()[0].startswith(("127.", "::1")):
        progress.note("Other machines can reach this port, and it is not encrypted: put an HTTPS proxy before it.")
    with suppress(KeyboardInterrupt):
        server.serve(space, default_home(), listener, ready)


@accounts.command("list")
def list_accounts(as_json: AsJson = False) -> None:
    """List the accounts."""
    found = [_facts(account) for account in _accounts().all()]
    show(as_json, found, lambda: table(["name", "role"], [list(row.values()) for row in found], "No accounts."))


@accounts.command()
def add(
    name: Name,
    role: Annotated[str | None, typer.Option(help=f"{_ROLES} The first is an administrator, others viewers.")] = None,
    as_json: AsJson = False,
) -> None:
    """Make an account. The password is asked for, or read from standard input."""
    from whatelse.web.accounts import Role

    known = _accounts()
    made = known.add(name, Role.named(role or ("viewer" if known.all() else "administrator")), _password())
    show(as_json, _facts(made), lambda: say(f"{made.name} can now sign in, as {made.role.name}."))


@accounts.command()
def change(
    name: Name,
    role: Annotated[str | None, typer.Option(help=_ROLES)] = None,
    as_json: AsJson = False,
) -> None:
    """Give an account another role, or without --role a new password."""
    from whatelse.web.accounts import Role

    changed = _accounts().change(name, Role.named(role)) if role else _accounts().change(name, password=_password())
    show(as_json, _facts(changed), lambda: say(f"Saved {changed.name}."))


@accounts.command()
def remove(name: Name, as_json: AsJson = False) -> None:
    """Remove an account. What it did keeps its name."""
    removed = _accounts().remove(name)
    show(as_json, _facts(removed), lambda: say(f"Removed {removed.name}."))


def _accounts() -> "Accounts":
    from whatelse.web.accounts import Accounts

    return Accounts(default_home())


def _facts(account: "Account") -> dict[str, str]:
    return {"name": account.name, "role": account.role.name}


def _password() -> str:
    """Never a flag, which would show in the process list and the shell's history."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    if (password := getpass.getpass("Password: ")) != getpass.getpass("Once more: "):
        raise InputError("the two passwords differ; nothing was changed")
    return password

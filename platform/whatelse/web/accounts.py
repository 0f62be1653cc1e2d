"""The people who may sign in. They are kept in a file of the home, since anyone signed in can read the graph."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from pathlib import Path

import argon2
from filelock import FileLock

from whatelse.errors import InputError, WhatelseError, suggest
from whatelse.whole_file import write_whole

SHORTEST_PASSWORD = 10
_LONGEST_NAME, _LONGEST_PASSWORD = 60, 1_000
_HASHER = argon2.PasswordHasher()


class Role(IntEnum):
    """Each may do all that the one before it may."""

    viewer = 1
    stakeholder = 2
    modeller = 3
    administrator = 4

    @classmethod
    def named(cls, text: str) -> "Role":
        if text not in cls.__members__:
            raise InputError(f'there is no role "{text}"{suggest(text, cls.__members__)}')
        return cls[text]


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    hash: str = field(repr=False)


class Accounts:
    """The file is read each time, so that a change made with a command holds at once."""

    def __init__(self, home: Path) -> None:
        self._file = home / "accounts.json"

    def all(self) -> list[Account]:
        try:
            rows = json.loads(self._file.read_text(encoding="utf-8"))["accounts"]
            return [Account(row["name"], Role[row["role"]], row["hash"]) for row in rows]
        except FileNotFoundError:
            return []
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise WhatelseError(f"{self._file} cannot be read ({error}); put back a copy, or delete it") from None

    def find(self, name: str) -> Account | None:
        return next((each for each in self.all() if _key(each.name) == _key(name)), None)

    def verify(self, name: str, password: str) -> Account | None:
        """Return the account if this is its password. An unknown name takes just as long."""
        account = self.find(name)
        try:
            _HASHER.verify(account.hash if account else _decoy(), password[: _LONGEST_PASSWORD + 1])
        except (argon2.exceptions.VerificationError, argon2.exceptions.InvalidHashError):
            return None
        return account

    def add(self, name: str, role: Role, password: str, *, first: bool = False) -> Account:
        """Make an account. With `first`, only if there is none yet."""
        name = " ".join(name.split())
        if not 0 < len(name) <= _LONGEST_NAME or not name.isprintable():
            raise InputError(f"a name has 1 to {_LONGEST_NAME} printable characters")
        account = Account(name, role, _hashed(password))
        with self._changing() as accounts:
            if first and accounts:
                raise InputError("the first account has been made already; sign in")
            if _key(name) in accounts:
                raise InputError(f'there is already an account "{name}"')
            accounts[_key(name)] = account
        return account

    def change(self, name: str, role: Role | None = None, password: str | None = None) -> Account:
        """Give an account another role or password. A new password signs it out everywhere."""
        hashed = None if password is None else _hashed(password)
        with self._changing() as accounts:
            old = _existing(accounts, name)
            new = accounts[_key(name)] = Account(old.name, role or old.role, hashed or old.hash)
        return new

    def remove(self, name: str) -> Account:
        with self._changing() as accounts:
            return accounts.pop(_key(_existing(accounts, name).name))

    @contextmanager
    def _changing(self) -> Iterator[dict[str, Account]]:
        self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(self._file.with_suffix(".lock")):
            accounts = {_key(each.name): each for each in self.all()}
            was_administered = _administered(accounts)
            yield accounts
            if was_administered and accounts and not _administered(accounts):
                raise InputError("that would leave no administrator; make someone else one first")
            rows = [{"name": a.name, "role": a.role.name, "hash": a.hash} for a in accounts.values()]
            write_whole(self._file, json.dumps({"format": 1, "accounts": rows}, indent=1), private=True)


def _key(name: str) -> str:
    return " ".join(name.split()).casefold()


def _administered(accounts: dict[str, Account]) -> bool:
    return any(each.role is Role.administrator for each in accounts.values())


def _existing(accounts: dict[str, Account], name: str) -> Account:
    if _key(name) not in accounts:
        raise InputError(f'there is no account "{name}"{suggest(name, (each.name for each in accounts.values()))}')
    return accounts[_key(name)]


def _hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        raise InputError(f"a password has {SHORTEST_PASSWORD} to {_LONGEST_PASSWORD:,} characters")
    return _HASHER.hash(password)


@cache
def _decoy() -> str:
    return _HASHER.hash(os.urandom(16))

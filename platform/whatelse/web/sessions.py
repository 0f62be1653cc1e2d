"""Who is signed in, and slowing those who guess."""

import secrets
import threading
import time
from dataclasses import dataclass, field
from math import ceil

from whatelse.errors import InputError, LimitError
from whatelse.web.accounts import Account, Accounts

_IDLE_SECONDS = 12 * 3_600
_FREE_GUESSES = {"name": 3, "address": 20}  # a whole office may share one address
_LONGEST_WAIT, _FORGOTTEN_AFTER = 300, 3_600


@dataclass
class Session:
    """`token` is in the cookie, and `proof` in every form. `notices` wait for the next page."""

    account: Account
    token: str = field(default_factory=secrets.token_urlsafe)
    proof: str = field(default_factory=secrets.token_urlsafe)
    seen: float = field(default_factory=time.monotonic)
    notices: list[str] = field(default_factory=list)


class Sessions:
    """Kept in memory, so a restart signs everyone out."""

    def __init__(self, accounts: Accounts) -> None:
        self._accounts = accounts
        self._open: dict[str, Session] = {}
        self._misses: dict[tuple[str, str], tuple[int, float]] = {}
        self._lock = threading.Lock()
        self._hashing = threading.Semaphore(2)  # each hash takes 64 MB

    def check(self, name: str, password: str, address: str) -> Account:
        """Return the account with this password. After a few misses each further one doubles the wait."""
        by_name, by_address = ("name", " ".join(name.split()).casefold()[:100]), ("address", address)
        with self._lock:
            now = time.monotonic()
            self._misses = {key: miss for key, miss in self._misses.items() if now - miss[1] < _FORGOTTEN_AFTER}
            if (wait := max(self._next_try(by_name), self._next_try(by_address)) - now) > 0:
                raise LimitError(f"Too many wrong passwords. Try again in {ceil(wait)} s.")
            self._count_miss(by_name)  # beforehand, so that guesses sent all at once count too
        with self._hashing:
            account = self._accounts.verify(name, password)
        with self._lock:
            if account is None:
                self._count_miss(by_address)
                raise InputError("The name or the password is wrong.")
            self._misses.pop(by_name, None)
        return account

    def begin(self, account: Account) -> Session:
        session = Session(account)
        with self._lock:
            self._open = {token: s for token, s in self._open.items() if session.seen - s.seen < _IDLE_SECONDS}
            self._open[session.token] = session
        return session

    def find(self, token: str) -> Session | None:
        """Return a session with its account as it is now; none if that is gone, or has another password."""
        session = self._open.get(token)
        if not session or time.monotonic() - session.seen > _IDLE_SECONDS:
            return None
        account = self._accounts.find(session.account.name)
        if not account or account.hash != session.account.hash:
            return None
        session.account = account
        return session

    def end(self, session: Session) -> None:
        with self._lock:
            self._open.pop(session.token, None)

    def _count_miss(self, key: tuple[str, str]) -> None:
        self._misses[key] = self._misses.get(key, (0, 0.0))[0] + 1, time.monotonic()

    def _next_try(self, key: tuple[str, str]) -> float:
        misses, last = self._misses.get(key, (0, 0.0))
        over = misses - _FREE_GUESSES[key[0]]
        return last + min(2.0 ** min(over + 1, 20), _LONGEST_WAIT) if over >= 0 else 0.0

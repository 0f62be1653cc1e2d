"""Remembers what is costly to work out and never changes, for all who are signed in."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any, TypeVar, cast

_Result = TypeVar("_Result")


class Memo:
    """Those who ask for the same thing at once wait for one answer, and nobody waits for another's."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: OrderedDict[Hashable, Future[Any]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], _Result]) -> _Result:
        mine = Future[Any]()
        with self._lock:
            answer = self._kept.setdefault(key, mine)
            self._kept.move_to_end(key)
            if len(self._kept) > self._most:
                self._kept.popitem(last=False)
        if answer is mine:
            try:
                mine.set_result(make())
            except Exception as error:
                with self._lock:
                    self._kept.pop(key, None)
                mine.set_exception(error)
        return cast(_Result, answer.result())

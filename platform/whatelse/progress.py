"""How long work tells whoever is waiting for it, and how they stop it."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Progress:
    """Hears about long work. Subclass it, and pass it to `connect`.

    Set `stop_requested`, from any thread, to have the present stage keep what it has and end.
    """

    stop_requested: bool = False

    def stage(self, what: str, total: int | None = None) -> None:
        """A new stage begins, of `total` units where that is known."""

    def advance(self, units: int) -> None:
        """That many more units of the stage are done."""

    def note(self, text: str) -> None:
        """Something happened that the person should hear now."""


@contextmanager
def interruptible(progress: Progress) -> Iterator[None]:
    """Within this block Ctrl-C asks the work to stop. One more, before the work has taken note, ends it at once."""

    def ask(*_: object) -> None:
        if progress.stop_requested:
            raise KeyboardInterrupt
        progress.stop_requested = True

    main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, ask) if main else None
    try:
        yield
    finally:
        progress.stop_requested = False
        if before is not None:
            signal.signal(signal.SIGINT, before)

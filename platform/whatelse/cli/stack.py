"""Keeps CPython from asking the system for memory at every call in a hot loop.

It holds frames in chunks of 16 KB, and frees a chunk as soon as it is empty. A loop that happens to call across the end
of one maps and unmaps memory each time, which can add a second to importing the database driver alone.
"""

from collections.abc import Callable

_SLOTS = 2**15  # a frame this large gets a chunk of twice its size, and all deeper frames fit in the rest


def in_one_chunk(work: Callable[[], object]) -> None:
    """Call `work` with room for all of its frames."""
    work()


in_one_chunk.__code__ = in_one_chunk.__code__.replace(co_stacksize=_SLOTS)

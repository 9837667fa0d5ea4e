"""Sharing a large frame's fibres among the cores. Each station is one thread's, so no sum changes its order."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

LEAST_FIBRES = 300_000  # below this, handing work to a thread costs about what it saves
_MOST_THREADS = 8


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count(fibres: int) -> int:
    """`OMP_NUM_THREADS` limits it, as it does other numerical libraries."""
    if fibres < LEAST_FIBRES:
        return 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(min(available_cores(), int(asked) if asked.isdecimal() else _MOST_THREADS), 1)


class Threads:
    def __init__(self, count: int) -> None:
        self.count = count
        self._pool = ThreadPoolExecutor(count)

    def each(self, function: Callable[[Any], Any], entries: Iterable[Any]) -> list[Any]:
        return list(self._pool.map(function, entries))

    def worst(self, determine_share: Callable[[int, int], int], tasks: int) -> int:
        """Do `tasks` on every thread, and return the worst status."""
        return max(self._pool.map(determine_share, [tasks] * self.count, range(self.count)))

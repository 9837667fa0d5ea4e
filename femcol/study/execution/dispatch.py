"""Handing out cases in batches: in this process, or to workers on this machine."""

import contextlib
import itertools
import queue
import sys
import threading
import time
from collections.abc import Callable, Iterator

from femcol.hooks.registry import Registry
from femcol.study.cases import Case, Job, Record
from femcol.study.execution.serialisation import pack
from femcol.study.execution.worker import Worker

Keep = Callable[[list[Record]], None]

# Forking is not safe on macOS, and Windows has none.
FORKS = sys.platform == "linux"
_BATCH_SECONDS = 0.05
_LARGEST_BATCH = 256


class Batches:
    """Batches that take about `seconds`: long enough to hide the cost of sending, short enough to lose."""

    def __init__(self, cases: Iterator[Case], seconds: float) -> None:
        self._cases, self._seconds, self._size = cases, seconds, 1
        self._lock = threading.Lock()

    def take(self) -> list[Case]:
        with self._lock:
            return list(itertools.islice(self._cases, self._size))

    def took(self, count: int, seconds: float) -> None:
        fitting = int(count * self._seconds / max(seconds, 1e-6))
        self._size = max(1, min(fitting, 2 * self._size, _LARGEST_BATCH))


def run_here(job: Job, registry: Registry, cases: Iterator[Case], keep: Keep) -> None:
    batches = Batches(cases, _BATCH_SECONDS)
    while batch := batches.take():
        began = time.monotonic()
        keep(job.run(batch, registry))
        batches.took(len(batch), time.monotonic() - began)


def run_locally(job: Job, registry: Registry, cases: Iterator[Case], keep: Keep, count: int) -> None:
    """A thread feeds each of `count` worker processes; records are kept by the calling thread."""
    if FORKS:
        # Loaded once here, and not by each child.
        import femcol.results.run  # noqa: F401

        workers = [Worker(job, registry) for _ in range(count)]
    else:
        payload = pack(job, registry)
        workers = [Worker(job, payload=payload) for _ in range(count)]
    batches = Batches(cases, _BATCH_SECONDS)
    finished: queue.SimpleQueue[list[Record] | BaseException | None] = queue.SimpleQueue()

    def feed(worker: Worker) -> None:
        try:
            while batch := batches.take():
                start = time.perf_counter()
                finished.put(worker.run(batch))
                batches.took(len(batch), time.perf_counter() - start)
        except BaseException as error:
            finished.put(error)
        finally:
            worker.stop()
            finished.put(None)

    threads = [threading.Thread(target=feed, args=(worker,), daemon=True) for worker in workers]
    for thread in threads:
        thread.start()
    try:
        while count:
            # With no time limit, Windows would not let Ctrl-C through.
            with contextlib.suppress(queue.Empty):
                message = finished.get(timeout=0.5)
                if isinstance(message, BaseException):
                    raise message
                if message is None:
                    count -= 1
                else:
                    keep(message)
    finally:
        for worker in workers:
            worker.interrupt()
        for thread in threads:
            thread.join()

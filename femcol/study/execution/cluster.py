"""Running cases on Dask distributed.

Each of Dask's threads hands its batch to a child process. So a worker with several threads uses as many
cores, and a case that crashes costs the cluster no worker.
"""

import collections
import contextlib
import logging
import pickle
import queue
import time
import uuid
from collections.abc import Iterator
from typing import Any

from femcol.errors import FemcolError, InputError
from femcol.hooks.registry import Registry
from femcol.study.cases import ERROR, Case, Job, Record
from femcol.study.execution.dispatch import Batches, Keep
from femcol.study.execution.serialisation import pack
from femcol.study.execution.worker import Worker

PATIENCE = 20.0  # seconds, for the scheduler and then for its first worker
_BATCH_SECONDS = 0.3
_COUNT_SECONDS = 2.0  # between counts of the workers
_log = logging.getLogger("femcol")
_IDLE: dict[str, collections.deque[Worker]] = {}


def _run_batch(sweep: str, payload: bytes, work: bytes) -> tuple[bytes, float]:
    """Runs on a worker of the cluster. Cases travel as bytes, which Dask does not search for its own keys."""
    job, batch = pickle.loads(work)
    idle = _IDLE.setdefault(sweep, collections.deque())
    try:
        worker = idle.pop()
    except IndexError:
        worker = Worker(job, payload=payload)
    start = time.perf_counter()
    try:
        return pickle.dumps(worker.run(batch)), time.perf_counter() - start
    finally:
        idle.append(worker)


def _release(sweep: str) -> None:
    for worker in _IDLE.pop(sweep, ()):
        worker.stop()


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; install it with: pip install "femcol[cluster]"') from None
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}); check the address") from None
    try:
        if not client.nthreads():
            _log.warning(
                f"the scheduler at {address} has no workers yet; waiting up to {PATIENCE:g} s for one"
            )
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        client.close()
        raise InputError(f"the scheduler at {address} has no workers; start one with `dask worker`") from None
    return client


def run_on_cluster(job: Job, registry: Registry, cases: Iterator[Case], keep: Keep, client: Any) -> None:
    payload, sweep = pack(job, registry), uuid.uuid4().hex
    try:
        _feed(client, job, sweep, payload, Batches(cases, _BATCH_SECONDS), keep)
    finally:
        # A child that is not reached now ends by itself once it has been idle for a while.
        with contextlib.suppress(Exception):
            if client.status == "running":
                client.run(_release, sweep, on_error="ignore")


def _feed(client: Any, job: Job, sweep: str, payload: bytes, batches: Batches, keep: Keep) -> None:
    """Only two batches for each thread are out at a time, so memory stays flat at both ends."""
    from distributed import KilledWorker

    sent: dict[Any, list[Case]] = {}
    arrivals: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threads, counted = 1, -float("inf")

    def send(batch: list[Case]) -> None:
        future = client.submit(_run_batch, sweep, payload, pickle.dumps((job, batch)), pure=False)
        sent[future] = batch
        future.add_done_callback(arrivals.put)

    def receive(future: Any) -> list[Record]:
        batch = sent.pop(future)
        try:
            records, seconds = future.result()
        except KilledWorker:
            if len(batch) == 1:
                reason = "every worker of the cluster that was given this case died"
                return [job.record(batch[0], {"status": ERROR, "reason": reason})]
            for case in batch:
                send([case])
            return []
        batches.took(len(batch), seconds)
        return pickle.loads(records)

    while True:
        try:
            if time.monotonic() > counted + _COUNT_SECONDS:
                before, threads, counted = threads, sum(client.nthreads().values()), time.monotonic()
                if before and not threads:
                    _log.warning(
                        "the cluster has no workers left; waiting for one to join. The finished cases are kept"
                        " if you stop with Ctrl-C"
                    )
            while len(sent) < 2 * max(threads, 1) and (batch := batches.take()):
                send(batch)
            if not sent:
                return
            records = receive(arrivals.get(timeout=_COUNT_SECONDS))
        except queue.Empty:
            continue
        except FemcolError:
            raise
        except Exception as error:
            raise FemcolError(
                f"the cluster failed ({type(error).__name__}: {error}). Each worker needs this version of"
                " femcol. The finished cases are kept: run the sweep again to go on"
            ) from error
        keep(records)

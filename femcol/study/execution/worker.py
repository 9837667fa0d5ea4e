"""A child process that runs batches of cases, so that a case which crashes takes nothing else with it.

Parent and child exchange pickles over a pair of pipes of their own. The child's first message is None, or
why it cannot work. It ends the moment its pipe closes, and so never outlives a parent that is killed.
"""

import contextlib
import functools
import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any, NoReturn

from femcol.errors import FemcolError
from femcol.hooks.registry import Registry
from femcol.study.cases import ERROR, Case, Job, Record
from femcol.study.execution.serialisation import unpack

_IDLE_LIMIT = 300.0  # seconds
# A forked child must close its copies of its siblings' pipes, or none would see its own close.
_STARTING = threading.Lock()
_PARENT_ENDS: set[int] = set()


class Worker:
    """Give a `registry` to fork this process, which costs nothing, or a `payload` to start a new one."""

    def __init__(self, job: Job, registry: Registry | None = None, payload: bytes = b"") -> None:
        self._job, self._registry, self._payload = job, registry, payload
        self._child: tuple[IO[bytes], IO[bytes], Callable[[], int], Callable[[], Any]] | None = None
        self._closed = False

    def run(self, batch: Sequence[Case]) -> list[Record]:
        answer = self._attempt(batch)
        if isinstance(answer, list):
            return answer
        if len(batch) > 1:
            return [record for case in batch for record in self.run([case])]
        # Once may be chance: the system short of memory, or an operator.
        answer = self._attempt(batch)
        if isinstance(answer, list):
            return answer
        reason = f"the case killed its worker process twice ({answer})"
        return [self._job.record(batch[0], {"status": ERROR, "reason": reason})]

    def _attempt(self, batch: Sequence[Case]) -> list[Record] | str:
        """The records, or how the child ended."""
        fresh = self._child is None
        if fresh:
            self._start()
        assert self._child
        requests, answers = self._child[:2]
        try:
            if fresh:
                if self._payload:
                    _send(requests, self._payload)
                if refusal := pickle.load(answers):
                    raise refusal
                fresh = False
            _send(requests, batch)
            return pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            ending = self.stop()
        if fresh and not ending.startswith("signal"):
            raise FemcolError(f"a worker process could not start ({ending}); --jobs 1 needs none")
        return ending

    def _start(self) -> None:
        with _STARTING:
            if self._closed:
                raise FemcolError("the sweep was stopped")
            self._child = self._fork(self._registry) if self._registry else self._spawn()
            _PARENT_ENDS.update(pipe.fileno() for pipe in self._child[:2])

    def _fork(self, registry: Registry) -> Any:
        (listen, ask), (hear, answer) = os.pipe(), os.pipe()
        with warnings.catch_warnings():
            # The other threads only wait on pipes and draw the progress bar.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if not child:
            try:
                for descriptor in (ask, hear, *_PARENT_ENDS):
                    os.close(descriptor)
                gc.freeze()
                _serve(os.fdopen(listen, "rb"), os.fdopen(answer, "wb"), lambda: (self._job, registry))
            finally:
                os._exit(1)
        os.close(listen)
        os.close(answer)
        kill = functools.partial(os.kill, child, signal.SIGKILL)
        return (
            os.fdopen(ask, "wb"),
            os.fdopen(hear, "rb"),
            lambda: os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]),
            kill,
        )

    def _spawn(self) -> Any:
        folder = tempfile.TemporaryDirectory(prefix="femcol-", ignore_cleanup_errors=True)
        paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": paths}
        command = [sys.executable, "-P", "-m", __name__, folder.name]
        child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)

        def wait() -> int:
            with folder:
                return child.wait()

        return child.stdin, child.stdout, wait, child.kill

    def interrupt(self) -> None:
        """From another thread: make `run` give up at once, and for good."""
        with _STARTING:
            self._closed = True
            if self._child:
                self._child[3]()

    def stop(self) -> str:
        """End the child, and say how it ended."""
        with _STARTING:
            if self._child is None:
                return ""
            (requests, answers, wait, _), self._child = self._child, None
            for pipe in (requests, answers):
                _PARENT_ENDS.discard(pipe.fileno())
                with contextlib.suppress(OSError):
                    pipe.close()
        status = wait()
        return f"exit status {status}" if status >= 0 else f"signal {-status}: {signal.strsignal(-status)}"


def _send(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _serve(requests: IO[bytes], answers: IO[bytes], prepare: Callable[[], tuple[Job, Registry]]) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # What a plugin prints must reach neither the pipe nor the JSON on standard output.
    os.dup2(2, 1)
    sys.stdout = sys.stderr = open(2, "w", buffering=1, closefd=False, errors="replace")  # noqa: SIM115
    try:
        job, registry = prepare()
    except Exception as error:
        unusable = FemcolError(f"a worker cannot load the study's plugins: {error}")
        _send(answers, error if isinstance(error, FemcolError) else unusable)
        os._exit(1)
    batches: queue.SimpleQueue[list[Case]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                batches.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with contextlib.suppress(queue.Empty, OSError):
        _send(answers, None)
        while True:
            _send(answers, job.run(batches.get(timeout=_IDLE_LIMIT), registry))
    os._exit(0)


def _take_standard_input() -> IO[bytes]:
    """The pipe under another descriptor, with the null device in its place.

    On Windows a library that is being loaded, such as scipy's, asks about standard input, and hangs for as long as
    another thread is waiting to read from it.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return pipe


if __name__ == "__main__":
    _requests = _take_standard_input()
    _payload = pickle.load(_requests)
    _serve(_requests, os.fdopen(os.dup(1), "wb"), lambda: unpack(_payload, Path(sys.argv[1])))

"""gmsh in a process of its own, behind the same API.

Once it is at work, gmsh can be neither interrupted nor held to a limit, and a bad file can crash
it. A process can be watched and ended. It stays for the next session, since it is slow to start.
"""

import atexit
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import IO, Any

from pipeline.mesh.gmsh.system_libraries import import_gmsh

_WATCH_SECONDS = 0.1
_KEPT_UP_TO = 300e6  # bytes; a larger process ends with its session, to make room for the solver.

_idle: list["_Process"] = []


class GmshStoppedError(Exception):
    """Its process crashed or took too much memory. The text follows the word 'gmsh'."""


@contextmanager
def gmsh_apart(memory_limit: float) -> Iterator[Any]:
    """Stands in for the module `gmsh`. Its process may use `memory_limit` bytes."""
    process = _idle_process() or _Process()
    process.memory_limit = memory_limit
    try:
        yield _Name(process, ())
    finally:
        if process.failure is None and process.memory() < _KEPT_UP_TO:
            _idle.append(process)
        else:
            process.end()


def _idle_process() -> "_Process | None":
    with suppress(IndexError):
        while process := _idle.pop():
            if process.home == (os.getpid(), Path.cwd()) and process.child.poll() is None:
                return process
            process.end()
    return None


@atexit.register
def _end_idle_processes() -> None:
    while _idle:
        _idle.pop().end()


@dataclass(frozen=True)
class _Name:
    """Such as gmsh.model.mesh.generate."""

    _process: "_Process"
    _words: tuple[str, ...]

    def __getattr__(self, word: str) -> "_Name":
        return _Name(self._process, (*self._words, word))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._process.call(".".join(self._words), arguments, keywords)


@dataclass(frozen=True)
class _Callback:
    """Takes the place of a function among the arguments, which stays with the caller."""

    number: int


class _Process:
    def __init__(self) -> None:
        self.home = os.getpid(), Path.cwd()
        self.memory_limit = float("inf")
        self.failure: BaseException | None = None
        self._callbacks: list[Callable[..., Any]] = []
        self._watched = time.monotonic()
        search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        child: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=dict(os.environ, PYTHONPATH=search_path, OPENBLAS_NUM_THREADS="1"),
            start_new_session=True,  # Ctrl-C is for the caller.
        )
        self.child = child
        self._answers = _listening(child.stdout, lambda answers: answers.put(("ended", None)))

    def call(self, name: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        if self.failure is not None:
            raise self.failure  # Again, so that no clean-up hides the cause.
        try:
            kind, value = self._ask((name, [*map(self._portable, arguments)], keywords))
            while kind == "callback":
                kind, value = self._ask(self._callbacks[value[0]](*value[1]))
            if kind == "ended":
                raise GmshStoppedError(f"crashed (exit code {self.child.wait()})")
        except BaseException as error:
            self.failure = error
            self.child.kill()
            raise
        if kind == "raised":
            raise value if str(value) else Exception("it gave no cause, as when memory runs out")
        return value

    def _portable(self, argument: Any) -> Any:
        if not callable(argument):
            return argument
        self._callbacks.append(argument)
        return _Callback(len(self._callbacks) - 1)

    def _ask(self, message: Any) -> tuple[str, Any]:
        with suppress(OSError):  # If the process has gone, the answer says so.
            _send(self.child.stdin, message)
        while True:
            if time.monotonic() > self._watched + _WATCH_SECONDS:
                self._watched = time.monotonic()
                if self.memory() > self.memory_limit:
                    limit = f"{self.memory_limit / 1e9:.2g} GB"
                    raise GmshStoppedError(f"was stopped when it had taken {limit} of memory")
            with suppress(queue.Empty):
                answer: tuple[str, Any] = self._answers.get(timeout=_WATCH_SECONDS)
                return answer

    def memory(self) -> float:
        import psutil

        with suppress(psutil.Error):
            own = psutil.Process(self.child.pid)
            # On Windows an environment's python.exe only starts the real one.
            family = [own, *own.children()] if os.name == "nt" else [own]
            return float(sum(member.memory_info().rss for member in family))
        return 0.0

    def end(self) -> None:
        if self.home[0] == os.getpid():  # A fork leaves its parent's process alone.
            with suppress(OSError):
                self.child.stdin.close()
            self.child.kill()
            self.child.wait()


def _send(stream: IO[bytes], message: Any) -> None:
    stream.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    stream.flush()


def _listening(stream: IO[bytes], at_end: Callable[[Any], object]) -> "queue.SimpleQueue[Any]":
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            with stream, suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    messages.put(pickle.load(stream))
        finally:
            at_end(messages)

    threading.Thread(target=listen, daemon=True).start()
    return messages


def serve() -> None:
    """Answer calls until the pipe closes, which it does however the caller ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    incoming, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What OpenCASCADE prints must not get among the answers.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    requests = _listening(incoming, lambda _: os._exit(0))

    def call_back(number: int, *arguments: Any) -> Any:
        _send(answers, ("callback", (number, arguments)))
        return requests.get()

    while True:
        name, given, keywords = requests.get()
        arguments = [partial(call_back, a.number) if isinstance(a, _Callback) else a for a in given]
        try:
            _send(answers, ("returned", attrgetter(name)(import_gmsh())(*arguments, **keywords)))
        except Exception as error:
            _send(answers, ("raised", error))

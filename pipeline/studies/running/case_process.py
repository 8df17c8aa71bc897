"""The process in which a Dask worker's thread runs its cases.

Gmsh and the sparse solver are not thread-safe, and a crash in either would take the worker down
and then each worker that Dask hands the task to. In a process of its own, a case fails alone.
"""

import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from pipeline.errors import InputError, SolveError
from pipeline.studies.running.parcel import CaseResult, Workbench, describe
from pipeline.version import __version__

# A worker is not told when its client is killed, so an unused process ends itself.
_IDLE_SECONDS = 600
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS")

_processes: dict[tuple[str, int], subprocess.Popen[bytes]] = {}


def run_case(case: str, parcel: bytes, token: str, version: str) -> CaseResult | Exception:
    """The Dask task. An exception that is returned ends the whole study."""
    if version != __version__:
        return SolveError(f"A worker has bondline {__version__}, not {version}. Install the same.")
    slot = token, threading.get_ident()
    # The second try tells a case that crashes from a process that was killed from outside.
    for _ in range(2):
        process = _processes.get(slot)
        messages: list[bytes | str] = [case]
        if process is None or process.poll() is not None:
            if process is not None:
                _stop(process)
            process = _processes[slot] = _start()
            messages.insert(0, parcel)
        try:
            return _ask(process, messages)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            code = _stop(process)
        if _processes.pop(slot, None) is None:
            return SolveError("The study was stopped.")
    return CaseResult(
        failure=f"Its process crashed twice (exit code {code}). It may have run out of memory."
    )


def stop_processes(token: str) -> None:
    for slot in [slot for slot in list(_processes) if slot[0] == token]:
        if process := _processes.pop(slot, None):
            _stop(process)


def _start() -> subprocess.Popen[bytes]:
    search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    folder = tempfile.mkdtemp(prefix="bondline-")
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()", folder],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=dict.fromkeys(_THREAD_VARIABLES, "1") | dict(os.environ, PYTHONPATH=search_path),
        start_new_session=True,  # Ctrl-C is for the parent, which then closes the pipe.
    )


def _ask(process: Any, messages: list[bytes | str]) -> CaseResult | Exception:
    for message in messages:
        pickle.dump(message, process.stdin)
    process.stdin.flush()
    answer: CaseResult | Exception = pickle.load(process.stdout)
    return answer


def _stop(process: Any) -> int:
    with suppress(OSError):
        process.stdin.close()
    with suppress(subprocess.TimeoutExpired):
        process.wait(timeout=2)
    process.kill()
    code: int = process.wait()
    process.stdout.close()
    shutil.rmtree(process.args[-1], ignore_errors=True)  # A crash leaves its folder behind.
    return code


def serve() -> None:
    """Read a parcel and then cases from standard input, and answer each case."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get among the answers.
    folder = Path(sys.argv[1])
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox, folder), daemon=True).start()
    bench: Workbench | Exception
    try:
        bench = Workbench(pickle.loads(inbox.get()), folder)
    except (InputError, SolveError) as error:
        bench = error
    except Exception as error:
        bench = SolveError(f"A worker could not be set up: {describe(error)}")
    with suppress(queue.Empty, OSError):
        while case := inbox.get(timeout=_IDLE_SECONDS):
            pickle.dump(bench if isinstance(bench, Exception) else bench.run(case), answers)
            answers.flush()
    _leave(folder)


def _listen(requests: IO[bytes], inbox: "queue.SimpleQueue[Any]", folder: Path) -> None:
    """The pipe closes when the worker ends, however it ends; a running case is then dropped."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            inbox.put(pickle.load(requests))
    _leave(folder)


def _leave(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)

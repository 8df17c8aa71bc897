"""A clean, repeatable gmsh session."""

import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from pipeline.errors import SolveError
from pipeline.mesh.gmsh.apart import GmshStoppedError, gmsh_apart
from pipeline.mesh.gmsh.system_libraries import import_gmsh
from pipeline.mesh.mesh import CELL_LIMIT, file_error

# gmsh has one global model.
_ONE_AT_A_TIME = threading.RLock()
# Memory for each element up to the limit, and for each byte of the files read.
_BYTES_PER_CELL, _BYTES_PER_BYTE = 1500, 20


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """gmsh with default options, one thread and a fixed seed. Its errors become SolveErrors.

    If gmsh is open already, its model and options are somebody else's, and another process serves.
    """
    with _ONE_AT_A_TIME, ExitStack() as stack:
        try:
            if "gmsh" in sys.modules and import_gmsh().isInitialized():
                yield stack.enter_context(_initialised(stack.enter_context(gmsh_apart(math.inf))))
            else:
                stack.enter_context(_holding_back_interrupts())
                gmsh = stack.enter_context(_initialised(import_gmsh()))
                _restore_broken_pipe_handling()
                yield gmsh
        except Exception as error:
            if type(error) in (Exception, GmshStoppedError):  # gmsh raises nothing more specific.
                raise SolveError(f"gmsh failed: {error}") from None
            raise


@contextmanager
def session_for(file: Path, size: int) -> Iterator[Any]:
    """For a user's `file`, of `size` bytes with all that it includes, which may ask for anything.

    gmsh's own errors are left to the caller.
    """
    import psutil

    needed = _BYTES_PER_CELL * CELL_LIMIT + _BYTES_PER_BYTE * size
    limit = min(needed, 0.9 * psutil.virtual_memory().available)
    try:
        with gmsh_apart(limit) as apart, _initialised(apart) as gmsh:
            yield gmsh
    except GmshStoppedError as error:
        remedy = (
            f"Check its sizes, divisions and unit against the limit of {CELL_LIMIT:,} elements, "
            "and that it opens in gmsh."
        )
        raise file_error(file, f"gmsh {error}", remedy) from None


def start_afresh(gmsh: Any) -> None:
    """Forget the model, and the options too."""
    gmsh.finalize()
    _initialise(gmsh)


@contextmanager
def _initialised(gmsh: Any) -> Iterator[Any]:
    _initialise(gmsh)
    try:
        yield gmsh
    finally:
        gmsh.finalize()


def _initialise(gmsh: Any) -> None:
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.NumThreads", 1)
    gmsh.option.setNumber("Mesh.RandomSeed", 1)


@contextmanager
def _holding_back_interrupts() -> Iterator[None]:
    """Raised in a function that gmsh calls back, Ctrl-C would be lost and would spoil the mesh."""
    handler, caught = signal.getsignal(signal.SIGINT), []
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda *details: caught.append(details))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if caught:
            handler(*caught[0])


def _restore_broken_pipe_handling() -> None:
    """gmsh resets SIGPIPE, after which a closed pipe would kill Python without a word."""
    if not hasattr(signal, "SIGPIPE"):
        return
    handler = signal.getsignal(signal.SIGPIPE)
    if threading.current_thread() is threading.main_thread() and handler is not None:
        signal.signal(signal.SIGPIPE, handler)
    else:
        import ctypes

        # Python refuses to set a handler off the main thread; the C library does not.
        ctypes.CDLL(None).signal(int(signal.SIGPIPE), ctypes.c_void_p(int(signal.SIG_IGN)))

"""A clean, repeatable gmsh session."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from pipeline.errors import SolveError
from pipeline.mesh.gmsh.system_libraries import install_advice, missing_packages

# gmsh has one global model.
_ONE_AT_A_TIME = threading.RLock()


def _import_gmsh() -> ModuleType:
    try:
        import gmsh
    except OSError as error:
        missing = missing_packages()
        raise SolveError(
            install_advice(missing) if missing else f"gmsh could not be loaded: {error}"
        ) from None
    return gmsh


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


@contextmanager
def gmsh_session() -> Iterator[ModuleType]:
    """gmsh with default options, one thread and a fixed seed. Its errors become SolveErrors."""
    gmsh = _import_gmsh()
    with _ONE_AT_A_TIME:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        _restore_broken_pipe_handling()
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("General.NumThreads", 1)
            gmsh.option.setNumber("Mesh.RandomSeed", 1)
            yield gmsh
        except Exception as error:
            if type(error) is Exception:  # gmsh raises nothing more specific.
                raise SolveError(f"gmsh failed: {error}") from None
            raise
        finally:
            gmsh.finalize()

"""bondline: strength and life of bonded and screwed composite-to-steel joints.

The public API is `run`, `load`, the `Outcome` that both return, and the two errors.
Every other module is internal.
"""

from typing import TYPE_CHECKING, Any

from pipeline.errors import InputError, SolveError
from pipeline.version import __version__ as __version__

if TYPE_CHECKING:
    from pipeline.api import Outcome, load, run

__all__ = ["InputError", "Outcome", "SolveError", "load", "run"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `--help` does not wait for the numerical libraries.
    if name in __all__:
        from pipeline import api

        return getattr(api, name)
    raise AttributeError(f"module 'pipeline' has no attribute {name!r}")

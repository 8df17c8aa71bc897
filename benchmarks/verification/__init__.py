"""The cases of docs/evidence/verification.md. `python -m benchmarks.verification` rewrites it.

To add rows, add a module to this package with `CASES`: functions that each return comparisons.
The tests run every case too.
"""

import pkgutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import pipeline

ROOT = Path(__file__).parents[2]


@dataclass(frozen=True)
class Comparison:
    """`tolerance` is relative to `reference`."""

    case: str
    quantity: str
    reference: float
    result: float
    tolerance: float

    @property
    def error(self) -> float:
        return self.result / self.reference - 1

    @property
    def holds(self) -> bool:
        return abs(self.error) <= self.tolerance


Case = Callable[[], Iterable[Comparison]]


def all_cases() -> list[Case]:
    names = [module.name for module in pkgutil.iter_modules(__path__) if module.name != "__main__"]
    return [case for name in names for case in import_module(f"{__name__}.{name}").CASES]


def run_example(name: str, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The results of `configs/verification/<name>.yaml`."""
    return pipeline.run(
        ROOT / "configs" / "verification" / f"{name}.yaml", overrides=overrides
    ).results

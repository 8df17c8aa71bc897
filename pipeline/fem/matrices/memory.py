"""Refusing a model that cannot fit in memory, before the work starts."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from pipeline.errors import InputError, Problem

# Nodes for each cell of a large mesh, and how many nodes each of them is joined to.
_MESH_STATISTICS = {
    "vertex": (0, 1),
    "line": (1, 3),
    "triangle": (0.5, 7),
    "triangle6": (2, 11.5),
    "quad": (1, 9),
    "quad8": (3, 15.7),
    "quad9": (4, 16),
    "tetra": (0.18, 15),
    "tetra10": (1.4, 28),
    "hexahedron": (1, 27),
    "hexahedron20": (4, 58.5),
    "wedge": (0.5, 21),
    "wedge15": (2.5, 44),
}
# The matrix before and after constraints, at 12 bytes an entry, and the solver's own copies.
_BYTES_PER_ENTRY, _BYTES_PER_UNKNOWN, _BYTES_PER_FILL = 64, 400, 8
_LEAST_FILL = 2.0
_CONTROL_GROUPS = (
    ("memory.max", "memory.stat", "anon"),
    ("memory/memory.limit_in_bytes", "memory/memory.stat", "total_rss"),
)


class ModelTooLargeError(InputError):
    """The model needs more memory than is free."""


@dataclass(frozen=True)
class MemoryEstimate:
    """Bytes for a linear solution: `least` for a slender part, `typical` for a compact one."""

    unknowns: int
    least: float
    typical: float


def estimate_memory(counts: Iterable[tuple[str, float, int]]) -> MemoryEstimate:
    """From (meshio cell type, number of cells, components at a node). It needs no mesh."""
    unknowns = entries = fill = 0.0
    for cell_type, count, components in counts:
        nodes, neighbours = _MESH_STATISTICS.get(cell_type, (0, 1))
        size = count * nodes * components
        stored = size * neighbours * components / 2
        # Nested dissection fills as n^(4/3) in a volume, and as n·log n in a surface.
        solid = cell_type.startswith(("tetra", "hexahedron", "wedge"))
        growth = 0.25 * size ** (1 / 3) if solid else 0.3 * math.log2(size + 1)
        unknowns, entries = unknowns + size, entries + stored
        fill += stored * max(growth, _LEAST_FILL)
    held = _BYTES_PER_ENTRY * entries + _BYTES_PER_UNKNOWN * unknowns
    least = held + _BYTES_PER_FILL * _LEAST_FILL * entries
    return MemoryEstimate(round(unknowns), least, held + _BYTES_PER_FILL * fill)


def available_memory() -> float:
    """Free bytes, within a container's limit and this process's limit on address space."""
    free = [float(psutil.virtual_memory().available)]
    root = Path("/sys/fs/cgroup")
    for limit, statistics, key in _CONTROL_GROUPS:
        with suppress(OSError, ValueError, KeyError):
            used = dict(line.split() for line in (root / statistics).read_text().splitlines())
            free.append(float((root / limit).read_text()) - float(used[key]))
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        space = process.rlimit(psutil.RLIMIT_AS)[0]
        if space != psutil.RLIM_INFINITY:
            free.append(space - process.memory_info().vms)
    return max(min(free), 0.0)


def require_memory(needed: float, unknowns: int, typical: float | None = None) -> None:
    free = available_memory()
    if needed > free:
        amount = f"about {needed / 1e9:.3g} GB"
        if typical is not None:
            amount = f"about {typical / 1e9:.3g} GB (at least {needed / 1e9:.3g} GB)"
        message = (
            f"A model of about {unknowns:,} unknowns needs {amount} of memory, and "
            f"{free / 1e9:.3g} GB is free"
        )
        raise ModelTooLargeError(Problem(message, "Use a coarser mesh, or a larger machine."))


def check_memory(counts: Iterable[tuple[str, float, int]]) -> MemoryEstimate:
    """Refuse what cannot fit whatever its shape. PARDISO decides the rest after its ordering."""
    estimate = estimate_memory(counts)
    require_memory(estimate.least, estimate.unknowns, estimate.typical)
    return estimate

"""Loads on a whole structure, as (nodes, 6) forces and moments. Surface loads are in `faces`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats
from pipeline.fem.assembly import add_at_nodes
from pipeline.fem.structure import Structure


def _summed(structure: Structure, kernel: str, argument: Any) -> Floats:
    loads = np.zeros((len(structure.points), 6))
    if np.any(argument):
        for block in structure.blocks:
            if hasattr(block, kernel):
                add_at_nodes(loads, block.cells, getattr(block, kernel)(argument))
    return loads


def gravity_loads(structure: Structure, acceleration: ArrayLike) -> Floats:
    """Every block's mass times a (3,) acceleration in mm/s², such as (0, 0, -9806.65)."""
    return _summed(structure, "weight_forces", np.asarray(acceleration, dtype=float))


def thermal_loads(structure: Structure, temperature: ArrayLike) -> Floats:
    """For a linear solution and a rise in temperature: one number, or one for every node.

    Give the same temperature to `stresses`, `resultants` and `section_forces` afterwards.
    """
    return _summed(structure, "thermal_forces", temperature)

"""Loads on a whole structure, as (nodes, 6) forces and moments. Surface loads are in `faces`."""

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats
from pipeline.fem.assembly import add_at_nodes
from pipeline.fem.structure import Structure


def thermal_loads(structure: Structure, temperature: ArrayLike) -> Floats:
    """For a linear solution and a rise in temperature: one number, or one for every node.

    Give the same temperature to `stresses`, `resultants` and `section_forces` afterwards.
    """
    loads = np.zeros((len(structure.points), 6))
    for block in structure.blocks if np.any(temperature) else ():
        if hasattr(block, "thermal_forces"):
            add_at_nodes(loads, block.cells, block.thermal_forces(temperature))
    return loads

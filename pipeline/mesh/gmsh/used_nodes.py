"""From the node tags of gmsh's cells to points and numbers of our own."""

from typing import Any

import numpy as np

from pipeline.arrays import Floats, Ints


def used_nodes(gmsh: Any, cell_tags: Ints) -> tuple[Floats, Ints]:
    """The (nodes, 3) points that a flat list of node tags names, and that list as their numbers."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    used, numbers = np.unique(cell_tags, return_inverse=True)
    order = np.argsort(tags)
    return coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)]], numbers

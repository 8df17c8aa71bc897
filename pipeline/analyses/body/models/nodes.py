"""The body's growing list of nodes."""

import numpy as np

from pipeline.arrays import Floats, Ints


class Nodes:
    """Starts as the mesh's own nodes. Offset beams, end springs and skins add copies."""

    def __init__(self, points: Floats) -> None:
        self.points = points

    def copy(self, nodes: Ints, offset: Floats | float = 0.0) -> Ints:
        first = len(self.points)
        self.points = np.vstack([self.points, self.points[nodes] + offset])
        return np.arange(first, len(self.points))

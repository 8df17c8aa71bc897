"""Springs between two nodes."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Springs:
    """`rates` is (elements, k, k) in global axes, over the k `components`.

    Forces across the line between the nodes have no balancing moment, so springs that resist
    those must join nodes at the same place.
    """

    cells: Ints
    components: tuple[int, ...]
    rates: Floats

    cell_type = "line"

    def stiffness(self) -> Floats:
        return np.block([[self.rates, -self.rates], [-self.rates, self.rates]])

    def forces(self, displacements: Floats) -> Floats:
        """What each spring exerts on its first node: (..., nodes, 6) to (..., elements, k)."""
        ends = displacements[..., list(self.components)][..., self.cells, :]
        return (self.rates @ (ends[..., 1, :] - ends[..., 0, :])[..., None])[..., 0]

"""Masses at nodes. Put an offset mass on a node of its own, and link that."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class PointMasses:
    """`cells` is (masses, 1) and `masses` (masses,), in tonnes. In a plane model, use (0, 1)."""

    cells: Ints
    masses: Floats
    components: tuple[int, ...] = (0, 1, 2)

    cell_type = "vertex"

    def stiffness(self) -> Floats:
        return 0.0 * self.mass()

    def mass(self) -> Floats:
        return self.masses[:, None, None] * np.eye(len(self.components))

    def weight_forces(self, acceleration: Floats) -> Floats:
        return self.masses[:, None, None] * acceleration


@dataclass(frozen=True, eq=False)
class RotaryInertias:
    """`cells` is (masses, 1) and `inertias` (masses, 3, 3), in t·mm² about global axes."""

    cells: Ints
    inertias: Floats

    cell_type = "vertex"
    components = (3, 4, 5)

    def stiffness(self) -> Floats:
        return 0.0 * self.inertias

    def mass(self) -> Floats:
        return self.inertias

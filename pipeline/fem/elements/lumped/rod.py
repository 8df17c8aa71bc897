"""Two-node rods, which carry force along their axis, and torque if they are given a rigidity."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.dofs import ALL_COMPONENTS, TRANSLATIONS
from pipeline.fem.elements.axes import axes_from
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.structure import position_text

_DIFFERENCE = np.array([[1.0, -1.0], [-1.0, 1.0]])


@dataclass(frozen=True, eq=False)
class Rods:
    """A `temperature` is the rise above the stress-free state."""

    points: Floats
    cells: Ints
    material: Isotropic
    area: float
    torsion_constant: float = 0.0

    cell_type = "line"

    @property
    def components(self) -> tuple[int, ...]:
        return ALL_COMPONENTS if self.torsion_constant else TRANSLATIONS

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(np.diff(self.points[self.cells], axis=1)[:, 0], axis=1)

    @cached_property
    def axes(self) -> Floats:
        """(elements, 3, 3), with the first along the rod."""
        if not self.lengths.all():
            place = position_text(self.points[self.cells[np.argmin(self.lengths), 0]])
            raise InputError(Problem(f"The rod at {place} has no length", "Remove it."))
        spans = np.diff(self.points[self.cells], axis=1)[:, 0]
        return axes_from(spans, np.cross(np.eye(3)[np.abs(spans).argmin(axis=1)], spans))

    def _spread(self, ends: Floats, shifts: Floats, turns: Floats | float = 0.0) -> Floats:
        """Element matrices from a (2, 2) pattern and each element's (3, 3) blocks."""
        size, nodal = len(self.components), np.zeros((len(self.cells), 6, 6))
        nodal[:, :3, :3], nodal[:, 3:, 3:] = shifts, turns
        return np.kron(ends[None], nodal[:, :size, :size]).astype(float)

    @property
    def _along(self) -> Floats:
        return self.axes[:, 0, :, None] * self.axes[:, 0, None]

    def stiffness(self) -> Floats:
        along, law = self._along / self.lengths[:, None, None], self.material
        rigidities = law.young * self.area, law.shear * self.torsion_constant
        return self._spread(_DIFFERENCE, *(rigidity * along for rigidity in rigidities))

    def mass(self) -> Floats:
        masses = self.material.density * self.area * self.lengths
        return self._spread(
            np.array([[2.0, 1.0], [1.0, 2.0]]) / 6, masses[:, None, None] * np.eye(3)
        )

    def geometric_stiffness(self, displacements: Floats, temperature: ArrayLike = 0.0) -> Floats:
        tensions = self.area * self.stresses(displacements, temperature) / self.lengths
        return self._spread(_DIFFERENCE, tensions[:, None, None] * (np.eye(3) - self._along))

    def stresses(self, displacements: Floats, temperature: ArrayLike = 0.0) -> Floats:
        """(elements,) along the axis, for (nodes, 6) displacements."""
        moved = np.diff(displacements[self.cells, :3], axis=1)[:, 0]
        rise = np.broadcast_to(np.asarray(temperature, dtype=float), len(self.points))[self.cells]
        strains = (moved * self.axes[:, 0]).sum(axis=1) / self.lengths
        return self.material.young * (strains - self.material.expansion * rise.mean(axis=1))

    def weight_forces(self, acceleration: Floats) -> Floats:
        halves = self.material.density * self.area * self.lengths / 2
        return np.repeat(halves[:, None, None] * acceleration, 2, axis=1)

    def thermal_forces(self, temperature: ArrayLike) -> Floats:
        held = self.area * self.stresses(np.zeros((len(self.points), 6)), temperature)
        return (held[:, None] * [1, -1])[..., None] * self.axes[:, None, 0]

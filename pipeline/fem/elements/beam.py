"""Two-node 3D Timoshenko beams, exact at the nodes for end loads and uniform line loads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.beam_sections import BeamSection
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.fem.elements.axes import axes_from, matrices_to_global, rotate_triples
from pipeline.fem.structure import position_text


@dataclass(frozen=True, eq=False)
class Beams:
    """Local x runs from the first node to the second; local z is `up`, made square to x.

    `up` is (3,) or (elements, 3). Offsets and joint springs are constraints, not part of a beam.
    """

    points: Floats
    cells: Ints
    section: BeamSection
    young: float
    shear_modulus: float
    up: Floats

    cell_type = "line"
    components = ALL_COMPONENTS

    @cached_property
    def spans(self) -> Floats:
        return self.points[self.cells[:, 1]] - self.points[self.cells[:, 0]]

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.spans, axis=1)

    @cached_property
    def axes(self) -> Floats:
        """(elements, 3, 3), with the local axes as rows."""
        across = np.linalg.norm(np.cross(self.spans, self.up), axis=1)
        undefined = across <= 1e-6 * self.lengths * np.linalg.norm(self.up, axis=-1)
        if undefined.any():
            place = position_text(self.points[self.cells[np.argmax(undefined), 0]])
            message = f"The beam at {place} has no length, or runs along its 'up' direction"
            raise InputError(Problem(message, "Give an 'up' that points across the beam."))
        return axes_from(self.spans, np.cross(self.up, self.spans))

    @cached_property
    def local_stiffness(self) -> Floats:
        """The inverse of a cantilever's flexibility, carried to both ends by equilibrium."""
        section, length = self.section, self.lengths
        flexibility = np.zeros((len(length), 6, 6))
        flexibility[:, 0, 0] = length / (self.young * section.area)
        flexibility[:, 3, 3] = length / (self.shear_modulus * section.torsion_constant)
        for shift, turn, sign, inertia, shear_area in (
            (1, 5, 1.0, section.inertia_z, section.shear_area_y),
            (2, 4, -1.0, section.inertia_y, section.shear_area_z),
        ):
            bending, shearing = self.young * inertia, self.shear_modulus * shear_area
            flexibility[:, shift, shift] = length**3 / (3 * bending) + length / shearing
            flexibility[:, turn, turn] = length / bending
            flexibility[:, shift, turn] = sign * length**2 / (2 * bending)
            flexibility[:, turn, shift] = flexibility[:, shift, turn]
        deformation = np.tile(np.hstack([-np.eye(6), np.eye(6)]), (len(length), 1, 1))
        deformation[:, 1, 5], deformation[:, 2, 4] = -length, length
        return deformation.mT @ np.linalg.solve(flexibility, deformation)

    def stiffness(self) -> Floats:
        return matrices_to_global(self.axes, self.local_stiffness)

    def line_load_forces(self, line_load: Floats) -> Floats:
        """The (..., elements, 2, 6) nodal loads for (..., elements, 3) force per length."""
        total = line_load * self.lengths[:, None]
        force, moment = total / 2, np.cross(self.spans, total) / 12
        ends = [np.concatenate([force, sign * moment], axis=-1) for sign in (1, -1)]
        return np.stack(ends, axis=-2)

    def section_forces(self, displacements: Floats, line_load: Floats | None = None) -> Floats:
        """N, Vy, Vz, T, My, Mz at both ends, (..., elements, 2, 6), for (..., nodes, 6) input.

        They act on the face whose outward normal is local x, so tension is positive.
        """
        local = rotate_triples(self.axes, displacements[..., self.cells, :])
        flat = local.reshape(*local.shape[:-2], 12, 1)
        on_ends = (self.local_stiffness @ flat).reshape(local.shape)
        if line_load is not None:
            on_ends = on_ends - rotate_triples(self.axes, self.line_load_forces(line_load))
        return on_ends * np.array([[-1.0], [1.0]])

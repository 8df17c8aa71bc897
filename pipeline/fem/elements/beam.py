"""Two-node 3D Timoshenko beams, exact at the nodes for end loads and uniform line loads."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.constraints import cross_matrix, rigid_motion
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.fem.elements.axes import axes_from, matrices_to_global, rotate_triples
from pipeline.fem.elements.reference import rule
from pipeline.fem.sections.beam import BeamSection
from pipeline.fem.structure import position_text

_ALONG = np.array([1.0, 0.0, 0.0])
# The section forces that a unit length adds to those at a cantilever's tip.
_LEVER = rigid_motion(_ALONG).T - np.eye(6)


@dataclass(frozen=True, eq=False)
class Beams:
    """Local x runs from the first node to the second; local z is `up`, made square to x.

    Nodes and line loads lie on the centroid, so a load beside the shear centre twists the beam.
    `up` is (3,) or (elements, 3). Offsets and joint springs are constraints, not part of a beam.
    `density` is in tonnes per mm³. A `temperature` is the rise above the stress-free state, the
    same all over a cross-section: one number, or one for every node.
    """

    points: Floats
    cells: Ints
    section: BeamSection
    young: float
    shear_modulus: float
    up: Floats
    density: float = 0.0
    expansion: float = 0.0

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
    def _compliance(self) -> Floats:
        return self.section.compliance(self.young, self.shear_modulus)

    def _flexibility(self, length: Floats) -> Floats:
        """(..., 6, 6) at the tips of cantilevers."""
        levered = self._compliance @ _LEVER
        terms = np.array([self._compliance, (levered + levered.T) / 2, _LEVER.T @ levered / 3])
        return np.tensordot(np.stack([length, length**2, length**3], axis=-1), terms, 1)

    @cached_property
    def local_stiffness(self) -> Floats:
        """The inverse of a cantilever's flexibility, carried to both ends by equilibrium."""
        _ = self.axes  # Refuses a beam of no length before dividing by it.
        length = self.lengths
        deformation = np.tile(np.hstack([-np.eye(6), np.eye(6)]), (len(length), 1, 1))
        deformation[:, 1, 5], deformation[:, 2, 4] = -length, length
        return deformation.mT @ np.linalg.solve(self._flexibility(length), deformation)

    def stiffness(self) -> Floats:
        return matrices_to_global(self.axes, self.local_stiffness)

    def _fields(self, shares: Floats) -> tuple[Floats, Floats]:
        """Displacements and section forces, each (elements, places, 6, 12) from local values.

        `shares` of the length are (places,) or (elements, places). Exact for loads at the ends.
        """
        behind = self.lengths[:, None] * shares
        ahead = self.lengths[:, None] - behind
        forces = rigid_motion(ahead[..., None] * _ALONG).mT @ self.local_stiffness[:, None, 6:]
        motion = self._flexibility(behind) @ forces
        motion[..., :6] += rigid_motion(behind[..., None] * _ALONG)
        return motion, forces

    def _integral(self, local: Floats) -> Floats:
        """Global matrices, from their local values per length at the quadrature points."""
        summed = np.tensordot(local, rule("line", 7).weights, (1, 0))
        return matrices_to_global(self.axes, self.lengths[:, None, None] * summed)

    def mass(self) -> Floats:
        """Consistent, with rotary inertia."""
        section, motion = self.section, self._fields(rule("line", 7).places[:, 0])[0]
        inertia = np.diag([section.area] * 3 + [section.inertia_y + section.inertia_z, 0.0, 0.0])
        inertia[4:, 4:] = section.inertia
        return self._integral(motion.mT @ (self.density * inertia) @ motion)

    def geometric_stiffness(self, displacements: Floats, temperature: ArrayLike = 0.0) -> Floats:
        """The section forces' work on the second-order strains of a rod, for (nodes, 6) input.

        It covers flexural (Engesser), torsional and lateral-torsional buckling, with free warping.
        """
        shares, section = rule("line", 7).places, self.section
        ends = self.section_forces(displacements, temperature=temperature)
        loaded = (1 - shares) * ends[:, :1] + shares * ends[:, 1:]
        motion, forces = self._fields(shares[:, 0])
        strains, turn = self._compliance @ forces, motion[:, :, 3:]
        force, moment = cross_matrix(loaded[..., :3]), cross_matrix(loaded[..., 3:])
        along = cross_matrix(_ALONG)
        # With u′ = γ + θ × x: F·(−θ × u′ + ½·θ × (θ × x)) − ½·M·(θ × θ′).
        half = turn.mT @ (
            force @ (strains[:, :, :3] - along @ turn / 2) + moment @ strains[:, :, 3:] / 2
        )
        axial = loaded[..., :1, None] * np.diag([0.0, 1, 1, 0, 0, 0])
        axial[..., 3, 3] = loaded @ section.wagner
        return self._integral(half + half.mT + strains.mT @ axial @ strains)

    def displacements_at(
        self, displacements: Floats, elements: Ints, shares: Floats, line_load: Floats | None = None
    ) -> Floats:
        """(points, 6) at `shares` of the lengths of `elements`, for (nodes, 6) displacements."""
        part = replace(self, cells=self.cells[elements], up=self.axes[elements, 2])
        local = rotate_triples(part.axes, displacements[part.cells]).reshape(-1, 12, 1)
        values = (part._fields(shares[:, None])[0][:, 0] @ local)[..., 0]
        if line_load is not None:
            loads = np.broadcast_to(line_load, (len(self.cells), 3))[elements]
            loads, compliance = (part.axes @ loads[..., None])[..., 0], self._compliance
            # The sag between clamped ends.
            bow, lengths = shares * (1 - shares) * part.lengths**2, part.lengths
            values += loads @ compliance[:3] * bow[:, None] / 2
            bent = np.cross(_ALONG, loads) @ compliance[3:, 3:] * bow[:, None]
            values[:, :3] += np.cross(bent, _ALONG) * bow[:, None] / 24
            values[:, 3:] += bent * (lengths * (1 - 2 * shares))[:, None] / 12
        return rotate_triples(part.axes.mT, values[:, None])[:, 0]

    def weight(self, acceleration: Floats) -> Floats:
        """The (3,) line load, which `section_forces` must be given too."""
        return self.density * self.section.area * acceleration

    def weight_forces(self, acceleration: Floats) -> Floats:
        return self.line_load_forces(self.weight(acceleration))

    def thermal_forces(self, temperature: ArrayLike) -> Floats:
        """The (elements, 2, 6) nodal loads that stand for a temperature."""
        nodal = np.broadcast_to(np.asarray(temperature, dtype=float), len(self.points))
        push = self.young * self.section.area * self.expansion * nodal[self.cells].mean(axis=1)
        forces = np.zeros((len(self.cells), 2, 6))
        forces[..., :3] = (push[:, None] * [-1, 1])[..., None] * self.axes[:, None, 0]
        return forces

    def line_load_forces(self, line_load: Floats) -> Floats:
        """The (..., elements, 2, 6) nodal loads for (..., elements, 3) force per length."""
        total = line_load * self.lengths[:, None]
        force, moment = total / 2, np.cross(self.spans, total) / 12
        ends = [np.concatenate([force, sign * moment], axis=-1) for sign in (1, -1)]
        return np.stack(ends, axis=-2)

    def section_forces(
        self, displacements: Floats, line_load: Floats | None = None, temperature: ArrayLike = 0.0
    ) -> Floats:
        """N, Vy, Vz, T, My, Mz at both ends, (..., elements, 2, 6), for (..., nodes, 6) input.

        They act on the face whose outward normal is local x, so tension is positive.
        """
        local = rotate_triples(self.axes, displacements[..., self.cells, :])
        flat = local.reshape(*local.shape[:-2], 12, 1)
        on_ends = (self.local_stiffness @ flat).reshape(local.shape)
        if line_load is not None:
            on_ends = on_ends - rotate_triples(self.axes, self.line_load_forces(line_load))
        if np.any(temperature):
            on_ends = on_ends - rotate_triples(self.axes, self.thermal_forces(temperature))
        return on_ends * np.array([[-1.0], [1.0]])

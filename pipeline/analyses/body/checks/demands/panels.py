"""A panel's stresses and deflection in one case, with every choice of its loads' signs.

Faces are read at the elements' corners, on both sides of each ply.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.analyses.body.layout.layups import Stratum
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.models.cases import Case, combine
from pipeline.analyses.body.models.explicit.buckling import compression
from pipeline.analyses.body.models.explicit.jointed import JointedSolution
from pipeline.arrays import Floats
from pipeline.fem.voigt import IN_PLANE


class PanelState:
    """One panel under each basic load."""

    def __init__(self, solution: JointedSolution, number: int, panel: Panel) -> None:
        body = solution.body
        self.solution, self.number, self.panel = solution, number, panel
        self.skin, self.own = body.model.skins[number], body.shells[number]
        self.section = self.own.section
        strains = self.own.strains(solution.own_displacements(number))
        heat = np.broadcast_to(body.heat[:, number, None, None], (*strains.shape[:-1], 3))
        # Every stress in the panel's plane is linear in these: (loads, elements, corners, 9).
        self.causes = np.concatenate([strains[..., :6], heat], axis=-1)
        self.shear_forces = strains[..., 6:].mean(axis=2) @ self.section.transverse_shear

    @cached_property
    def plies(self) -> dict[int, Stratum]:
        """Those of the faces, by their numbers in the section."""
        layup = self.panel.layup
        return {n: each for n, each in enumerate(layup.strata[::-1]) if each is not layup.core}

    @cached_property
    def membrane_forces(self) -> Floats:
        """(loads, elements, 3), as means over each element."""
        rigidity = np.vstack([self.section.abd[:, :3], -self.own.held_resultants[:, :3]])
        return np.asarray(self.causes.mean(axis=2) @ rigidity)

    @cached_property
    def deflections(self) -> Floats:
        """(loads, nodes): against its lines, along its normal."""
        beyond = self.own.deflections(self.solution.own_displacements(self.number))
        normals = self.panel.shape.surface.normals_at(self.skin.flat[:, 1])
        return np.asarray((beyond * normals).sum(axis=-1) / np.linalg.norm(normals, axis=-1))

    def node_point(self, node: int) -> tuple[float, ...]:
        return tuple(self.solution.body.points[self.skin.nodes[node]].tolist())

    def peak(self, values: Floats) -> tuple[float, tuple[float, ...]]:
        """The largest of (n, elements, ...) values, and the middle of its element."""
        where = np.unravel_index(values.argmax(), values.shape)
        point = self.solution.body.points[self.skin.cells[where[1]]].mean(axis=0)
        return float(values[where]), tuple(point.tolist())


@dataclass(frozen=True, eq=False)
class PanelDemand:
    """The first axis of each array runs over the case's extremes."""

    state: PanelState
    case: Case

    def stresses(self, stress_map: Floats) -> Floats:
        """(extremes, elements, corners, 3)."""
        causes = self.state.causes
        per_load = (causes.reshape(-1, 9) @ stress_map).reshape(*causes.shape[:-1], 3)
        return combine(self.case.extremes, per_load)

    def ply_stresses(self, ply: int) -> Floats:
        """(2·extremes, elements, corners, 3), on both its sides and in its own axes."""
        turn = self.state.section.plies[ply].turn[np.ix_(IN_PLANE, IN_PLANE)]
        maps = [self.state.own.stress_map(ply, share) @ np.linalg.inv(turn) for share in (0.0, 1.0)]
        return np.concatenate([self.stresses(each) for each in maps])

    @property
    def face_stress(self) -> Floats:
        """(elements,): the largest principal stress in any ply, in tension or compression."""
        sizes = [
            largest_principal(self.ply_stresses(ply)).max(axis=(0, 2)) for ply in self.state.plies
        ]
        return np.asarray(np.max(sizes, axis=0))

    @cached_property
    def core_shear(self) -> Floats:
        """(extremes, elements). A load on the panel adds what lies on half an element."""
        state, layup = self.state, self.state.panel.layup
        assert layup.core is not None
        forces = np.linalg.norm(combine(self.case.extremes, state.shear_forces), axis=-1)
        loads = np.abs(self.case.extremes @ state.solution.body.transverse[:, state.number])
        forces += np.outer(loads, np.sqrt(state.skin.cell_areas) / 2)
        return np.asarray(forces / ((layup.thickness + layup.core.thickness) / 2))

    @property
    def deflection(self) -> tuple[float, tuple[float, ...]]:
        sizes = np.abs(self.case.extremes @ self.state.deflections).max(axis=0)
        return float(sizes.max()), self.state.node_point(int(sizes.argmax()))


def largest_principal(stresses: Floats) -> Floats:
    """In size, of (..., 3) plane stresses."""
    return compression(stresses) + np.maximum(stresses[..., 0] + stresses[..., 1], 0.0)

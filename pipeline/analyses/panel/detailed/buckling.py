"""The shear flow at which a racked detailed panel buckles."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.panel.detailed.racking import RackedPanel
from pipeline.arrays import Floats, Ints
from pipeline.errors import SolveError
from pipeline.fem.dofs import TRANSLATIONS
from pipeline.fem.elements.integration import on_each_component
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.solvers.eigen import buckling_modes


@dataclass(frozen=True, eq=False)
class _BondedFace:
    """A face whose slopes are those between its nodes, which is all that the core follows.

    A free shell's own slopes would let it buckle between the nodes that the core holds, at a load
    that depends only on the mesh.
    """

    shells: Shells

    cell_type = "quad"
    components = TRANSLATIONS

    @property
    def cells(self) -> Ints:
        return self.shells.cells

    def stiffness(self) -> Floats:
        return np.zeros((len(self.cells), 12, 12))

    def geometric_stiffness(self, displacements: Floats, _temperature: float) -> Floats:
        places, areas = self.shells.facets.quadrature
        forces = self.shells.resultants(displacements, places)[..., [[0, 2], [2, 1]]]
        slopes = self.shells.facets.gradients(places)
        work = (areas[..., None, None] * slopes.mT @ forces @ slopes).sum(axis=1)
        return on_each_component(work, 3)


def shear_buckling(panel: RackedPanel) -> tuple[float, Floats]:
    """The critical shear flow in N/mm, and the lowest (nodes, 6) mode.

    Waves too short for the mesh tend to the core's crimping load G·d²/c, so that is a ceiling.
    """
    faces = [_BondedFace(face) for face in (panel.sandwich.outer, panel.sandwich.inner)]
    modes = buckling_modes(panel.system, 0 * panel.displacements, 1, blocks=faces)
    if not len(modes.factors):
        raise SolveError("No buckling mode was found. Check the moduli for a wrong unit.")
    core, face = panel.sandwich.construction.core, panel.sandwich.construction.face_thickness
    crimping = core.shear * (core.thickness + face) ** 2 / core.thickness
    return min(float(modes.factors[0] * panel.stiffness), crimping), modes.shapes[0]

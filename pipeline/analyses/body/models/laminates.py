"""A layup as a shell section, whose z points outwards."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pipeline.analyses.body.layout.layups import Layup, Stratum
from pipeline.analyses.material_laws import elastic_law
from pipeline.analyses.panel.construction import Core
from pipeline.analyses.panel.parts import Layer
from pipeline.fem.materials.elastic import Orthotropic
from pipeline.fem.sections.shell import Ply, ShellSection, laminate_section


@dataclass(frozen=True, eq=False)
class PanelSection(ShellSection):
    """`core` is the number of that ply, if there is one."""

    core: int | None = None

    @cached_property
    def shear_stiffness(self) -> float:
        """In its softer direction, in N/mm."""
        return float(np.linalg.eigvalsh(self.transverse_shear)[0])

    @cached_property
    def spread(self) -> float:
        """The length over which a sandwich's faces spread a load by their own bending."""
        faces = (ply for number, ply in enumerate(self.plies) if number != self.core)
        own = sum(ply.stiffness.diagonal()[:2].min() * ply.thickness**3 / 12 for ply in faces)
        return float(np.sqrt(own / self.shear_stiffness))

    def turning_give(self, width: float) -> float:
        """The turn for a unit moment on each mm of a bond this wide.

        A bond holds one face of a sandwich, so its moment reaches the other by the core's shear.
        """
        if self.core is None:
            return 0.0
        return 1 / (self.shear_stiffness * (5 / 6 * width + self.spread))

    def warmth(self, height: float) -> float:
        """For an outside 1 K warmer than the inside. A core insulates, and takes the whole fall."""
        ends = [0, -1] if self.core is None else [self.core, self.core + 1]
        return float(np.interp(height, self.interfaces[ends], [-0.5, 0.5]))


@lru_cache(maxsize=64)
def shell_section(layup: Layup) -> PanelSection:
    """Its plies are the layup's strata, from the inside out."""
    plies = [
        _core(each, layup.outer[0]) if each is layup.core else _face(each) for each in layup.strata
    ]
    core = len(layup.inner) if layup.core else None
    return PanelSection(**vars(laminate_section(plies[::-1])), core=core)


def _face(stratum: Stratum) -> Ply:
    return Ply(elastic_law(stratum.use), stratum.thickness, stratum.angle)


def _core(core: Stratum, face: Stratum) -> Ply:
    """A foam's two moduli are measured apart, and need not fit one isotropic material."""
    law = elastic_law(core.use) if core.material.orthotropic else None
    if not isinstance(law, Orthotropic):
        layer = Layer(material=core.use.name, thickness=core.thickness)
        foam = Core.of({core.use.name: core.material}, layer, ("core", "material"))
        expansion = (core.material.expansion or 0.0,) * 3
        law = Orthotropic(
            (foam.young,) * 3, (foam.poisson,) * 3, (foam.shear,) * 3, expansion=expansion
        )
    if not core.expands:
        mean = float(np.mean(_face(face).thermal_strain[:2]))
        law = replace(law, expansion=(mean, mean, mean))
    return Ply(law, core.thickness, core.angle)

"""A layup as a shell section, whose z points outwards."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pipeline.analyses.body.layout.panels.layups import Layup, Stratum
from pipeline.analyses.material_laws import elastic_law
from pipeline.analyses.panel.construction import Core
from pipeline.analyses.panel.parts import Layer
from pipeline.arrays import Floats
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
    def flange(self) -> ShellSection:
        """What lies on the bond: a sheet, or a sandwich's outer face alone."""
        return self if self.core is None else laminate_section(self.plies[self.core + 1 :])

    @cached_property
    def flange_rigidity(self) -> float:
        """In bending, in its softer direction."""
        return float(self.flange.abd.diagonal()[3:5].min())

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


def softest_modulus(stiffness: Floats) -> float:
    """The least Young's modulus in any direction, of a (3, 3) stiffness in plane stress."""
    angles = np.radians(np.arange(0, 180, 5))
    pulls = np.column_stack([np.cos(angles) ** 2, np.sin(angles) ** 2, np.sin(2 * angles) / 2])
    return 1 / float((pulls @ np.linalg.inv(stiffness) * pulls).sum(axis=1).max())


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

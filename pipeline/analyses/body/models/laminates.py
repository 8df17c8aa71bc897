"""A layup as a shell section, whose z points outwards."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pipeline.analyses.body.layout.layups import Layup, Stratum
from pipeline.analyses.material_laws import elastic_law
from pipeline.analyses.panel.construction import Core
from pipeline.analyses.panel.parts import Layer
from pipeline.fem.materials.elastic import Orthotropic
from pipeline.fem.sections.shell import Ply, ShellSection, laminate_section


@lru_cache(maxsize=64)
def shell_section(layup: Layup) -> ShellSection:
    """Its plies are the layup's strata, from the inside out."""
    plies = [
        _core(each, layup.outer[0]) if each is layup.core else _face(each) for each in layup.strata
    ]
    return laminate_section(plies[::-1])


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

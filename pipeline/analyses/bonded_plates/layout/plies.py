"""A layer's plies in the plate's axes. Vectors run xx, yy, xy, with engineering shear."""

import math
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.bonded_plates.schema import BondedPlates, LayerName
from pipeline.analyses.material_laws import elastic_law
from pipeline.arrays import Floats
from pipeline.errors import KeyPath, ProblemCollector
from pipeline.fem.voigt import IN_PLANE
from pipeline.inputs.materials import use_material


@dataclass(frozen=True, eq=False)
class PlyLaw:
    """`faces` are heights above the layer's mid-plane, as shares of the layer's thickness."""

    faces: tuple[float, float]
    stiffness: Floats
    thermal_strain: Floats


def ply_laws(config: BondedPlates, name: LayerName) -> list[PlyLaw]:
    layer, heating = config.layer(name), config.heating(name)
    heights = np.cumsum([0.0, *(ply.thickness for ply in layer.stack)])
    faces, laws, problems = heights / heights[-1] - 0.5, [], ProblemCollector()
    for index, ply in enumerate(layer.stack):
        within: KeyPath = ("plies", index) if layer.plies else ()
        with problems:
            key, role = (
                ("layers", name, *within, "material"),
                "a heated layer" if heating else "a layer",
            )
            use = use_material(config.materials, ply.material, key, role, ("orthotropic",))
            if heating and not (use.given.orthotropic and use.given.orthotropic.expansion):
                use.require("expansion")
            cosine, sine = math.cos(math.radians(ply.angle)), math.sin(math.radians(ply.angle))
            law = elastic_law(use, np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]]))
            stiffness = np.linalg.inv(np.linalg.inv(law.elasticity)[np.ix_(IN_PLANE, IN_PLANE)])
            thermal_strain = heating * law.thermal_strain[IN_PLANE]
            laws.append(PlyLaw((faces[index], faces[index + 1]), stiffness, thermal_strain))
    problems.raise_any()
    return laws

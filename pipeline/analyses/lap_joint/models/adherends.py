"""An adherend as the closed forms and the elements see it."""

import numpy as np

from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.analyses.material_laws import elastic_law, material_law
from pipeline.arrays import Floats
from pipeline.fem.materials.elastic import Isotropic, Orthotropic
from pipeline.fem.sections.shell import Ply, laminate_section
from pipeline.joints.lap import Strip

# Of the plane model's xx, yy, zz, xy, yz, zx, whose y is the solid's z.
_PLANE_ORDER = [0, 2, 1, 5, 4, 3]


def strip(config: LapJoint, index: int) -> Strip:
    """By lamination theory, free to contract across its width and to curl."""
    plies = [
        Ply(elastic_law(use), ply.thickness, ply.angle)
        for use, ply in zip(config.ply_materials(index), config.adherends[index].stack, strict=True)
    ]
    section = laminate_section(plies)
    kept = np.ix_([0, 1, 3, 4], [0, 1, 3, 4])
    compliance = np.linalg.inv(section.abd[kept])
    plate = section.abd[3, 3] - section.abd[0, 3] ** 2 / section.abd[0, 0]
    expansion = compliance[0] @ section.thermal[[0, 1, 3, 4]]
    return Strip(section.thickness, 1 / compliance[0, 0], 1 / compliance[2, 2], plate, expansion)


def modelled_depth(config: LapJoint, index: int) -> float:
    """A double lap is cut through the middle of its first adherend."""
    return config.adherends[index].depth / (config.planes if index == 0 else 1)


def layers(
    config: LapJoint, index: int, wanted: Floats, *, plane: bool = False
) -> tuple[Floats, list[Isotropic | Orthotropic]]:
    """Depths from the bonded face, and the law of each layer of elements between them.

    Every face of a ply is a depth; so is each of `wanted` that does not lie close to one.
    """
    stack, depth = config.adherends[index].stack, modelled_depth(config, index)
    faces = np.cumsum([0.0, *(ply.thickness for ply in stack)])
    kept = np.append(faces[faces < depth * (1 - 1e-9)], depth)
    apart = np.abs(wanted[:, None] - kept).min(axis=1) > 0.3 * np.gradient(wanted)
    depths = np.union1d(kept, wanted[apart])
    known: dict[tuple[str, float], Isotropic | Orthotropic] = {}
    laws = []
    for number in np.searchsorted(faces, (depths[1:] + depths[:-1]) / 2) - 1:
        ply, use = stack[number], config.ply_materials(index)[number]
        name = ply.material, min(ply.angle % 180, -ply.angle % 180)
        if name not in known:
            law = material_law(use)
            known[name] = _mirrored(law, ply.angle, plane) if isinstance(law, Orthotropic) else law
        laws.append(known[name])
    return depths, laws


def _mirrored(law: Orthotropic, angle: float, plane: bool) -> Orthotropic:
    """The mean of the plies at ±`angle`, which is orthotropic in the joint's axes."""
    turns = [Ply(law, 1.0, side * angle).turn for side in (1, -1)]
    compliance = np.linalg.inv(np.mean([turn.T @ law.elasticity @ turn for turn in turns], axis=0))
    heat = compliance @ np.mean([turn.T @ law.elasticity @ law.thermal_strain for turn in turns], 0)
    if plane:
        compliance, heat = compliance[np.ix_(_PLANE_ORDER, _PLANE_ORDER)], heat[_PLANE_ORDER]
    x, y, z, xy, yz, zx = 1 / np.diag(compliance)
    poisson = -compliance[0, 1] * x, -compliance[0, 2] * x, -compliance[1, 2] * y
    return Orthotropic((x, y, z), poisson, (xy, zx, yz), expansion=tuple(heat[:3]))


def end_element_size(config: LapJoint) -> float:
    """The length over which the bond's shear or peel dies away from an end of the overlap."""
    if config.adhesive is None:
        return config.overlap
    use, gap = config.bond_material(), config.spacing
    strips = [strip(config, index) for index in (0, 1)]
    shear = 4 * use.shear_modulus() / gap * sum(1 / one.membrane for one in strips)
    peel = use.isotropic()[0] / (4 * gap) * sum(1 / one.plate for one in strips)
    return min(shear**-0.5, peel**-0.25, config.overlap)

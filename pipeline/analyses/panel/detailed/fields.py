"""A detailed model's fields. Values are those of single elements, so peaks depend on the mesh."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pipeline.analyses.panel.detailed import stresses
from pipeline.analyses.panel.detailed.joints import JointMesh
from pipeline.analyses.panel.detailed.sandwich import SandwichMesh
from pipeline.analyses.panel.joint_forces import in_plane
from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.voigt import stress_tensor
from pipeline.results import FieldSet


class Part(NamedTuple):
    """Cells with one value each, of the array `name`."""

    cell_type: str
    cells: Ints
    name: str
    values: Floats


def sandwich_parts(sandwich: SandwichMesh, displacements: Floats) -> list[Part]:
    parts: list[Part] = []
    for face in (sandwich.outer, sandwich.inner):
        stress = stresses.largest_principal(stresses.surface_stresses(face, displacements))
        parts.append(Part("quad", face.cells, "face_stress", stress))
    shear = np.linalg.norm(stresses.core_shears(sandwich, displacements), axis=-1).ravel()
    return [*parts, Part("hexahedron", sandwich.core.cells, "core_shear_stress", shear)]


def tube_part(shells: Shells, displacements: Floats) -> Part:
    stress = stresses.von_mises(stresses.surface_stresses(shells, displacements))
    return Part("quad", shells.cells, "tube_stress", stress)


def joint_parts(mesh: JointMesh, screw_forces: Floats, displacements: Floats) -> list[Part]:
    parts: list[Part] = []
    if mesh.bond is not None:
        traction = stress_tensor(mesh.bond.stresses(displacements).mean(axis=1)) @ mesh.axes[2]
        strain = in_plane(traction @ mesh.axes.T) / mesh.joint.adhesive_modulus
        parts.append(Part("hexahedron", mesh.bond.cells, "bond_strain", strain))
    for block in mesh.screws:
        # Each screw's nodes are numbered in one run.
        number = (block.cells[:, 0] - mesh.screw_nodes[0, 0]) // mesh.screw_nodes.shape[1]
        parts.append(Part("hexahedron", block.cells, "screw_force", in_plane(screw_forces)[number]))
    return parts


def field_set(
    points: Floats, parts: Sequence[Part], displacements: Floats, only: str | None = None
) -> FieldSet:
    """Of all the parts, or `only` those that have one value."""
    parts = sorted(
        (part for part in parts if only in (None, part.name)), key=lambda part: part.cell_type
    )
    kept = np.unique(np.concatenate([part.cells.ravel() for part in parts]))
    blocks = [
        (
            kind,
            np.searchsorted(
                kept, np.vstack([part.cells for part in parts if part.cell_type == kind])
            ),
        )
        for kind in dict.fromkeys(part.cell_type for part in parts)
    ]
    arrays = {
        name: np.concatenate([part.values * (1 if part.name == name else np.nan) for part in parts])
        for name in dict.fromkeys(part.name for part in parts)
    }
    return FieldSet(points[kept], blocks, {"displacement": displacements[kept, :3]}, arrays)

"""A detailed sandwich's stresses.

They are singular where the core and the bond end, so peaks are taken of means over squares of a
stated side. The core's shear is also a mean through its thickness.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.panel.construction import Construction
from pipeline.analyses.panel.detailed.sandwich import SandwichMesh
from pipeline.analyses.panel.parts import Strengths
from pipeline.arrays import Floats
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.structure import position_text
from pipeline.fem.voigt import stress_tensor
from pipeline.results import Check

# Below the ideal 0.8 to 0.9, for the waviness of real faces.
_WRINKLING_FACTOR = 0.5


@dataclass(frozen=True)
class Peak:
    value: float
    place: str


@dataclass(frozen=True)
class SandwichStresses:
    """In MPa. The faces' are the largest principal stresses, of either sign, on either surface.

    `compression` is the largest compressive principal stress at a face's mid-thickness.
    """

    outer_face: Peak
    inner_face: Peak
    compression: Peak
    core_shear: Peak

    @property
    def values(self) -> dict[str, float]:
        return {
            "outer_face_stress": self.outer_face.value,
            "inner_face_stress": self.inner_face.value,
            "face_compression": self.compression.value,
            "core_shear_stress": self.core_shear.value,
        }

    def checks(
        self, construction: Construction, strengths: Strengths, case: str | None, prefix: str = ""
    ) -> list[Check]:
        face = max(self.outer_face, self.inner_face, key=lambda peak: peak.value)
        wanted = (
            ("face_strength", face, strengths.face_strength),
            ("face_wrinkling", self.compression, wrinkling_stress(construction)),
            ("core_shear", self.core_shear, strengths.core_shear_strength),
        )
        return [
            Check(name, prefix + peak.place, case, peak.value, allowable, "MPa")
            for name, peak, allowable in wanted
            if allowable is not None
        ]


def wrinkling_stress(construction: Construction) -> float:
    """0.5·∛(E_face·E_core·G_core), for a thick, continuous core."""
    core = construction.core
    return float(_WRINKLING_FACTOR * np.cbrt(construction.young * core.young * core.shear))


def sandwich_stresses(
    sandwich: SandwichMesh, displacements: Floats, length: float
) -> SandwichStresses:
    """For (nodes, 6) displacements, as means over squares of side `length`."""

    def peak(values: Floats, centres: list[Floats], part: str) -> Peak:
        i, j = np.unravel_index(np.argmax(values), values.shape)
        point = sandwich.placement.place(np.array([centres[0][i], centres[1][j], 0.0]))
        return Peak(float(values[i, j]), f"{part} {position_text(point.round())}")

    faces, compressions = [], []
    for part, shells, lines in (
        ("outer face", sandwich.outer, sandwich.lines),
        ("inner face", sandwich.inner, sandwich.core_lines),
    ):
        means, centres = _moving_means(surface_stresses(shells, displacements), lines, length)
        faces.append(peak(largest_principal(means), centres, part))
        squeeze = -_principal(means.mean(axis=-2))[..., 0]
        compressions.append(peak(squeeze.clip(min=0), centres, part))
    shear = core_shears(sandwich, displacements)
    means, centres = _moving_means(shear, sandwich.core_lines, length)
    core = peak(np.linalg.norm(means.mean(axis=-2), axis=-1), centres, "core")
    return SandwichStresses(faces[0], faces[1], max(compressions, key=lambda p: p.value), core)


def surface_stresses(shells: Shells, displacements: Floats) -> Floats:
    """(elements, 2, 3): xx, yy and xy on both surfaces of a one-ply shell, at its centres."""
    resultants = shells.resultants(displacements, shells.facets.centre)
    thickness = shells.section.thickness
    bending = 6 * resultants[..., 3:6] / thickness**2
    return resultants[..., :3] / thickness + bending * np.array([[-1.0], [1.0]])


def largest_principal(surfaces: Floats) -> Floats:
    return np.abs(_principal(surfaces)).max(axis=(-2, -1))


def von_mises(surfaces: Floats) -> Floats:
    low, high = np.moveaxis(_principal(surfaces), -1, 0)
    return np.sqrt(low**2 - low * high + high**2).max(axis=-1)


def core_shears(sandwich: SandwichMesh, displacements: Floats) -> Floats:
    """(columns, layers, 2): the shear stresses along u and v on planes parallel to the faces."""
    axes = sandwich.placement.axes
    shears = (
        stress_tensor(sandwich.core.stresses(displacements).mean(axis=1)) @ axes[2] @ axes[:2].T
    )
    return shears.reshape(len(sandwich.inner.cells), -1, 2)


def _principal(stress: Floats) -> Floats:
    """(..., 2), rising."""
    radius = np.hypot((stress[..., 0] - stress[..., 1]) / 2, stress[..., 2])
    return stress[..., :2].mean(axis=-1, keepdims=True) + radius[..., None] * [-1.0, 1.0]


def _moving_means(
    values: Floats, lines: list[Floats], length: float
) -> tuple[Floats, list[Floats]]:
    """Means of (cells, ...) values over squares inside a grid, and the squares' centres."""
    means, centres = values.reshape(len(lines[0]) - 1, len(lines[1]) - 1, *values.shape[1:]), []
    for axis, each in enumerate(lines):
        side = min(length, each[-1] - each[0])
        # A mean of stepped values peaks where one side of its square lies on a line.
        starts = np.unique(np.concatenate([each, each - side]).clip(each[0], each[-1] - side))
        shares = np.diff(np.clip(each, starts[:, None], starts[:, None] + side), axis=1) / side
        means = np.moveaxis(np.tensordot(shares, means, (1, axis)), 0, axis)
        centres.append(starts + side / 2)
    return means, centres

"""Beam cross-sections. The width lies along local y and the height along local z.

Shear areas are Cowper's (1966). Torsion is Saint-Venant's, with free warping.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats

_ODD = np.arange(1, 400, 2)
_POINTS_ON_CIRCLE = 48


@dataclass(frozen=True, eq=False)
class BeamSection:
    """`normal` and `shear` are (points, 6): the stresses round the outline for unit section forces.

    Section forces are N, Vy, Vz, T, My, Mz. Shear stress runs along the outline, anticlockwise.
    """

    area: float
    inertia_y: float
    inertia_z: float
    torsion_constant: float
    shear_area_y: float
    shear_area_z: float
    outline: Floats
    shear: Floats

    @property
    def normal(self) -> Floats:
        y, z = self.outline.T
        none = np.zeros_like(y)
        axial = none + 1 / self.area
        return np.column_stack([axial, none, none, none, z / self.inertia_y, -y / self.inertia_z])

    def stresses(self, forces: Floats) -> tuple[Floats, Floats]:
        """Normal and shear stress, each (..., points), for (..., 6) section forces."""
        flat, shape = forces.reshape(-1, 6), (*forces.shape[:-1], len(self.outline))
        return (flat @ self.normal.T).reshape(shape), (flat @ self.shear.T).reshape(shape)

    def von_mises(self, forces: Floats) -> Floats:
        """The largest on the outline, for (..., 6) section forces."""
        normal, shear = self.stresses(forces)
        return np.sqrt((normal**2 + 3 * shear**2).max(axis=-1))


def _shear_table(from_y: Floats, from_z: Floats, from_torque: Floats | float) -> Floats:
    table = np.zeros((len(from_y), 6))
    table[:, 1], table[:, 2], table[:, 3] = from_y, from_z, from_torque
    return table


def _unit_square() -> tuple[Floats, Floats]:
    """16 points anticlockwise round the square from -1 to 1."""
    along, ones = np.linspace(-1, 1, 5)[:-1], np.ones(4)
    return np.concatenate([along, ones, -along, -ones]), np.concatenate(
        [-ones, along, ones, -along]
    )


def rectangular_tube(width: float, height: float, wall: float, poisson: float) -> BeamSection:
    """With sharp corners. Shear and torsion follow thin-wall theory."""
    inner_width, inner_height = width - 2 * wall, height - 2 * wall
    mean_width, mean_height = width - wall, height - wall
    area = width * height - inner_width * inner_height
    inertia_y = (width * height**3 - inner_width * inner_height**3) / 12
    inertia_z = (height * width**3 - inner_height * inner_width**3) / 12
    enclosed, perimeter = mean_width * mean_height, 2 * (mean_width + mean_height)
    torsion = 4 * enclosed**2 * wall / perimeter + perimeter * wall**3 / 3

    def shear_area(flange_over_web: float) -> float:
        m = flange_over_web
        denominator = (
            (12 + 72 * m + 150 * m**2 + 90 * m**3)
            + poisson * (11 + 66 * m + 135 * m**2 + 90 * m**3)
            + 10 * m**2 * ((3 + poisson) * m + 3 * m**2)
        )
        return area * 10 * (1 + poisson) * (1 + 3 * m) ** 2 / denominator

    y, z = _unit_square()
    shear = _shear_table(
        -(z * enclosed / 4 + np.sign(z) * (1 - y**2) * mean_width**2 / 8) / inertia_z,
        (y * enclosed / 4 + np.sign(y) * (1 - z**2) * mean_height**2 / 8) / inertia_y,
        (wall + 2 * enclosed / perimeter) / torsion,
    )
    areas = shear_area(mean_height / mean_width), shear_area(mean_width / mean_height)
    outline = np.column_stack([y * width / 2, z * height / 2])
    return BeamSection(area, inertia_y, inertia_z, torsion, *areas, outline, shear)


def rectangle(width: float, height: float, poisson: float) -> BeamSection:
    area = width * height
    short, long = sorted((width, height))
    series = np.sum(np.tanh(_ODD * np.pi * long / (2 * short)) / _ODD**5.0)
    torsion = long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)

    def twist_stress(along: Floats, side: float, depth: float) -> Floats:
        """Along a side, from -1 to 1, for a unit rate of twist times shear modulus."""
        waves = np.cos(np.outer(along, _ODD) * np.pi / 2) * (-1.0) ** (_ODD // 2)
        return 8 * side / np.pi**2 * waves @ (np.tanh(_ODD * np.pi * depth / (2 * side)) / _ODD**2)

    y, z = _unit_square()
    twist = np.where(abs(z) == 1, twist_stress(y, width, height), twist_stress(z, height, width))
    shear = _shear_table(
        -1.5 / area * np.sign(z) * (1 - y**2), 1.5 / area * np.sign(y) * (1 - z**2), twist / torsion
    )
    shear_area = area * 10 * (1 + poisson) / (12 + 11 * poisson)
    inertias = area * height**2 / 12, area * width**2 / 12
    outline = np.column_stack([y * width / 2, z * height / 2])
    return BeamSection(area, *inertias, torsion, shear_area, shear_area, outline, shear)


def circular_tube(diameter: float, wall: float, poisson: float) -> BeamSection:
    """A wall of half the diameter gives a solid bar."""
    outer, inner = diameter / 2, diameter / 2 - wall
    area, inertia = np.pi * (outer**2 - inner**2), np.pi / 4 * (outer**4 - inner**4)
    ratio = (inner / outer) ** 2
    square = (1 + ratio) ** 2
    factor = 6 * (1 + poisson) * square / ((7 + 6 * poisson) * square + (20 + 12 * poisson) * ratio)
    angles = np.linspace(0, 2 * np.pi, _POINTS_ON_CIRCLE, endpoint=False)
    y, z = np.cos(angles), np.sin(angles)
    peak = (outer**2 + outer * inner + inner**2) / (3 * inertia)
    shear = _shear_table(-peak * z, peak * y, outer / (2 * inertia))
    outline = outer * np.column_stack([y, z])
    return BeamSection(
        area, inertia, inertia, 2 * inertia, factor * area, factor * area, outline, shear
    )

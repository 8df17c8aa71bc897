"""Beam cross-sections. The width lies along local y and the height along local z.

The shear areas of the shapes here are Cowper's (1966). Torsion is Saint-Venant's, with free
warping.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from pipeline.arrays import Floats

_ODD = np.arange(1, 400, 2)
_POINTS_ON_CIRCLE = 48


@dataclass(frozen=True, eq=False)
class Boundary:
    """A section's true edges. `rings` are its outline, then its holes.

    `sides` (n, 2, 2) are short pieces of them, and `shear` (n, 6) is the stress along each.
    """

    rings: tuple[Floats, ...]
    sides: Floats
    shear: Floats


@dataclass(frozen=True, eq=False)
class BeamSection:
    """`normal` and `shear` are (points, 6): the stresses at `outline` for unit section forces.

    Section forces are N, Vy, Vz, T, My, Mz, all about the centroid, from which places are measured
    too. Shear stress runs along the outline, anticlockwise. `outline` goes round the section,
    unless that has a `boundary`; it then holds just the points where stresses peak.

    `inertia_yz` is ∫y·z. `shear_coupling` is the yz term beside 1 / `shear_area_y` and
    1 / `shear_area_z`. `third_moments` are ∫y·r² and ∫z·r². `largest_warping` is the axial
    displacement for a unit rate of twist. Of one that `is_tabulated`, only properties are known.
    """

    area: float
    inertia_y: float
    inertia_z: float
    torsion_constant: float
    shear_area_y: float
    shear_area_z: float
    outline: Floats
    shear: Floats
    inertia_yz: float = 0.0
    shear_coupling: float = 0.0
    shear_centre: tuple[float, float] = (0.0, 0.0)
    third_moments: tuple[float, float] = (0.0, 0.0)
    warping_constant: float = 0.0
    largest_warping: float = 0.0
    boundary: Boundary | None = None
    is_tabulated: bool = False

    @property
    def rings(self) -> tuple[Floats, ...]:
        return self.boundary.rings if self.boundary else (self.outline,)

    @property
    def is_round(self) -> bool:
        radii = np.linalg.norm(self.outline, axis=1)
        return self.boundary is None and bool(np.ptp(radii) < 1e-9 * radii.max())

    @property
    def has_stresses(self) -> bool:
        """If not, `stresses` gives the axial force's alone, and they must not be checked."""
        return bool(self.shear.any())

    @property
    def inertia(self) -> Floats:
        """(2, 2): My and Mz for unit curvatures and a unit modulus."""
        return np.array([[self.inertia_y, -self.inertia_yz], [-self.inertia_yz, self.inertia_z]])

    @property
    def least_inertia(self) -> float:
        return float(np.linalg.eigvalsh(self.inertia)[0])

    @property
    def shear_flexibility(self) -> Floats:
        """(2, 2): the shear strains for unit Vy and Vz and a unit modulus."""
        coupling = self.shear_coupling
        return np.array([[1 / self.shear_area_y, coupling], [coupling, 1 / self.shear_area_z]])

    @property
    def torque(self) -> Floats:
        """(6,): the torque about the shear centre for unit section forces."""
        y, z = self.shear_centre
        return np.array([0.0, z, -y, 1.0, 0.0, 0.0])

    def compliance(self, young: float, shear_modulus: float) -> Floats:
        """(6, 6): the centroid's strains and curvatures for unit section forces."""
        matrix = np.outer(self.torque, self.torque) / (shear_modulus * self.torsion_constant)
        matrix[0, 0] = 1 / (young * self.area)
        matrix[1:3, 1:3] += self.shear_flexibility / shear_modulus
        matrix[4:, 4:] = np.linalg.inv(self.inertia) / young
        return matrix

    @property
    def wagner(self) -> Floats:
        """(6,): the torsional stiffness that unit section forces add.

        It leaves out N times the square of the shear centre's offset, which the centroid's own
        sideways strain brings in.
        """
        y, z = self.shear_centre
        row = self.normal_at(np.array([self.third_moments]))[0] - [0, 0, 0, 0, 2 * z, -2 * y]
        row[0] = (self.inertia_y + self.inertia_z) / self.area
        return row

    def normal_at(self, points: Floats) -> Floats:
        """(points, 6): the normal stress for unit section forces."""
        table = np.zeros((len(points), 6))
        table[:, 0] = 1 / self.area
        table[:, 4:] = points[:, ::-1] * [1, -1] @ np.linalg.inv(self.inertia)
        return table

    @cached_property
    def normal(self) -> Floats:
        return self.normal_at(self.outline)

    def stress_at(self, point: Floats, forces: Floats) -> Floats:
        """σx, τxy and τxz. Shear stress is known on the edges; elsewhere the mean is given."""
        if self.boundary:
            sides, at_ends = self.boundary.sides, np.tile(self.boundary.shear @ forces, (2, 1))
        else:
            sides = np.stack([self.outline, np.roll(self.outline, -1, axis=0)], axis=1)
            at_ends = np.array([self.shear, np.roll(self.shear, -1, axis=0)]) @ forces
        starts, spans = sides[:, 0], sides[:, 1] - sides[:, 0]
        shares = (((point - starts) * spans).sum(axis=1) / (spans**2).sum(axis=1)).clip(0, 1)
        gaps = np.linalg.norm(starts + shares[:, None] * spans - point, axis=1)
        shear = forces[1:3] / self.area
        if gaps.min(initial=np.inf) < 0.02 * self.outline.max():
            side = int(np.argmin(gaps))
            tangent = np.array([-point[1], point[0]]) if self.is_round else spans[side]
            flow = np.interp(shares[side], [0, 1], at_ends[:, side])
            shear = flow * tangent / np.linalg.norm(tangent)
        return np.array([self.normal_at(point[None])[0] @ forces, *shear])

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


def tabulated(
    properties: tuple[float, float, float, float],
    shear_areas: tuple[float, float],
    shear_centre: tuple[float, float],
    moduli: tuple[float, float, float] | None,
    box: Floats,
) -> BeamSection:
    """From A, Iy, Iz and J, and Wy, Wz and Wt. The peak stresses of all forces are added up."""
    edges = Boundary((box,), np.zeros((0, 2, 2)), np.zeros((0, 6)))
    section = BeamSection(
        *properties,
        *shear_areas,
        np.zeros((1, 2)),
        np.zeros((1, 6)),
        shear_centre=shear_centre,
        boundary=edges,
        is_tabulated=True,
    )
    if moduli is None:
        return section
    signs = np.array(list(product((1.0, -1.0), repeat=4)))
    points = signs[:, :2] * [section.inertia_z / moduli[1], section.inertia_y / moduli[0]]
    # A solid rectangle peaks at 1.25 times the force over its shear area, and a web at less.
    shear = np.tile(section.torque / moduli[2], (len(signs), 1))
    shear[:, 1:3] += 1.25 * signs[:, 2:] / shear_areas
    return replace(section, outline=points, shear=shear)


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

"""The sizing procedure. Numbers in brackets are the paper's equations."""

import math
from dataclasses import dataclass
from itertools import product

from pipeline.analyses.half_loop.schema import HalfLoop
from pipeline.errors import InputError
from pipeline.joints.half_loop import Loop
from pipeline.results import Check, worst_first

# A part sized to a utilisation of exactly 1 must not fail by round-off.
_ROUND_OFF = 1e-12
_CUBIC_METRES = 1e-9


@dataclass(frozen=True)
class Variant:
    """A sized bushing. A `loop` that cannot be wound has no ribs, no mass and no checks."""

    wall_thickness: float
    bolt_diameter: float
    loop: Loop
    rib_count: int = 0
    petal_thickness: float = math.nan
    mass: float = math.nan
    checks: tuple[Check, ...] = ()

    @property
    def rib_thickness(self) -> float:
        return self.loop.rib_ratio * self.petal_thickness

    @property
    def governing(self) -> Check | None:
        return worst_first(self.checks)[0] if self.checks else None

    @property
    def utilisation(self) -> float:
        return max((check.utilisation for check in self.checks), default=math.inf)

    @property
    def feasible(self) -> bool:
        return self.utilisation <= 1


def required_diameters(config: HalfLoop) -> tuple[float, float, float]:
    """For the bolt's shear (3), its bearing (4) and the bushing's bearing (5, with μ of 22)."""
    doubled, height = 2 * config.design_force / math.pi, config.branch.height
    return (
        math.sqrt(doubled / config.bolt.allowable_shear),
        doubled / (height * config.bolt.allowable_bearing),
        doubled / (height * config.bushing.bearing_factor * config.bushing.allowable_bearing),
    )


def bolt_diameter(config: HalfLoop) -> float:
    """(2). If no size at hand is enough, the largest, so that its check fails."""
    required, sizes = max(required_diameters(config)) * (1 + _ROUND_OFF), config.bolt.diameters
    if sizes is None:
        return required
    return min((size for size in sizes if size >= required), default=max(sizes))


def common_checks(config: HalfLoop, diameter: float) -> list[Check]:
    """Those that are the same for every variant."""
    force, bolt, bushing = config.design_force, config.bolt, config.bushing
    shear = 2 * force / (math.pi * diameter**2)
    bearing = 2 * force / (math.pi * diameter * config.branch.height)  # (19)
    bearing_limit = bushing.bearing_factor * bushing.allowable_bearing  # (22)
    checks = [
        Check("bolt shear", "the bolt", None, shear, bolt.allowable_shear, "MPa"),
        Check("bolt bearing", "the bolt", None, bearing, bolt.allowable_bearing, "MPa"),
        Check("bushing bearing", "the bore", None, bearing, bearing_limit, "MPa"),
    ]
    if config.force:
        checks.append(Check("branch", "the branches", None, force, config.breaking_force, "N"))
    return checks


def _size_variant(
    config: HalfLoop, bolt: float, wall: float, ratio: float, fibre_ratio: float
) -> Variant:
    branch, force = config.branch, config.design_force
    loop = Loop(
        bolt / 2 + wall, branch.width, math.radians(branch.angle), ratio, fibre_ratio
    )  # (6, 8)
    if fibre_ratio > ratio + 1 or loop.tangent_angle > loop.crown_angle or loop.bond_area <= 0:
        return Variant(wall, bolt, loop)
    bonded = 2 * loop.bond_area * config.bond.allowable_shear
    count = math.ceil(force / bonded * (1 + _ROUND_OFF))  # (10)
    petal = branch.height / (count * (ratio + 1))  # (15)
    rib_ring = (2 * loop.rib_radius) ** 2 - bolt**2
    wall_ring = (2 * loop.bushing_radius) ** 2 - bolt**2
    volume = math.pi / 4 * count * petal * (ratio * rib_ring + wall_ring)  # (25)
    mass = config.bushing.density * volume * _CUBIC_METRES
    checks = _variant_checks(config, loop, bolt, count, petal)
    return Variant(wall, bolt, loop, count, petal, mass, tuple(checks))


def _variant_checks(
    config: HalfLoop, loop: Loop, bolt: float, count: int, petal: float
) -> list[Check]:
    branch, bushing, force = config.branch, config.bushing, config.design_force
    outer, inner, rib = 2 * loop.rib_radius, 2 * loop.bushing_radius, loop.rib_ratio * petal
    bond = force / (2 * count * loop.bond_area)  # (14)
    rupture = force / (count * rib * (outer + inner * (math.pi / 2 - 1)))  # (17)
    sheared = rib * math.sqrt(outer**2 - bolt**2) + petal * math.sqrt(inner**2 - bolt**2)
    shear = force / (count * sheared)  # (18)
    tension_limit = bushing.lug_factor * bushing.allowable_tension  # (20)
    leanest, densest = (branch.fibre_fraction * ratio for ratio in loop.compaction_range)
    least, greatest = branch.fibre_fraction_limits
    lean_place = "zone 3" if loop.fibre_ratio < 1 else "the branch"
    checks = [
        Check("bond shear", "the ribs' faces", None, bond, config.bond.allowable_shear, "MPa"),
        Check("rib rupture", "the ribs", None, rupture, tension_limit, "MPa"),
        Check("shear-out", "the bushing", None, shear, bushing.allowable_shear, "MPa"),
        Check("fibre crowding", "zone 1", None, densest * (1 - _ROUND_OFF), greatest),  # (23, 24)
        Check("fibre depletion", lean_place, None, least * (1 - _ROUND_OFF), leanest),
    ]
    if thinnest := bushing.least_rib_thickness:
        checks.append(Check("rib thickness", "the ribs", None, thinnest, rib, "mm"))
    return checks


def size_variants(config: HalfLoop, bolt: float) -> list[Variant]:
    grid = config.variants
    axes = (sorted(set(axis)) for axis in (grid.wall_thickness, grid.rib_ratio, grid.fibre_ratio))
    variants = [_size_variant(config, bolt, *choice) for choice in product(*axes)]
    if not any(variant.checks for variant in variants):
        message = f"at {config.branch.angle:g}° no variant's branches wrap the bushing"
        remedy = "Use a smaller angle, a thicker wall or a smaller rib_ratio."
        raise InputError.at(("branch", "angle"), message, remedy)
    return variants

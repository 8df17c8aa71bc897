"""The demands on a flange, for many layouts of fasteners at once."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.flange.schema import Flange
from pipeline.arrays import Floats, Ints
from pipeline.joints.fastener_rows import row_shares
from pipeline.results import Check

PLATES = ("first plate", "second plate")


@dataclass(frozen=True)
class Demand:
    """`values` is (layouts, rows). `formula` is in symbols, and `numbers` the same with a `{}`
    for each of `terms`, which broadcast to `values`.
    """

    name: str
    values: Floats
    allowable: float | None
    unit: str
    formula: str
    numbers: str
    terms: tuple[float | Floats | Ints, ...]
    by_row: bool = True

    @property
    def check(self) -> Check:
        """Of a single layout."""
        place = f"row {self.values.argmax() + 1}" if self.by_row else "the whole bond"
        worst = float(self.values.max())
        return Check(self.name, place, None, worst, self.allowable or 0.0, self.unit)


def plate_compliances(config: Flange, pitch: float) -> tuple[float, float]:
    first, second = (
        pitch / (config.modulus(index) * plate.thickness * plate.width)
        for index, plate in enumerate(config.plates)
    )
    return first, second


def row_forces(config: Flange, counts: Ints, pitch: float) -> Floats:
    """For (layouts, rows) counts. Fasteners side by side act in parallel."""
    compliances = config.fastener.slip_per_force / counts
    return config.force * row_shares(compliances, *plate_compliances(config, pitch))


def plate_forces(forces: Floats) -> tuple[Floats, Floats]:
    """The force in each plate on the loaded side of each row."""
    return forces[:, ::-1].cumsum(axis=1)[:, ::-1], forces.cumsum(axis=1)


def demands(config: Flange, counts: Ints, forces: Floats) -> list[Demand]:
    fastener, diameter, force = config.fastener, config.fastener.diameter, config.force
    found = [
        Demand(
            "pin shear",
            forces / (counts * fastener.position_factor * fastener.area),
            fastener.allowable_shear,
            "MPa",
            "Q / (m·Kp·π·d²/4)",
            "{} / ({} × {} × π × {}²/4)",
            (forces, counts, fastener.position_factor, diameter),
        )
    ]
    for name, plate, carried in zip(PLATES, config.plates, plate_forces(forces), strict=True):
        found += [
            Demand(
                f"bearing, {name}",
                forces / (counts * diameter * plate.thickness),
                plate.bearing_limit(diameter),
                "MPa",
                "Q / (m·d·δ)",
                "{} / ({} × {} × {})",
                (forces, counts, diameter, plate.thickness),
            ),
            Demand(
                f"net section, {name}",
                carried / (plate.thickness * (plate.width - counts * diameter)),
                plate.allowable_tension,
                "MPa",
                "N / (δ·(b − m·d))",
                "{} / ({} × ({} − {} × {}))",
                (carried, plate.thickness, plate.width, counts, diameter),
            ),
        ]
    if config.bond:
        area = config.bond.area or config.narrowest * config.length
        mean, limit = np.full(counts.shape, force / area), config.bond.allowable_shear
        found.append(
            Demand("mean bond shear", mean, limit, "MPa", "F / A", "{} / {}", (force, area), False)
        )
    if config.overturning:
        height, lever = config.overturning.height, config.overturning.lever_arm or config.length
        pull = np.zeros(counts.shape)
        pull[:, [0, -1]] = force * height / (lever * counts[:, [0, -1]])
        found.append(
            Demand(
                "pull-out",
                pull,
                fastener.allowable_pull_out,
                "N",
                "F·h / (l·m)",
                "{} × {} / ({} × {})",
                (force, height, lever, counts),
            )
        )
    return found

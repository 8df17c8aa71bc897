"""What is read from each equilibrium: the load's paths, and how near each kind of failure is."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.lap_joint.models.model import ZONE, Fastener, Model, Shank
from pipeline.analyses.lap_joint.prediction import axial_limit
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.arrays import Floats
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.breakable import Break
from pipeline.fem.nonlinear.pull import Station
from pipeline.fem.voigt import von_mises
from pipeline.mesh.mesh import place_text

# Of a tapping screw's thread, over its diameter.
_PITCH = 1 / 3


@dataclass(frozen=True)
class Criterion:
    """It is met when `demand` reaches `limit`. `fastener` is the one that is then lost."""

    mode: str
    place: str
    measure: str
    demand: float
    limit: float
    unit: str = ""
    fastener: int | None = None

    @property
    def key(self) -> tuple[str, str]:
        return self.place, self.measure

    @property
    def utilisation(self) -> float:
        return self.demand / self.limit


@dataclass(frozen=True, eq=False)
class BondReading:
    """`stretch` is the greatest separation over that at which damage starts, at `place`.

    `damage` is the share of the bond's strength that is lost, and `reserve` the force that is left.
    """

    stretch: float
    place: str
    damage: float
    reserve: float


@dataclass(frozen=True, eq=False)
class Reading:
    """Forces are the whole joint's, but `fastener_forces` are for one fastener in one plane.

    `yielding` is each plastic member's highest elastic trial stress over its yield stress, as an
    element's mean, since a point's grows without limit at a tied corner.
    `crushing` is the highest equivalent strain in a damaged zone, elastic and plastic.
    """

    station: Station
    force: float
    slip: float
    in_fasteners: float
    fastener_forces: list[float]
    intact: int
    criteria: list[Criterion]
    yielding: dict[str, float]
    crushing: float
    bond: BondReading | None

    @property
    def travel(self) -> float:
        return self.station.travel


def plate_criteria(
    config: LapJoint, force: float, fastener_forces: list[tuple[str, float]]
) -> list[Criterion]:
    """Those that need only forces. The net section is taken to carry the whole `force`."""
    grid, found = config.fasteners, []
    net = config.width - (grid.columns * grid.diameter if grid else 0.0)
    for index, adherend in enumerate(config.adherends):
        name, planes = f"adherend {index + 1}", config.planes if index == 0 else 1
        if strength := config.tensile_strength(index):
            place = f"{name} at row {grid.rows if index else 1}" if grid else name
            stress = force / config.planes * planes / (net * adherend.depth)
            found.append(Criterion("net section", place, "mean stress", stress, strength, "MPa"))
        for number, (fastener, load) in enumerate(fastener_forces):
            if grid and (strength := config.bearing_strength(index)):
                place, stress = f"{name} at {fastener}", planes * load / grid.diameter
                stress /= adherend.depth
                found.append(
                    Criterion("bearing", place, "bearing stress", stress, strength, "MPa", number)
                )
    return found


def on_second(model: Model, station: Station, fastener: int, axis: int) -> float:
    """The force with which the second adherend pulls on a fastener."""
    responses = (station.forces[position] for position in model.spans[fastener])
    return sum(float(on[model.second[cells], axis].sum()) for cells, on in responses)


class Gauges:
    def __init__(self, config: LapJoint, model: Model) -> None:
        self.config, self.model = config, model
        self._axial_limit = axial_limit(config)
        self._volumes = [
            fastener.shank.member.block.integration().volumes if fastener.shank else None
            for fastener in model.fasteners
        ]

    def read(self, station: Station) -> Reading:
        model, force = self.model, self.model.scale * station.force
        loads = [on_second(model, station, index, 0) for index in range(len(model.fasteners))]
        each = [load / one.share for load, one in zip(loads, model.fasteners, strict=True)]
        lost = [isinstance(station.states[span[0]], Break) for span in model.spans]
        named = [(one.name, load) for one, load in zip(model.fasteners, each, strict=True)]
        criteria = plate_criteria(self.config, force, named)
        for index, fastener in enumerate(model.fasteners):
            if fastener.shank and not lost[index]:
                criteria += self._shank_criteria(station, index, fastener, fastener.shank)
        return Reading(
            station,
            force,
            self._slip(station.displacements),
            model.scale * sum(loads) if self.config.adhesive else force,
            each,
            lost.count(False),
            [one for one in criteria if one.fastener is None or not lost[one.fastener]],
            *self._yielding(station),
            self._bond(station),
        )

    def _slip(self, displacements: Floats) -> float:
        """The faces' mean offset along the overlap, which has itself turned."""
        model, axes = self.model, [0, self.model.dimension - 1]
        lower, upper = (
            (model.points + displacements[:, :3])[f.cells][..., axes] for f in model.facing
        )
        weights = model.facing[0].shares
        weights = weights / weights.sum()
        along = model.points[model.facing[0].cells, 0]
        along = weights * (along - (weights * along).sum())
        direction = np.tensordot(along, lower + upper)
        return float(np.tensordot(weights, upper - lower) @ direction / np.linalg.norm(direction))

    def _shank_criteria(
        self, station: Station, index: int, fastener: Fastener, shank: Shank
    ) -> list[Criterion]:
        grid, volumes, found = self.config.fasteners, self._volumes[index], []
        assert grid is not None and volumes is not None
        if grid.fracture_strain:
            strains = self.model.solid_parts[index].plastic_strains(station.states[index])
            sums = [np.bincount(shank.layers + 1, (volumes * v).sum(axis=1)) for v in (strains, 1)]
            means = sums[0][1:] / sums[1][1:]
            # About a hinge's length. Over more, one layer would neck before the limit was met.
            strain = worst_window(shank.levels, means, grid.shank / 2)
            measure, limit = "mean plastic strain", grid.fracture_strain
            found.append(Criterion("screw", fastener.name, measure, strain, limit, "", index))
        if strength := self._axial_limit:
            pull = max(0.0, on_second(self.model, station, index, 2)) / fastener.share
            found.append(
                Criterion("screw", fastener.name, "pull-out force", pull, strength, "N", index)
            )
        if shank.thread is not None:
            contact = station.states[self.model.spans[index][1 + shank.thread]]
            # The side of the hole that stays longest on the thread.
            drawn, limit = float(max(0.0, -np.max(contact.drawn))), _PITCH * grid.diameter
            found.append(
                Criterion("screw", fastener.name, "thread slip", drawn, limit, "mm", index)
            )
        moved, limit = station.displacements[:, 0], grid.hole_elongation * grid.diameter
        for side in (0, 1):
            travel = abs(moved[shank.inside[side]].mean() - moved[shank.around[side]].mean())
            free = 0.0 if side == 0 and grid.type == "screw" else grid.clearance / 2
            place, travel = f"adherend {side + 1} at {fastener.name}", max(0.0, travel - free)
            found.append(Criterion("bearing", place, "hole elongation", travel, limit, "mm", index))
        return found

    def _yielding(self, station: Station) -> tuple[dict[str, float], float]:
        found: dict[str, float] = {}
        model, crushing = self.model, 0.0
        for member, part, state in zip(
            model.solids, model.solid_parts, station.states, strict=False
        ):
            law = member.block.material
            if isinstance(law, Plastic) and not isinstance(state, Break):
                trial = von_mises(np.concatenate(state.stresses))
                trial += 3 * law.shear * part.plastic_strains(state)
                ratio = float(trial.mean(axis=1).max()) / law.yield_stress
                if member.name.startswith(ZONE):
                    crushing = max(crushing, float(trial.max()) / (3 * law.shear))
                found[member.name] = max(ratio, found.get(member.name, 0.0))
        return found, crushing

    def _bond(self, station: Station) -> BondReading | None:
        layer, state = self.model.bond, station.states[-1]
        if layer is None or np.isinf(layer.law.strength):
            return None
        left = layer.areas * layer.law.integrity(state.reach) * state.reach
        worst = layer.cells[state.stretch.max(axis=1).argmax()]
        centre = self.model.points[worst, : self.model.dimension - 1].mean(axis=0).round(1)
        place = f"(x, y) = {place_text(centre)}" if len(centre) > 1 else f"x = {centre[0]:g}"
        return BondReading(
            float(state.stretch.max()),
            f"bond at {place}",
            max(0.0, float(1 - left.sum() / layer.areas.sum())),
            float(self.model.scale * layer.law.strength * left.sum()),
        )


def worst_window(levels: Floats, values: Floats, length: float) -> float:
    """The highest mean, over any stretch of `length`, of `values` that lie between `levels`."""
    length = min(length, levels[-1] - levels[0])
    sums = np.append(0, np.cumsum(values * np.diff(levels)))
    starts = np.append(levels, levels - length).clip(levels[0], levels[-1] - length)
    return float(
        (np.interp(starts + length, levels, sums) - np.interp(starts, levels, sums)).max() / length
    )

"""The closed forms of a lap joint, each with the reasons why it is outside its range."""

import math
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np

from pipeline.analyses.fastener_laws import predicted_stiffness
from pipeline.analyses.lap_joint.models.adherends import strip
from pipeline.analyses.lap_joint.prediction import stack
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.arrays import Floats
from pipeline.inputs.screws import TESTED_DIAMETER, Screw
from pipeline.joints import lap
from pipeline.joints.huth import Joining, huth_flexibility
from pipeline.joints.screw import StiffnessLaw
from pipeline.joints.shear_lag import ShearLag, solve_shear_lag

TITLES = {
    "volkersen": "Volkersen",
    "goland_reissner": "Goland-Reissner",
    "hart_smith": "Hart-Smith",
    "hybrid": "Bond and fasteners",
}
_PLACES = 201


@dataclass(frozen=True, eq=False)
class Theory:
    stresses: lap.BondStresses | None
    outside: list[str]
    more: dict[str, Any] = field(default_factory=dict)

    @property
    def values(self) -> dict[str, Any]:
        shear, peel, factor = vars(self.stresses).values() if self.stresses else [None] * 3
        return {
            "peak_shear": None if shear is None else float(np.abs(shear).max()),
            "peak_peel": None if peel is None else float(peel.max()),
            "moment_factor": factor,
            **self.more,
            "outside_range": self.outside,
        }


class ClosedForms:
    """For a `force` on the whole joint. The bond theories take the bond to carry all of it."""

    def __init__(self, config: LapJoint, force: float) -> None:
        self.config, self.load = config, force / (config.width * config.planes)
        self.strips = strip(config, 0), strip(config, 1)
        self.places = config.overlap * (1 - np.cos(np.linspace(0, np.pi, _PLACES))) / 2
        self.theories: dict[str, Theory] = {}
        if config.adhesive:
            bond = self._bond
            self.theories = self._single(bond) if config.lap == "single" else self._double(bond)
        self.theories["hybrid"] = self._hybrid()

    @property
    def values(self) -> dict[str, Any]:
        return {name: theory.values for name, theory in self.theories.items()}

    @property
    def warnings(self) -> list[str]:
        return [
            f"{TITLES[name]}: outside its range, since {'; '.join(theory.outside)}."
            for name, theory in self.theories.items()
            if theory.outside
        ]

    @property
    def equal(self) -> bool:
        first, second = self.strips
        return all(
            math.isclose(getattr(first, name), getattr(second, name), rel_tol=0.02)
            for name in ("thickness", "membrane", "plate")
        )

    def envelope(self) -> tuple[Floats, Floats]:
        """The greatest shear and peel of any theory at each place, with heat and fasteners.

        A single lap is taken as two of each adherend in turn. Fasteners do not relieve its bending.
        """
        bond, alone = self._bond, self._shear(self._lag(0.0))
        hybrid = self.theories["hybrid"].stresses
        shared = hybrid.shear if hybrid else alone
        if self.config.lap == "double":
            return np.abs(shared), lap.double_lap_peel(self.strips[1], bond, shared, self.places)
        shears, peels = [np.abs(alone)], []
        for one, theory in product(self.strips, (lap.goland_reissner, lap.hart_smith)):
            bent = theory(one, bond, self.load, self.places)
            heat = lap.bent_thermal_shear(one, bond, self._mismatch, self.places)
            assert bent.peel is not None
            shears.append(np.abs(bent.shear) + np.abs(heat))
            peels.append(bent.peel)
        return np.abs(shared) + np.max(shears, axis=0) - shears[0], np.max(peels, axis=0)

    @property
    def _bond(self) -> lap.Bond:
        config, use = self.config, self.config.bond_material()
        return lap.Bond(config.overlap, config.spacing, use.shear_modulus(), use.isotropic()[0])

    @property
    def _mismatch(self) -> float:
        first, second = self.strips
        return (first.expansion - second.expansion) * self.config.load.temperature_change

    @property
    def _layer(self) -> float:
        config = self.config
        return config.bond_material().shear_modulus() / config.spacing if config.adhesive else 0.0

    def _lag(self, row_stiffness: float) -> ShearLag:
        config, (first, second) = self.config, self.strips
        inner = config.planes / first.membrane
        return solve_shear_lag(
            np.array([0.0, *config.row_places, config.overlap]),
            self._layer,
            inner + 1 / second.membrane,
            self.load * inner + self._mismatch,
            fasteners=[0.0, *[row_stiffness] * len(config.row_places), 0.0],
            end_forces=(0.0, self.load),
        )

    def _shear(self, lag: ShearLag) -> Floats:
        return self._layer * lag.at(self.places)[0]

    def _common(self, bond: lap.Bond, shear: Floats) -> list[str]:
        config, peak = self.config, np.abs(shear).max()
        strength = config.bond.shear_strength if config.bond else None
        return _reasons(
            (config.fasteners is not None, "it leaves out the fasteners"),
            (bond.thickness > 0.1 * bond.overlap, "the bond is thicker than a tenth of its length"),
            (peak > 0.5 * bond.shear, f"the shear strain of {peak / bond.shear:.2g} is not small"),
            (peak > (strength or math.inf), "the bond is stressed beyond its strength"),
        )

    def _single(self, bond: lap.Bond) -> dict[str, Theory]:
        config, weaker = self.config, min(self.strips, key=lambda one: one.plate)
        span = math.sqrt(self.load / weaker.plate) * config.arm
        bending = _reasons(
            (not self.equal, "the adherends differ, and both are taken as the more flexible one"),
            (bool(config.load.temperature_change), "it leaves out the temperature"),
            (0 < span < 3, f"the grips are too near for this load (ξ·l = {span:.2g}, below 3)"),
        )
        ratio = bond.young * weaker.thickness**2 / (bond.thickness * weaker.membrane)
        stiff = f"the bond is stiff for these adherends (E_a·t/(E·h) = {ratio:.2g}, above 0.1)"
        classic = lap.goland_reissner(weaker, bond, self.load, self.places)
        later = lap.hart_smith(weaker, bond, self.load, self.places)
        shear = self._shear(self._lag(0.0))
        bent = classic.shear.max() > 1.1 * np.abs(shear).max()
        return {
            "volkersen": Theory(
                lap.BondStresses(shear),
                self._common(bond, shear)
                + _reasons((bent, "this single lap bends, which raises the peak shear")),
            ),
            "goland_reissner": Theory(
                classic,
                self._common(bond, classic.shear) + bending + _reasons((ratio > 0.1, stiff)),
            ),
            "hart_smith": Theory(later, self._common(bond, later.shear) + bending),
        }

    def _double(self, bond: lap.Bond) -> dict[str, Theory]:
        shear, outer = self._shear(self._lag(0.0)), self.strips[1]
        peel = lap.double_lap_peel(outer, bond, shear, self.places)
        short = bond.young * bond.overlap**4 < 4 * outer.plate * bond.thickness * math.pi**4
        outside = self._common(bond, shear)
        return {
            "volkersen": Theory(lap.BondStresses(shear), outside),
            "goland_reissner": Theory(None, ["it is for single laps"]),
            "hart_smith": Theory(
                lap.BondStresses(shear, peel),
                outside + _reasons((short, "the peel of the two ends overlaps")),
            ),
        }

    def _hybrid(self) -> Theory:
        """Parallel springs for the stiffness; shear lag, with stretching adherends, for forces."""
        config, grid = self.config, self.config.fasteners
        bond = config.planes * self._layer * config.overlap * config.width
        one, outside = fastener_stiffness(config) if grid else (0.0, [])
        total = bond + one * config.planes * (grid.count if grid else 0)
        lag = self._lag(one * grid.columns / config.width if grid else 0.0)
        more = {
            "stiffness": total,
            "line_stiffness": total / config.width,
            "bond_stiffness": bond,
            "fastener_stiffness": one if grid else None,
            "screw_share": 1 - bond / total,
            "fastener_forces": (config.planes * one * lag.slips[1:-1]).tolist(),
        }
        stresses = lap.BondStresses(self._shear(lag)) if grid and config.adhesive else None
        return Theory(stresses, outside, more)


def _reasons(*tests: tuple[bool, str]) -> list[str]:
    return [reason for holds, reason in tests if holds]


def fastener_stiffness(config: LapJoint) -> tuple[float, list[str]]:
    """Of one fastener in one shear plane, in N/mm, and why its law is outside its range."""
    grid, gap = config.fasteners, config.spacing
    assert grid is not None
    if grid.predicts("stiffness") and grid.flexibility is None:
        return StiffnessLaw(**dict(predicted_stiffness(stack(config)))).at(gap), []
    if not grid.uses_huth:
        default, (low, high) = grid.stiffness == Screw().stiffness, Screw().gap_range
        other = grid.diameter != TESTED_DIAMETER or grid.type != "screw" or grid.hole != "filled"
        return StiffnessLaw(**dict(grid.stiffness)).at(gap), _reasons(
            (default and other, "C_sc was tested on 2.5 mm screws in filled holes"),
            (default and not low <= gap <= high, f"C_sc was tested at {low:g} to {high:g} mm gaps"),
            (config.lap == "double", "C_sc is a law for single shear"),
        )
    first, second = strip(config, 0), strip(config, 1)
    composite = any(
        adherend.plies or adherend.damaged_zone or config.ply_materials(index)[0].given.orthotropic
        for index, adherend in enumerate(config.adherends)
    )
    joining: Joining = "bolted metal" if grid.type == "screw" else "riveted metal"
    flexibility = huth_flexibility(
        "bolted composite" if composite else joining,
        grid.diameter,
        config.fastener_material().isotropic()[0],
        (first.thickness, second.thickness),
        (first.membrane / first.thickness, second.membrane / second.thickness),
        config.planes,
    )
    return 1 / (flexibility * config.planes), _reasons(
        (gap > 0.1 * grid.diameter, "Huth's formula is for plates that touch"),
        (composite and grid.type == "rivet", "Huth gives no constants for rivets in laminates"),
        (grid.bore > 0 or grid.clearance > 0, "Huth's formula is for solid, tight fasteners"),
    )

"""A doubler's load cases, each by both theories."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.doubler.schema import Doubler
from pipeline.arrays import Floats
from pipeline.joints.doubler import DoubledPlate, Response
from pipeline.joints.doubler_peel import peel_response


@dataclass(frozen=True, eq=False)
class Case:
    """`bars` is by the paper's composite bars, and `peeling` with a bond that also stretches."""

    name: str
    tension: float
    moment: float
    places: Floats
    bars: Response
    peeling: Response

    @property
    def is_loaded(self) -> bool:
        return bool(self.tension or self.moment)

    def envelope(self, quantity: str) -> Floats:
        """The greatest magnitude at each place, over both theories and both faces."""
        both = [np.atleast_2d(getattr(theory, quantity)) for theory in (self.bars, self.peeling)]
        return np.abs(np.vstack(both)).max(axis=0)

    def peak(self, quantity: str) -> float:
        return float(self.envelope(quantity).max(initial=0.0))

    def bare_stress(self, thickness: float) -> float:
        """In a sheet with no doubler."""
        return abs(self.tension) / thickness + 6 * abs(self.moment) / thickness**2


def _places(config: Doubler, plate: DoubledPlate) -> Floats:
    """Close together at the ends, and on both sides of each row of rivets."""
    half = plate.length / 2
    worn = [half - config.wear.length / 2, half + config.wear.length / 2] if config.wear else []
    before = np.nextafter(plate.rivet_places, 0.0)
    graded = half * (1 - np.cos(np.linspace(0, np.pi, 401)))
    return np.unique([*graded, half, *worn, *before, *plate.rivet_places])


def solve_cases(config: Doubler, plate: DoubledPlate) -> list[Case]:
    load, places = config.load, _places(config, plate)
    peel_rate = config.bond_material.isotropic()[0] / config.adhesive.thickness

    def case(name: str, tension: float, moment: float, *, flat: bool) -> Case:
        bars = plate.response(places, tension, moment, flat=flat)
        peeling = peel_response(plate, peel_rate, places, tension, moment, flat=flat)
        return Case(name, tension, moment, places, bars, peeling)

    pulled = case("tension", load.tension, 0.0, flat=load.held_flat)
    bent = case("bending", 0.0, load.moment, flat=False)
    if not (load.together and pulled.is_loaded and bent.is_loaded):
        return [pulled, bent]
    sums = (pulled.bars + bent.bars, pulled.peeling + bent.peeling)
    return [pulled, bent, Case("combined", load.tension, load.moment, places, *sums)]

"""A doubler on a base sheet by the theory of composite bars (Koryagin, Builov and Velikanov).

All is for a unit of width. Both sheets share one deflection, and the bond carries only shear.
A positive moment stretches the doubler's side.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats
from pipeline.joints.shear_lag import solve_shear_lag


@dataclass(frozen=True)
class Sheet:
    young: float
    thickness: float

    @property
    def axial(self) -> float:
        return self.young * self.thickness

    @property
    def bending(self) -> float:
        return self.young * self.thickness**3 / 12


@dataclass(frozen=True, eq=False)
class Response:
    """At some places: `base` and `doubler` are (2, places) stresses, outer face then bonded face.

    `rivet_flows` is each row's force per width. Composite bars know no `peel`: it is zero there.
    """

    shear: Floats
    peel: Floats
    doubler_force: Floats
    base: Floats
    doubler: Floats
    rivet_flows: Floats

    def __add__(self, other: "Response") -> "Response":
        return Response(*(value + vars(other)[name] for name, value in vars(self).items()))


@dataclass(frozen=True)
class DoubledPlate:
    """`bond` is G/s in N/mm³, and `lever` the distance c between the sheets' mid-planes.

    Each row of rivets, at `rivet_places` from the doubler's start, has `rivet_rate` in N/mm².
    """

    base: Sheet
    doubler: Sheet
    length: float
    bond: float
    lever: float
    rivet_places: Sequence[float] = ()
    rivet_rate: float = 0.0

    @property
    def bending(self) -> float:
        """Of the two sheets with no bond."""
        return self.base.bending + self.doubler.bending

    def flexibility(self, *, flat: bool) -> float:
        """γ. A `flat` plate is kept from bending by what it is attached to."""
        rotation = 0.0 if flat else self.lever**2 / self.bending
        return 1 / self.base.axial + 1 / self.doubler.axial + rotation

    def decay(self, *, flat: bool) -> float:
        """α."""
        return math.sqrt(self.bond * self.flexibility(flat=flat))

    def mismatch(self, tension: float, moment: float) -> float:
        """Δ: the strain by which the base would outrun an unbonded doubler."""
        return tension / self.base.axial + self.lever * moment / self.bending

    @property
    def nodes(self) -> Floats:
        return np.unique([0.0, *self.rivet_places, self.length])

    def response(self, places: Floats, tension: float, moment: float, *, flat: bool) -> Response:
        nodes = self.nodes
        rates = self.rivet_rate * np.isin(nodes, self.rivet_places)
        flexibility, mismatch = self.flexibility(flat=flat), self.mismatch(tension, moment)
        lag = solve_shear_lag(nodes, self.bond, flexibility, mismatch, fasteners=rates)
        slip, force = lag.at(places)
        curvature = 0 * force if flat else (moment - force * self.lever) / self.bending
        faces = np.array([[-0.5], [0.5]]) * curvature
        return Response(
            self.bond * slip,
            0 * slip,
            force,
            (tension - force) / self.base.thickness + self.base.axial * faces,
            force / self.doubler.thickness - self.doubler.axial * faces,
            self.rivet_rate * lag.at(np.array(self.rivet_places, dtype=float))[0],
        )


def restoring_thickness(base: Sheet, young: float, least_thickness: float) -> float:
    """The doubler that gives a worn base the axial and the bending stiffness of a thicker one.

    Of the base's own material, that is the paper's least thickness − remaining thickness.
    """
    target = Sheet(base.young, least_thickness)
    for_tension = (target.axial - base.axial) / young
    if young <= base.young:
        return for_tension

    def shortfall(thickness: float) -> float:
        doubler, lever = Sheet(young, thickness), (base.thickness + thickness) / 2
        together = lever**2 / (1 / base.axial + 1 / doubler.axial)
        return target.bending - base.bending - doubler.bending - together

    if shortfall(for_tension) <= 0:
        return for_tension
    # By halving, since `check` comes here and would wait for SciPy.
    thin, thick = for_tension, least_thickness
    while thin < (middle := (thin + thick) / 2) < thick:
        thin, thick = (middle, thick) if shortfall(middle) > 0 else (thin, middle)
    return thick


def cure_time(times: Floats, strengths: Floats, required: float) -> float | None:
    """The time from which a strength table, read linearly, stays at `required` or above.

    The times rise. None if the last strength is too low; the first time if none is.
    """
    weak = np.flatnonzero(strengths < required)
    if not len(weak):
        return float(times[0])
    if weak[-1] == len(times) - 1:
        return None
    pair = slice(weak[-1], weak[-1] + 2)
    return float(np.interp(required, strengths[pair], times[pair]))

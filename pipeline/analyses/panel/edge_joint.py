"""The joint along one edge of a panel."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats
from pipeline.inputs.screws import Screw
from pipeline.joints.screw import StiffnessLaw, line_stiffness


@dataclass(frozen=True)
class EdgeJoint:
    """The gap is `gaps` at `gap_positions` from the edge's start, and linear between them.

    A bond that is lost has an `adhesive_modulus` of zero. A body names its `adhesive`.
    """

    name: str
    length: float
    width: float
    adhesive_modulus: float
    gap_positions: tuple[float, ...]
    gaps: tuple[float, ...]
    pitch: float | None
    screw_name: str | None
    screw: Screw
    adhesive_poisson: float | None = None
    adhesive: str = ""
    may_drill: bool = True

    def gap_at(self, positions: ArrayLike) -> Floats:
        return np.interp(np.asarray(positions, dtype=float), self.gap_positions, self.gaps)

    def screw_stiffness_at(self, positions: ArrayLike) -> Floats:
        """C_sc."""
        return self._one_screw(self.gap_at(positions))

    def _one_screw(self, gap: Any) -> Any:
        return np.asarray(StiffnessLaw(**vars(self.screw.stiffness)).at(gap))

    def stiffness_at(self, positions: ArrayLike) -> Floats:
        """C_l."""
        gap: Any = self.gap_at(positions)
        return np.asarray(
            line_stiffness(self._one_screw(gap), self.pitch, self.width, self.adhesive_modulus, gap)
        )

    @property
    def is_bonded(self) -> bool:
        return self.adhesive_modulus > 0

    @property
    def window(self) -> float:
        """The length over which force is summed: the pitch, or without screws the bond's width."""
        return self.pitch or min(self.width, self.length)

    @property
    def strain_per_force(self) -> float:
        """The bond's mean shear strain for each newton that it carries in a window."""
        return 1 / (self.window * self.width * self.adhesive_modulus) if self.is_bonded else 0.0

    @property
    def footprint(self) -> float:
        """The length over which a screw holds the parts that it joins.

        C_sc is measured between the parts, so it already holds their local give at the screw. A
        hold at one point would count that twice, and more so the finer the mesh.
        """
        return min(self.window, self.width)

    @cached_property
    def screw_positions(self) -> Floats:
        """At the pitch and centred. The row runs down the bond's middle, clear of the next row."""
        if self.pitch is None:
            return np.zeros(0)
        end = max(self.pitch / 2, self.width / 2 + self.screw.margin)
        count = max(1 + int((self.length - 2 * end) / self.pitch + 1e-9), 1)
        return self.length / 2 + self.pitch * (np.arange(count) - (count - 1) / 2)

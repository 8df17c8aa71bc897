"""The body's response to each basic load, and the cases that combine them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.analyses.body.models.duty import ConstantDuty, Duty, VariableDuty
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.schema.loads import CaseEntry
from pipeline.arrays import Floats


@dataclass(frozen=True)
class Response:
    """The first axis of each array runs over the basic loads.

    `displacements` is (loads, nodes, 6), `section_forces` (loads, elements, 2, 6), and
    `shear_flows[panel][edge]` (loads, edge nodes).
    """

    displacements: Floats
    section_forces: Floats
    shear_flows: list[list[Floats]]


def recover(model: BodyModel, displacements: Floats, internal_forces: Floats) -> Response:
    """`internal_forces` is K·u, shaped as the displacements."""
    return Response(
        displacements,
        model.frame.section_forces(displacements, model.loads.line),
        [[edge.shear_flow(internal_forces) for edge in skin.edges] for skin in model.skins],
    )


@dataclass(frozen=True)
class Case:
    """`steady` is a factor for each basic load. Each row of `swings` reverses on its own."""

    name: str
    entry: CaseEntry
    steady: Floats
    swings: Floats
    duty: Duty

    @property
    def is_fatigue(self) -> bool:
        return self.entry.mode == "fatigue"

    @property
    def crest(self) -> Floats:
        """The factors with every alternating load at its given sign."""
        return self.steady + self.swings.sum(axis=0)

    @cached_property
    def overload(self) -> "Case":
        """A fatigue case's largest cycle as a static case, whose swings still take either sign."""
        entry = self.entry.model_copy(update={"mode": "static"})
        return replace(self, entry=entry, swings=self.duty.largest_factor * self.swings)

    def largest(self, effects: Floats, scale: float = 1.0) -> Floats:
        """The size of what is checked of (loads, ...) effects, each at its own worst signs."""
        swinging = scale * np.abs(combine(self.swings, effects)).sum(axis=0)
        if self.is_fatigue and self.entry.amplitude == "alternating":
            return swinging
        return swinging + np.abs(combine(self.steady, effects))

    def worst_swing(self, effects: Floats) -> Floats:
        """The alternating factors that make one quantity largest, given it for each load."""
        return np.where(self.swings @ effects < 0, -1.0, 1.0) @ self.swings


def cases_of(model: BodyModel) -> list[Case]:
    config, spectra, cases = model.layout.config, model.layout.spectra, []
    for name, entry in config.cases.items():
        cycles = config.limits.cycles
        duty: Duty = (
            VariableDuty(spectra[name], cycles) if name in spectra else ConstantDuty(cycles)
        )
        factors = model.loads.factors(entry.alternating)
        swings = factors[None] if entry.phase == "together" else np.diag(factors)[factors != 0]
        cases.append(Case(name, entry, model.loads.factors(entry.loads), swings, duty))
    return cases


def combine(factors: Floats, per_load: Floats) -> Floats:
    if per_load.ndim <= 2:
        return factors @ per_load
    flat = factors @ per_load.reshape(len(per_load), -1)
    return flat.reshape(*factors.shape[:-1], *per_load.shape[1:])

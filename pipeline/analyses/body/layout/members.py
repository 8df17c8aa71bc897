"""The frame's members, one for each instance in the config."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.frame import MemberEntry
from pipeline.analyses.body.schema.places import instances
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath, ProblemCollector
from pipeline.fem.elements.axes import axes_from
from pipeline.inputs.materials import use_material
from pipeline.inputs.schema import lookup
from pipeline.inputs.sections import Circle, CircularTube, CrossSection
from pipeline.inputs.sections.outlines import outer_outline


@dataclass(frozen=True)
class Stock:
    """A cross-section in a material."""

    shape: CrossSection
    young: float
    poisson: float
    density: float
    yield_stress: float


@dataclass(frozen=True, eq=False)
class Member:
    """`group` is the name of the config entry that it is an instance of."""

    name: str
    group: str
    entry: MemberEntry
    start: Floats
    end: Floats
    up: Floats
    stock: Stock
    weld_category: float

    @property
    def key(self) -> KeyPath:
        return ("members", self.group)

    def reach(self, direction: Floats) -> float:
        """From the member's given line to the outside of its section, along a unit vector."""
        shape, span = self.stock.shape, self.end - self.start
        if isinstance(shape, Circle | CircularTube):
            extent = shape.diameter
        else:
            across = axes_from(span, np.cross(self.up, span))[1:] @ direction
            extent = 2 * float((outer_outline(shape) @ across).max())
        return float(extent / 2 + direction @ self.entry.offset)


def resolve_members(config: BodyConfig, problems: ProblemCollector) -> list[Member]:
    members = []
    for group, entry in config.members.items():
        key = ("members", group)
        with problems:
            stock = _stock(config, entry, key)
            category = entry.weld_category or config.frame.weld_category
            for instance in instances(group, entry, config.grid, key):
                if not instance.spanned_axes:
                    raise InputError.at(key, "has no length", "Give a span, as in x: A..B.")
                start, end = np.array(instance.start), np.array(instance.end)
                up = _up(entry, end - start, key)
                members.append(Member(instance.name, group, entry, start, end, up, stock, category))
    return members


def _stock(config: BodyConfig, entry: MemberEntry, key: KeyPath) -> Stock:
    shape = lookup(config.sections, entry.section, (*key, "section"), "section")
    named_at = (*key, "material") if entry.material else ("frame", "material")
    name = entry.material or config.frame.material
    material = use_material(config.materials, name, named_at, "a frame member")
    return Stock(
        shape, *material.isotropic(), material.require("density"), material.require("yield_stress")
    )


def _up(entry: MemberEntry, span: Floats, key: KeyPath) -> Floats:
    for up in [entry.up] if entry.up else [(0.0, 0.0, 1.0), (1.0, 0.0, 0.0)]:
        if np.linalg.norm(np.cross(up, span)) > 1e-3 * np.linalg.norm(up) * np.linalg.norm(span):
            return np.array(up)
    raise InputError.at((*key, "up"), "runs along the member", "Point it across the member.")

"""The body's panels, each with the joint of each of its four edges."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipeline.analyses.body.panel_schema import JointChanges, PanelEntry, PanelJoints
from pipeline.analyses.body.places import instances
from pipeline.analyses.body.rectangles import Rectangle
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.panel.parts import Layer, adhesive_modulus, check_pitch
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath, ProblemCollector, suggest
from pipeline.inputs.materials import use_material
from pipeline.inputs.schema import lookup
from pipeline.inputs.screws import Screw
from pipeline.joints.screw import StiffnessLaw, line_stiffness


@dataclass(frozen=True)
class EdgeJoint:
    """The gap is `gaps` at `gap_positions` from the edge's start, and linear between them."""

    name: str
    length: float
    width: float
    adhesive_modulus: float
    gap_positions: tuple[float, ...]
    gaps: tuple[float, ...]
    pitch: float | None
    screw_name: str | None
    screw: Screw

    def gap_at(self, positions: ArrayLike) -> Floats:
        return np.interp(np.asarray(positions, dtype=float), self.gap_positions, self.gaps)

    def stiffness_at(self, positions: ArrayLike) -> Floats:
        """C_l."""
        gap: Any = self.gap_at(positions)
        one_screw = StiffnessLaw(**vars(self.screw.stiffness)).at(gap)
        return np.asarray(
            line_stiffness(one_screw, self.pitch, self.width, self.adhesive_modulus, gap)
        )

    @property
    def window(self) -> float:
        """The length over which force is summed: the pitch, or without screws the bond's width."""
        return self.pitch or min(self.width, self.length)

    @property
    def screw_positions(self) -> Floats:
        """At the pitch and centred. The row runs down the bond's middle, clear of the next row."""
        if self.pitch is None:
            return np.zeros(0)
        end = max(self.pitch / 2, self.width / 2 + self.screw.margin)
        count = max(1 + int((self.length - 2 * end) / self.pitch + 1e-9), 1)
        return self.length / 2 + self.pitch * (np.arange(count) - (count - 1) / 2)


@dataclass(frozen=True)
class Sandwich:
    """`young` and `poisson` are the faces'; `mass_per_area` is in kg/mm²."""

    faces: Layer
    core: Layer
    young: float
    poisson: float
    mass_per_area: float


@dataclass(frozen=True, eq=False)
class Panel:
    """`joints` follow the order of the rectangle's edges."""

    name: str
    group: str
    rectangle: Rectangle
    sandwich: Sandwich
    joints: tuple[EdgeJoint, ...]

    @property
    def key(self) -> KeyPath:
        return ("panels", self.group)

    @property
    def area(self) -> float:
        return self.rectangle.size[0] * self.rectangle.size[1]


def resolve_panels(config: BodyConfig, problems: ProblemCollector) -> list[Panel]:
    panels, names = [], list(config.panels)
    earlier_problems = len(problems.problems)
    for group, entry in config.panels.items():
        key: KeyPath = ("panels", group)
        with problems:
            sandwich = _sandwich(config, entry, key)
            for name, rectangle in _rectangles(config, group, entry):
                names.append(name)
                levels: list[tuple[KeyPath, PanelJoints]] = [(key, entry)]
                levels += [
                    (("joints", named), config.joints[named])
                    for named in dict.fromkeys([group, name])
                    if named in config.joints
                ]
                joints = tuple(_joints(config, rectangle, levels))
                panels.append(Panel(name, group, rectangle, sandwich, joints))
    if len(problems.problems) == earlier_problems:
        for name in config.joints.keys() - names:
            problems.add(("joints", name), f"there is no panel '{name}'", suggest(name, names))
    return panels


def _rectangles(config: BodyConfig, group: str, entry: PanelEntry) -> list[tuple[str, Rectangle]]:
    key = ("panels", group)
    if entry.corners:
        corners = [config.grid.point(corner, (*key, "corners")) for corner in entry.corners]
        return [(group, Rectangle.through(np.array(corners), (*key, "corners")))]
    found = instances(group, entry, config.grid, key)
    return [(instance.name, Rectangle.spanning(instance, key)) for instance in found]


def _sandwich(config: BodyConfig, entry: PanelEntry, key: KeyPath) -> Sandwich:
    layers, materials = [], []
    for part, role in (("faces", "a face"), ("core", "a core")):
        layer = getattr(entry, part) or getattr(config, part)
        if layer is None:
            raise InputError.at((part,), "is missing", "Panels need it: give material, thickness.")
        named_at = (*key, part, "material") if getattr(entry, part) else (part, "material")
        layers.append(layer)
        materials.append(use_material(config.materials, layer.material, named_at, role))
    (faces, core), (face_material, core_material) = layers, materials
    mass = 2 * faces.thickness * face_material.require("density")
    mass += core.thickness * core_material.require("density")
    return Sandwich(faces, core, *face_material.isotropic(), mass * 1e-9)


def _joints(
    config: BodyConfig, rectangle: Rectangle, levels: list[tuple[KeyPath, PanelJoints]]
) -> Iterator[EdgeJoint]:
    for key, level in levels:
        for absent in level.edges.keys() - rectangle.edge_names:
            remedy = f"Its edges are {', '.join(rectangle.edge_names)}."
            raise InputError.at((*key, "edges", absent), "this panel has no such edge", remedy)
    for index, edge in enumerate(rectangle.edge_names):
        sources: list[tuple[KeyPath, JointChanges]] = [(("joint",), config.joint)]
        for key, level in levels:
            sources.append((key, level))
            sources += [((*key, "edges", edge), own) for n, own in level.edges.items() if n == edge]
        yield _joint(config, edge, rectangle.size[index // 2], sources)


def _joint(
    config: BodyConfig, edge: str, length: float, sources: list[tuple[KeyPath, JointChanges]]
) -> EdgeJoint:
    # A survey's gaps come later; an edge that it misses as well is refused then.
    values: dict[str, Any] = {"screw": None} | ({"gap": []} if config.survey else {})
    keys = {}
    for key, source in sources:
        for name, value in source.changes.items():
            values[name], keys[name] = value, (*key, name)
    for name in sorted(JointChanges.model_fields.keys() - values.keys()):
        remedy = f"Give it under 'joint' or here{'; null means no screws' * (name == 'pitch')}."
        raise InputError.at(sources[1][0], f"its joints have no {name}", remedy)
    named = values["screw"]
    screw = config.screw if named is None else lookup(config.screws, named, keys["screw"], "screw")
    check_pitch(values["pitch"], screw.diameter, length, keys["pitch"])
    return EdgeJoint(
        name=edge,
        length=length,
        width=values["width"],
        adhesive_modulus=adhesive_modulus(config.materials, values["adhesive"], keys["adhesive"]),
        gap_positions=tuple(np.linspace(0, length, len(values["gap"])).tolist()),
        gaps=tuple(values["gap"]),
        pitch=values["pitch"],
        screw_name=named,
        screw=screw,
    )

"""The body's panels, each with the joint of each of its four edges."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.analyses.body.layout.rectangles import Rectangle
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.panels import JointChanges, PanelEntry, PanelJoints
from pipeline.analyses.body.schema.places import instances
from pipeline.analyses.panel.construction import Construction, Core
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.panel.parts import (
    Layer,
    adhesive_modulus,
    adhesive_poisson,
    check_pitch,
    check_proportions,
)
from pipeline.errors import InputError, KeyPath, ProblemCollector, suggest
from pipeline.inputs.materials import use_material
from pipeline.inputs.schema import lookup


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


def construction_of(config: BodyConfig, panel: Panel) -> Construction:
    """For the models that have a core, which then needs its moduli."""
    sandwich = panel.sandwich
    core = Core.of(config.materials, sandwich.core, ("core", "material"))
    faces = sandwich.young, sandwich.poisson, sandwich.faces.thickness
    return Construction(panel.rectangle.size, *faces, core, panel.joints)


def resolve_panels(config: BodyConfig, problems: ProblemCollector) -> list[Panel]:
    panels, names = [], list(config.panels)
    earlier_problems = len(problems.problems)
    for group, entry in config.panels.items():
        key: KeyPath = ("panels", group)
        with problems:
            sandwich = _sandwich(config, entry, key)
            for name, rectangle in _rectangles(config, group, entry):
                names.append(name)
                check_proportions(rectangle.size, key)
                levels: list[tuple[KeyPath, PanelJoints]] = [(key, entry)]
                levels += [
                    (("joints", named), config.joints[named])
                    for named in dict.fromkeys([group, name])
                    if named in config.joints
                ]
                joints = tuple(_joints(config, rectangle, levels))
                if sum(joint.is_bonded or joint.pitch is not None for joint in joints) < 2:
                    message = f"'{name}' has neither bond nor screws on three edges or more"
                    raise InputError.at(key, message, "Give it screws, or remove the panel.")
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
    values: dict[str, Any] = {"screw": None, "bond_lost": False} | (
        {"gap": []} if config.survey else {}
    )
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
    adhesive = config.materials, values["adhesive"], keys["adhesive"]
    modulus = adhesive_modulus(*adhesive)
    is_solid = config.equivalence.model == "detailed" or config.submodels
    return EdgeJoint(
        name=edge,
        length=length,
        width=values["width"],
        adhesive_modulus=0.0 if values["bond_lost"] else modulus,
        gap_positions=tuple(np.linspace(0, length, len(values["gap"])).tolist()),
        gaps=tuple(values["gap"]),
        pitch=values["pitch"],
        screw_name=named,
        screw=screw,
        adhesive_poisson=adhesive_poisson(*adhesive) if is_solid else None,
    )

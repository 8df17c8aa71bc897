"""The joint of one line, from the levels of the config that speak of it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pipeline.analyses.body.layout.panels.lines import Line
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.panels import JointChanges, PanelJoints
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.panel.parts import adhesive_poisson, check_pitch
from pipeline.errors import InputError, KeyPath
from pipeline.inputs.materials import use_material
from pipeline.inputs.schema import lookup

Levels = Sequence[tuple[KeyPath, PanelJoints]]
# For each of a joint's keys, where the config gave the value that counts.
Sources = Mapping[str, KeyPath]

_RUBBER_POISSON = 0.49
_END_LENGTH = 150.0  # mm


def changes_for(
    levels: Levels, aliases: Sequence[Sequence[str]]
) -> list[tuple[KeyPath, JointChanges]]:
    """What applies to a line, the last winning. It has its `aliases` at each level."""
    found: list[tuple[KeyPath, JointChanges]] = []
    for (key, level), names in zip(levels, aliases, strict=True):
        found.append((key, level))
        found += [
            ((*key, "edges", name), level.edges[name]) for name in names if name in level.edges
        ]
    return found


def is_free(changes: Sequence[tuple[KeyPath, JointChanges]]) -> bool:
    given = [getattr(each, "free", None) for _, each in changes]
    return next((free for free in reversed(given) if free is not None), False)


def resolve_joint(
    config: BodyConfig, line: Line, changes: Sequence[tuple[KeyPath, JointChanges]]
) -> tuple[EdgeJoint, Sources]:
    # A survey's gaps come later; a line that it misses as well is refused then.
    values: dict[str, Any] = {"screw": None, "bond_lost": False, "drill": True}
    values |= {"gap": []} if config.survey else {}
    keys = {}
    for key, source in [(("joint",), config.joint), *changes]:
        for name, value in source.changes.items():
            values[name], keys[name] = value, (*key, name)
    if not values["drill"]:
        values["pitch"], keys["pitch"] = None, keys["drill"]
    for name in sorted({"adhesive", "gap", "pitch", "width"} - values.keys()):
        remedy = f"Give it under 'joint' or here{'; null means no screws' * (name == 'pitch')}."
        raise InputError.at(changes[0][0], f"its joints have no {name}", remedy)
    named = values["screw"]
    screw = config.screw if named is None else lookup(config.screws, named, keys["screw"], "screw")
    check_pitch(values["pitch"], screw.diameter, line.length, keys["pitch"])
    modulus, poisson = _elasticity(config, values["adhesive"], keys["adhesive"])
    joint = EdgeJoint(
        name=line.name,
        length=line.length,
        width=values["width"],
        adhesive_modulus=0.0 if values["bond_lost"] else modulus,
        gap_positions=tuple(np.linspace(0, line.length, len(values["gap"])).tolist()),
        gaps=tuple(values["gap"]),
        pitch=values["pitch"],
        screw_name=named,
        screw=screw,
        adhesive_poisson=poisson,
        adhesive=values["adhesive"],
        may_drill=values["drill"],
        end_pitch=values.get("end_pitch") if values["pitch"] else None,
        end_length=values.get("end_length", _END_LENGTH),
        clear=tuple(values.get("clear", ())),
        is_locked=values.get("locked", False),
    )
    _check_row(joint, keys)
    return joint, keys


def _check_row(joint: EdgeJoint, keys: Sources) -> None:
    if joint.pitch and joint.end_pitch:
        check_pitch(joint.end_pitch, joint.screw.diameter, joint.length, keys["end_pitch"])
        if joint.end_pitch >= joint.pitch:
            message = f"is no closer than the pitch of {joint.pitch:g} mm"
            raise InputError.at(keys["end_pitch"], message, "Shorten it, or write null.")
        if joint.end_length < joint.end_pitch:
            message = f"is longer than the end_length of {joint.end_length:g} mm"
            raise InputError.at(keys["end_pitch"], message, "Give a longer end_length.")
    for start, end in joint.clear:
        if not (start < end and start < joint.length and end > 0):
            message = f"{start:g} to {end:g} is no stretch of the {joint.length:g} mm line"
            remedy = "Give [from, to], from the line's rear, right or lower end."
            raise InputError.at(keys["clear"], message, remedy)
    if joint.pitch and not len(joint.screw_positions):
        raise InputError.at(keys["clear"], "leaves no screw on its line", "Write pitch: null.")


def _elasticity(config: BodyConfig, name: str, key: KeyPath) -> tuple[float, float]:
    """An adhesive's shear modulus and Poisson's ratio. A shear modulus alone is a rubber's."""
    use = use_material(config.materials, name, key, "an adhesive")
    given = use.given
    if given.shear_range and given.shear is None and given.young is None:
        modulus = float(np.sqrt(np.prod(given.shear_range)))
    else:
        modulus = use.shear_modulus()
    if given.poisson is not None:
        return modulus, given.poisson
    if config.equivalence.model == "detailed" or config.submodels:
        return modulus, adhesive_poisson(config.materials, name, key)
    implied = given.young / (2 * modulus) - 1 if given.young else _RUBBER_POISSON
    return modulus, implied if 0 <= implied < 0.5 else _RUBBER_POISSON

"""From a config's fastener and materials to its predicted laws."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from pipeline.errors import InputError, KeyPath, Problem
from pipeline.inputs.data_sheet import DataSheet
from pipeline.inputs.materials import LAW_KEYS, Material, MaterialUse, use_material
from pipeline.inputs.screws import TESTED_DIAMETER, Screw, ScrewStiffness
from pipeline.joints.predicted.laws import Strengths, strengths
from pipeline.joints.predicted.parts import Family, Fitted, Layer, Shank, Stack
from pipeline.joints.predicted.stiffness import stiffness_law

Plies = Sequence[tuple[str, float]]

_ROLE = "a layer that a predicted fastener joins"
_WOOD = re.compile(r"wood|osb|timber|фанер|дерев")
_LAMINATE = re.compile(r"frp|grp|laminate|glass|carbon|пластик")
# After AISI S100: steel is ductile from this ratio of its tensile strength to its yield stress.
_DUCTILE, _BRITTLE_STEEL = 1.08, 550.0
_TESTED_FACE = 3.0


@dataclass(frozen=True)
class PredictedScrew:
    """`screw` has its laws filled in with design values. `strengths` has the means too,
    unless nothing was left to predict.
    """

    screw: Screw
    strengths: Strengths | None
    warnings: tuple[str, ...]


def predicted_screw(
    screw: Screw,
    materials: Mapping[str, Material],
    under_head: Plies,
    threaded: Plies,
    gap: float,
    key: KeyPath,
) -> PredictedScrew:
    """Each layer is (material, thickness) pairs. `key` is the screw's, for errors.

    The stiffness law holds for any gap, and the strength for gaps up to `gap`.
    """
    pulls = screw.pull_out_strength and screw.pull_through_strength
    scales = screw.scale_fatigue and screw.predicts("fatigue")
    if pulls and not (scales or screw.predicts("stiffness") or screw.predicts("static_strength")):
        return PredictedScrew(screw, None, ())
    layers = layer_of(materials, under_head), layer_of(materials, threaded)
    stack = Stack(shank_of(screw, materials, key), *layers, screw.hole == "filled")
    return _predicted(screw, stack, gap)


@lru_cache(maxsize=4096)
def _predicted(screw: Screw, stack: Stack, gap: float) -> PredictedScrew:
    found = strengths(stack, gap)
    laws = {
        "stiffness": predicted_stiffness(stack),
        "static_strength": found.design,
        "pull_out_strength": screw.pull_out_strength or found.pull_out,
        "pull_through_strength": screw.pull_through_strength or found.pull_through,
    }
    update = {k: v for k, v in laws.items() if screw.predicts(k) or k not in screw.tested_laws}
    warnings = evidence_warnings(stack, found) if update.keys() & screw.tested_laws else []
    if screw.scale_fatigue and screw.predicts("fatigue"):
        tested = Screw()
        bearing = screw.diameter * stack.upper.thickness / (TESTED_DIAMETER * _TESTED_FACE)
        static = found.design if "static_strength" in update else screw.static_strength
        scale = min(bearing, static / tested.static_strength)
        rate = tested.fatigue.coefficient / scale**tested.fatigue.exponent
        update["fatigue"] = tested.fatigue.model_copy(update={"coefficient": rate})
        if screw.predicts("plain_endurance_load"):
            update["plain_endurance_load"] = scale * tested.plain_endurance_load
        warnings.append(
            f"The fatigue law of the {screw.diameter:g} mm {screw.type} is that of the tested "
            f"{TESTED_DIAMETER:g} mm screw, scaled by its bearing area or its static strength, "
            "whichever gives less. No test supports that: confirm it by a fatigue test."
        )
    return PredictedScrew(screw.model_copy(update=update), found, tuple(warnings))


@lru_cache(maxsize=256)
def predicted_stiffness(stack: Stack) -> ScrewStiffness:
    return ScrewStiffness(**vars(stiffness_law(stack, ScrewStiffness().load, Fitted())))


def evidence_warnings(stack: Stack, found: Strengths) -> list[str]:
    if not found.outside:
        return []
    *others, last = found.outside
    untested = f"{', '.join(others)} or {last}" if others else last
    name = f"{stack.shank.diameter:g} mm {'screw' if stack.shank.threaded else 'rivet'}"
    return [
        f"The predicted laws of the {name} through {stack.upper.family} into "
        f"{stack.lower.family} are outside their evidence, which has no strength test of "
        f"{untested}. The design strength is at most half the best estimate; "
        "confirm it by a test."
    ]


def shank_of(sheet: DataSheet, materials: Mapping[str, Material], key: KeyPath) -> Shank:
    if faults := sheet.size_faults():
        raise InputError(*(Problem(text, remedy, (*key, name)) for name, text, remedy in faults))
    sizes = sheet.diameter, sheet.shank, sheet.head_width, sheet.bore
    shank = Shank(sheet.type == "screw", *sizes, shear=sheet.breaking_shear)
    if sheet.material is None:
        if not shank.threaded:
            raise InputError.at((*key, "material"), "is needed to predict a rivet", "Add it.")
        return shank
    use = use_material(materials, sheet.material, (*key, "material"), "a fastener", ["hardening"])
    young = use.given.young or use.isotropic()[0]
    if sheet.breaking_shear:
        return replace(shank, young=young)
    return replace(shank, young=young, strength=tensile_strength(use))


def tensile_strength(use: MaterialUse) -> float:
    """Without `ultimate_stress`: where the true curve necks, or else the yield stress."""
    given = use.given
    if given.ultimate_stress is None and given.yield_stress is not None:
        curve = [(0.0, given.yield_stress), *(given.hardening or ())]
        return max(stress * math.exp(-strain) for strain, stress in curve)
    if given.ultimate_stress is None and given.orthotropic and given.orthotropic.strength:
        return min(given.orthotropic.strength[:4])
    return use.require("ultimate_stress")


def layer_of(
    materials: Mapping[str, Material],
    plies: Plies,
    tensile: float | None = None,
    bearing: float | None = None,
) -> Layer:
    """Plies count by their thickness. `tensile` and `bearing` are the whole layer's, if known."""
    uses = [use_material(materials, name, ("materials",), _ROLE, LAW_KEYS) for name, _ in plies]
    depths = [thickness for _, thickness in plies]

    def mean(values: Sequence[float]) -> float:
        return sum(a * b for a, b in zip(values, depths, strict=True)) / sum(depths)

    bearings = [use.given.bearing_strength or 0.0 for use in uses]
    bearing = bearing or (mean(bearings) if all(bearings) else None)
    young = mean([_young(use) for use in uses])
    strength = tensile or mean([tensile_strength(use) for use in uses])
    families = {_family(use, strength) for use in uses}
    yields = uses[0].given.yield_stress
    ductile = strength >= _DUCTILE * yields if yields else strength < _BRITTLE_STEEL
    family = families.pop() if len(families) == 1 else "laminate"
    return Layer(family, sum(depths), young, strength, ductile, bearing)


def _young(use: MaterialUse) -> float:
    given = use.given
    if given.orthotropic:
        return sum(given.orthotropic.young[:2]) / 2
    return given.young or use.isotropic()[0]


def _family(use: MaterialUse, strength: float) -> Family:
    given, name, young = use.given, use.name.casefold(), _young(use)
    if given.family:
        return given.family
    if _LAMINATE.search(name):
        return "laminate"
    if given.orthotropic is None and young >= 40_000 and (given.yield_stress or young >= 65_000):
        return "metal"
    weak = young <= 13_000 and strength <= 70 and (given.density or 0.0) < 1000
    return "wood" if weak or _WOOD.search(name) else "laminate"

"""Material values that are valid but hard to believe: most are in the wrong unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.errors import KeyPath
from pipeline.inputs.materials import Material

Range = tuple[float, float]


@dataclass(frozen=True)
class _Family:
    """Generous ranges for the materials whose name starts a word as `pattern` does."""

    what: str
    pattern: str
    young: Range
    density: Range
    yield_stress: Range = (0.0, 6000.0)


_FAMILIES = (
    _Family("steel", r"steel|stahl|stal\b|стал|s\d{3}\b", (1.5e5, 2.4e5), (7e3, 9e3), (100, 2500)),
    _Family("aluminium", r"alumin|alu\b|алюмин|дюрал", (5.5e4, 9e4), (2400, 3100), (15, 800)),
    _Family("a laminate", r"[gc]frp|grp\b|стеклопласт|углепласт", (1e3, 7e5), (900, 2600)),
)
# Diamond is the stiffest solid, osmium the densest, and the lightest foams weigh about 10 kg/m³.
_ANY = _Family("a material", "", (0.0, 1.3e6), (5.0, 23e3))
_LARGEST_EXPANSION = 1e-3
_NOT_THE_METAL = re.compile("foam|honeycomb|core|adhesive|glue|bond|пен|сот|клей")


def material_doubts(name: str, material: Material) -> Iterator[tuple[KeyPath, str]]:
    """The key of each doubtful value, and why."""
    key, words = ("materials", name), name.casefold().replace("_", " ")
    named = (family for family in _FAMILIES if re.search(rf"\b(?:{family.pattern})", words))
    family = _ANY if _NOT_THE_METAL.search(words) else next(named, _ANY)
    along_fibres = max(material.orthotropic.young) if material.orthotropic else None
    for attribute, value, (low, high), unit in (
        ("young", material.young, family.young, "MPa"),
        ("orthotropic", along_fibres, family.young, "MPa"),
        ("shear", material.shear, (0.0, family.young[1] / 2), "MPa"),
        ("density", material.density, family.density, "kg/m³"),
        ("yield_stress", material.yield_stress, family.yield_stress, "MPa"),
    ):
        if value and not low <= value <= high:
            usual = f"{low:.0f} to {high:.0f}" if low else f"up to {high:.0f}"
            doubt = f"{value:g} {unit} is implausible for {family.what} ({usual} {unit})"
            yield (*key, attribute), f"{doubt}. Check the unit: a bare number is in {unit}."
    if family is _ANY and material.young:
        strength, density = material.yield_stress or 0.0, material.density or 0.0
        if strength > material.young / 2 or (density > 2500 and material.young < 500):
            doubt = f"{material.young:g} MPa is implausibly low beside its strength or density"
            yield (*key, "young"), f"{doubt}. If you mean GPa, write '{material.young:g} GPa'."
    if abs(material.expansion or 0.0) > _LARGEST_EXPANSION:
        yield (*key, "expansion"), f"{material.expansion:g} 1/K is implausible: steel's is 12e-6."

"""The units of a file that is imported, and doubts about them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.analyses.model.schema import MILLIMETRES_IN, NEWTONS_IN, TONNES_IN
from pipeline.errors import InputError, Problem
from pipeline.importing.stated import Keys
from pipeline.mesh.fittings import Units

_SPELLINGS = {"si": "m", "inch": "in", "tonne": "t", "tonnes": "t", "ton": "t", "lbm": "lb"}
_TABLES = (MILLIMETRES_IN, NEWTONS_IN, TONNES_IN)


@dataclass(frozen=True)
class NamedUnits:
    length: str = "mm"
    force: str = "N"
    mass: str = "t"

    def __str__(self) -> str:
        return f"{self.length},{self.force},{self.mass}"

    @property
    def factors(self) -> Units:
        return Units(MILLIMETRES_IN[self.length], NEWTONS_IN[self.force], TONNES_IN[self.mass])


def parse_units(text: str) -> NamedUnits:
    """A length alone brings the force and the mass that are usual with it."""
    found: dict[int, str] = {}
    remedy = "Give a length, a force and a mass, as in mm,N,t or m,N,kg, from: " + "; ".join(
        ", ".join(table) for table in _TABLES
    )
    for written in re.findall(r"[^\s,;/_-]+", text):
        word = _SPELLINGS.get(written.lower(), written)
        known = [(kind, name) for kind, table in enumerate(_TABLES) for name in table]
        matches = [pair for pair in known if pair[1] == word] or [
            pair for pair in known if pair[1].lower() == word.lower()
        ]
        if word not in ("s", "ms") and (len(matches) != 1 or matches[0][0] in found):
            raise InputError(
                Problem(f"--units: '{written}' is no unit, or a second one", f"{remedy}.")
            )
        found.update(matches)
    if 0 not in found:
        raise InputError(Problem("--units names no length", f"{remedy}."))
    force = found.get(1, "lbf" if found[0] in ("in", "ft") else "N")
    tonnes = NEWTONS_IN[force] / MILLIMETRES_IN[found[0]] * (1e-6 if "ms" in text else 1.0)
    suiting = [name for name, value in TONNES_IN.items() if abs(value / tonnes - 1) < 1e-9]
    if 2 not in found and not suiting:
        raise InputError(Problem("--units names no mass", f"{remedy}."))
    return NamedUnits(found[0], force, found.get(2) or suiting[0])


def unit_doubts(units: NamedUnits, size: float, materials: Keys, least: float) -> Iterator[str]:
    """`size` is the whole's in mm, and `least` the smallest that is likely."""
    start = f"Check --units, which is {units}:"
    if not least <= size <= 200_000:
        guess = "m,N,kg or in,lbf,slinch" if size < least else "mm,N,t"
        yield f"{start} the structure is {size:.4g} mm across. It may be in {guess}."
    moduli = [
        max(keys.get("orthotropic", {}).get("young", [keys.get("young", 0)]))
        for keys in materials.values()
    ]
    if moduli and not 500 <= (young := max(moduli)) <= 1.2e6:
        guess = (
            "m,N,kg" if young > 1e9 else "in,lbf,slinch" if young > 1e6 else "mm,kN,kg or mm,N,t"
        )
        yield f"{start} the largest modulus is {young:.4g} MPa. It may be in {guess}."
    density = max((keys.get("density", 0) for keys in materials.values()), default=0)
    if density and not 20 <= density <= 25_000:
        yield f"{start} the heaviest material has a density of {density:.4g} kg/m³."

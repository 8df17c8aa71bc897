"""Screws, cores, laminates and adhesives by name. Each value has its source, or is assumed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel

from pipeline.errors import KeyPath, dotted, suggest
from pipeline.inputs.schema import Config


@dataclass(frozen=True)
class Entry:
    source: str
    sourced: Mapping[str, Any]
    assumed: Mapping[str, Any] = field(default_factory=dict)

    @property
    def values(self) -> dict[str, Any]:
        return {**self.sourced, **self.assumed}


def _screw(diameter: float, head: float, core: float, *, known_core: bool = True) -> Entry:
    sizes, inner = {"diameter": diameter, "head_diameter": head}, {"core_diameter": core}
    source = "makers' tables of pan-head tapping screws"
    return Entry(source, sizes | inner) if known_core else Entry(source, sizes, inner)


def _adhesive(
    young: float, tensile: float, shear: float, toughness: tuple[float, float], poisson: float
) -> Entry:
    return Entry(
        "Viana et al., Frattura ed Integrità Strutturale 48 (2019)",
        {"young": young, "ultimate_stress": tensile, "shear_strength": shear}
        | {"toughness": toughness},
        {"poisson": poisson},
    )


def _elastic_adhesive(tensile: float, shear: float) -> Entry:
    strengths = {"ultimate_stress": tensile, "shear_strength": shear}
    return Entry("Sika's data sheet", strengths, {"shear": 0.7, "poisson": 0.49})


def _foam(young: float, shear: float, strength: float, density: float) -> Entry:
    values = {"young": young, "shear": shear, "shear_strength": strength, "density": density}
    return Entry("Diab's data sheet, as quoted by others; the density is the grade's", values)


FASTENERS = {
    "ST2.9": _screw(2.9, 5.6, 2.18, known_core=False),
    "ST3.5": _screw(3.5, 6.9, 2.64, known_core=False),
    "ST4.2": _screw(4.2, 8.2, 3.03),
    "ST4.8": _screw(4.8, 9.5, 3.51),
    "ST5.5": _screw(5.5, 10.8, 4.08),
    "ST6.3": _screw(6.3, 12.5, 4.79),
}
MATERIALS = {
    "Araldite AV138": _adhesive(4890, 39.45, 30.2, (0.20, 0.38), 0.35),
    "Araldite 2015": _adhesive(1850, 21.63, 17.9, (0.43, 4.70), 0.33),
    "SikaForce 7752": _adhesive(490, 11.48, 10.17, (2.36, 5.41), 0.3),
    "Sikaflex-252": _elastic_adhesive(3, 2.5),
    "Sikaflex-265": _elastic_adhesive(6, 4.5),
    "Divinycell H80": _foam(90, 27, 1.15, 80),
    "Divinycell H100": _foam(135, 35, 1.6, 100),
}
_ELASTIC = ("young", "shear", "poisson")


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def filled_from(entries: Mapping[str, Entry], data: Any) -> Any:
    """A section's keys, with those of its `catalogue` entry under them."""
    if not isinstance(data, dict) or data.get("catalogue") is None:
        return data
    asked = str(data["catalogue"])
    name = next((name for name in entries if _plain(name) == _plain(asked)), None)
    if name is None:
        raise ValueError(f"'{asked}' is not in the catalogue. {suggest(asked, entries)}")
    entry = entries[name]
    values = entry.values
    # Two elastic constants fix the third, so a user's own displace those of the entry.
    own = [key for key in _ELASTIC if data.get(key) is not None]
    others = [key for key in _ELASTIC[::-1] if key in values and key not in own]
    for key in others[max(0, 2 - len(own)) :]:
        del values[key]
    kept = [key for key in entry.sourced if key in values and key not in data]
    source = f"{', '.join(kept)}: {entry.source}" if kept else None
    return values | {"source": source} | data | {"catalogue": name}


def assumed_keys(config: Config) -> list[str]:
    """Those that the config lists, and those whose values are the catalogue's assumptions."""
    return [*config.assumptions, *map(dotted, _assumed(config, ()))]


def _assumed(value: Any, key: KeyPath) -> Iterator[KeyPath]:
    if isinstance(value, BaseModel):
        if entry := (FASTENERS | MATERIALS).get(getattr(value, "catalogue", None) or ""):
            yield from ((*key, k) for k, v in entry.assumed.items() if getattr(value, k) == v)
        value = dict(value)
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _assumed(item, (*key, name))

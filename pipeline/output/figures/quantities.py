"""The numbers on a mesh that can colour it, with their units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats
from pipeline.results import SECTION_ARRAYS, FieldSet

_COMPONENTS = {3: ("x", "y", "z"), 6: ("xx", "yy", "zz", "xy", "yz", "zx")}
_UNITS = (
    (r"\w*displacement|deflection|slip_[xy]", "mm"),
    ("rotation", "rad"),
    (r"\w*stress\w*|\w*von_mises|adhesive_shear\w*", "MPa"),
    (r"\w*shear_flow", "N/mm"),
    (r"\w*_force", "N"),
)
_SHOWN_FIRST = ("utilisation", "von_mises", "adhesive_shear", "amplitude")


@dataclass(frozen=True)
class Quantity:
    """One number for each node, or else for each cell. NaN where it does not apply."""

    name: str
    unit: str
    on_points: bool
    values: Floats

    @property
    def label(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    @property
    def extremes(self) -> tuple[float, float]:
        finite = self.values[np.isfinite(self.values)]
        return (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)

    @property
    def limits(self) -> tuple[float, float]:
        """Of the colour bar."""
        low, high = (0.0, 1.0) if self.name == "utilisation" else self.extremes
        if high - low > 1e-6 * abs(high):
            return low, high
        spread = abs(high) or 1.0  # A uniform value takes the middle colour.
        return high - spread, high + spread


def quantities_of(fields: FieldSet) -> dict[str, Quantity]:
    """A vector gives its size, and `name.x` and so on. The most telling one comes first."""
    found = []
    for on_points, arrays in ((True, fields.point_data), (False, fields.cell_data)):
        for name, array in arrays.items():
            if name in SECTION_ARRAYS:
                continue
            values, unit = np.asarray(array, dtype=float), _unit(name, fields)
            if values.ndim == 1:
                found.append(Quantity(name, unit, on_points, values))
                continue
            count = values.shape[1]
            if count <= 3:
                found.append(Quantity(name, unit, on_points, np.linalg.norm(values, axis=1)))
            parts = zip(_COMPONENTS.get(count, range(1, count + 1)), values.T, strict=True)
            found += [Quantity(f"{name}.{part}", unit, on_points, own) for part, own in parts]
    found.sort(key=lambda quantity: quantity.name not in _SHOWN_FIRST)
    return {quantity.name: quantity for quantity in found}


def _unit(name: str, fields: FieldSet) -> str:
    if "amplitude" in fields.point_data:  # A mode's shape has no size.
        return ""
    told = (unit for pattern, unit in _UNITS if re.fullmatch(pattern, name))
    return fields.units.get(name, next(told, ""))


def viewable(fields: Mapping[str, FieldSet]) -> dict[str, FieldSet]:
    """Each set of fields, joined by those that are shown with it."""
    return {
        name: _joined([own, *(other for other in fields.values() if other.shown_with == name)])
        for name, own in fields.items()
        if own.shown_with not in fields
    }


def _joined(sets: list[FieldSet]) -> FieldSet:
    if len(sets) == 1:
        return sets[0]
    starts = np.cumsum([0, *(len(one.points) for one in sets)])
    cell_counts = [sum(len(cells) for _, cells in one.cells) for one in sets]
    return FieldSet(
        np.vstack([one.points for one in sets]),
        [(kind, cells + starts[i]) for i, one in enumerate(sets) for kind, cells in one.cells],
        _padded([one.point_data for one in sets], np.diff(starts).tolist()),
        _padded([one.cell_data for one in sets], cell_counts),
        {name: names for one in sets for name, names in one.labels.items()},
        {name: unit for one in sets for name, unit in one.units.items()},
    )


def _padded(data: list[Mapping[str, Floats]], counts: list[int]) -> dict[str, Floats]:
    shapes = {name: array.shape[1:] for arrays in data for name, array in arrays.items()}
    return {
        name: np.concatenate(
            [
                arrays[name] if name in arrays else np.full((count, *shape), np.nan)
                for arrays, count in zip(data, counts, strict=True)
            ]
        )
        for name, shape in shapes.items()
    }

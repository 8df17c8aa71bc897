"""The `view` command's work: what is chosen, as a window or as a picture."""

import os
import pickle
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem, SolveError, suggest
from pipeline.figures import Marks
from pipeline.inputs.units import to_bare
from pipeline.output.figures.drawing import save_picture
from pipeline.output.figures.field_pictures import Picture, facing
from pipeline.output.figures.governing import Spot, worst_cases_first
from pipeline.output.figures.quantities import Quantity, quantities_of, viewable
from pipeline.output.figures.rendering import child_process
from pipeline.output.figures.scene import Scene, build_scene, cells_behind
from pipeline.output.figures.surface import surface_of
from pipeline.output.store.result_folder import read_fields, read_summary
from pipeline.results import SECTION_ARRAYS, FieldSet

_WITHOUT_WINDOW = "Use --screenshot FILE, or the 3D view in report.html."


@dataclass(frozen=True)
class Choice:
    """`clip` is a point and a normal: cells on the side that the normal points to are hidden."""

    case: str
    field: str
    scale: float = 0.0
    clip: tuple[Floats, Floats] | None = None
    spot: Spot | None = None

    def marks(self, fields: FieldSet) -> list[Marks]:
        return self.spot.marks(self.case, fields, self.scale) if self.spot else []

    def scene(self, fields: FieldSet) -> tuple[Scene, Quantity]:
        quantity = quantities_of(fields)[self.field]
        surface = surface_of(fields, cells_behind(fields, *self.clip) if self.clip else None)
        scene = build_scene(fields, surface, quantity, self.scale)
        # A clipped mesh is seen from the usual side, so that the same plane always opens it.
        return scene if self.clip else facing(scene, self.marks(fields)), quantity


def open_fields(folder: Path) -> tuple[dict[str, FieldSet], Spot | None]:
    """The governing case comes first. With them comes the governing check's place, if known."""
    summary = read_summary(folder)
    sets = viewable(read_fields(folder, summary))
    if not sets:
        remedy = "Its figures are in report.html."
        raise InputError(Problem("holds a result without a mesh", remedy, file=str(folder)))
    first = worst_cases_first(summary, sets)[0]
    return dict(sorted(sets.items(), key=lambda pair: pair[0] != first)), Spot.of(summary, sets)


def choose(
    sets: Mapping[str, FieldSet],
    case: str | None,
    field: str | None,
    scale: float,
    clip: str | None,
    spot: Spot | None = None,
) -> Choice:
    """From the command's options."""
    case = _one_of(case, sets, "--case")
    choice = Choice(case, _one_of(field, quantities_of(sets[case]), "--field"), scale, spot=spot)
    if not abs(scale) < 1e12:
        raise InputError(Problem("must be a finite number", "Try 100.", file="--scale"))
    if clip is None:
        return choice
    plane = _plane(clip)
    if not cells_behind(sets[case], *plane).any():
        raise InputError(Problem(f"nothing lies at {clip}", "Move the plane.", file="--clip"))
    return replace(choice, clip=plane)


def _one_of(name: str | None, named: Mapping[str, object], option: str) -> str:
    if name is not None and name not in named:
        raise InputError(Problem(f"there is no '{name}'", suggest(name, named), file=option))
    return next(iter(named)) if name is None else name


def _plane(text: str) -> tuple[Floats, Floats]:
    try:
        axis, side, place = re.split(r"\s*([<>=])\s*", text.strip().lower())
        direction = np.eye(3)[["x", "y", "z"].index(axis)]
        return to_bare(place, "mm") * direction, -direction if side == ">" else direction
    except ValueError:
        remedy = "Write what to keep, as in 'y>0' or 'x<1500'."
        raise InputError(Problem(f"'{text}' is not a plane", remedy, file="--clip")) from None


def describe_cell(fields: FieldSet, cell: int, quantity: Quantity, place: Floats) -> str:
    """A picked cell's name and value. A nodal value is that of its node nearest to `place`."""
    ends = np.cumsum([len(cells) for _, cells in fields.cells])
    block = int(np.searchsorted(ends, cell, side="right"))
    own = fields.cells[block][1][cell - ends[block]]
    node = own[np.linalg.norm(fields.points[own] - place, axis=1).argmin()]
    value = quantity.values[node if quantity.on_points else cell]
    numbers = {
        array: fields.cell_data[array][cell]
        for array in fields.labels
        if array not in SECTION_ARRAYS
    }
    names = [fields.labels[array][int(n)] for array, n in numbers.items() if np.isfinite(n)]
    where = fields.points[node] if quantity.on_points else fields.points[own].mean(axis=0)
    reading = "no value" if np.isnan(value) else f"{value:.4g} {quantity.unit}".rstrip()
    at = ", ".join(f"{part:.6g}" for part in where.round(6) + 0.0)
    return ", ".join([*names, f"{quantity.name}: {reading} at ({at})"])


def save_screenshot(sets: Mapping[str, FieldSet], choice: Choice, file: Path) -> None:
    scene, quantity = choice.scene(sets[choice.case])
    title, marks = f"{choice.case}: {choice.field}", choice.marks(sets[choice.case])
    save_picture(Picture(title, quantity.label, scene, quantity, marks=marks), file)


def open_window(sets: Mapping[str, FieldSet], choice: Choice) -> None:
    """Returns when the window is closed."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise InputError(Problem("There is no screen to open a window on", _WITHOUT_WINDOW))
    with child_process("pipeline.output.viewer.window") as window:
        window.communicate(pickle.dumps((dict(sets), choice)))
    if window.returncode:
        raise SolveError(f"The window failed: it needs a screen with OpenGL. {_WITHOUT_WINDOW}")

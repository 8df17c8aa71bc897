"""Measured or computed data on a screw: its force-displacement curve, and stiffness against gap."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.errors import InputError, KeyPath
from pipeline.inputs.tables.reading import Column, Table, TableFile, read_table

if TYPE_CHECKING:
    from pipeline.arrays import Bools, Floats

_TRAVELS = (
    *("elongation", "deformation", "position", "crosshead", "axial displacement", "disp"),
    *("weg", "standardweg", "traversenweg", "maschinenweg", "verschiebung", "verformung"),
    *("verlängerung", "längenänderung", "ход", "ход траверсы", "перемещение траверсы"),
    *("удлинение", "деформация", "смещение", "сдвиг", "положение"),
)
_FORCES = (
    "axial force",
    "axial load",
    "standard force",
    "kraft",
    "standardkraft",
    "prüfkraft",
    "last",
)
_CURVE = (
    Column(
        "displacement",
        "mm",
        ("slip", "extension", "travel", "stroke", "перемещение"),
        further=_TRAVELS,
    ),
    Column("force", "N", ("load", "усилие", "нагрузка", "сила"), further=_FORCES),
)
# Of the highest force: at rest, and a loading. Of the travel: a return.
_AT_REST, _LOADED, _RETURN = 0.1, 0.25, 0.05
# Only a lap joint's curve.csv has these, and its force is that of the bond and of every screw.
_OF_A_JOINT = tuple(
    Column(name, required=False, blanks=True) for name in ("screw_force", "joint_slip")
)
# A lap joint's sweep also has a `stiffness`, of the whole specimen, so that name comes last.
_POINTS = (
    Column("gap", "mm", ("h", "adhesive.thickness", "зазор"), further=("spalt", "klebspalt")),
    Column("screw_stiffness", "N/mm", ("C_sc", "stiffness", "жесткость"), further=("steifigkeit",)),
)


def read_curve(
    source: TableFile, key: KeyPath, *, of_one_screw: bool = False, from_rest: bool = True
) -> "tuple[Floats, Floats, list[str]]":
    """Displacements, forces and warnings. Both rise, whichever way the machine counted them.

    With `from_rest`, a machine's absolute position becomes the travel since the first row.
    """
    table = read_table(source, _CURVE + _OF_A_JOINT * of_one_screw, key)
    if any(column.name in table for column in _OF_A_JOINT):
        message = "is the curve of a whole joint, not of one screw"
        raise InputError(table.problem(None, message, "Use screw_curve.csv from the same run."))
    travel, force = _rising(table.numbers["displacement"], table.numbers["force"])
    peak = int(force.argmax())
    warnings, start = list(table.warnings), float(travel[0])
    is_absolute = abs(start) > 2 * (travel[peak] - start) > 0 and force[0] < _AT_REST * force[peak]
    if is_absolute and from_rest:
        travel = travel - start
        if not of_one_screw:
            written = table.numbers["displacement"][0]
            warnings.append(
                f"{table.place}: the displacement starts at {written:g} mm. "
                "That is taken for the machine's position, and travel counts from there."
            )
    forward = _forward(travel, force, table, warnings)
    travel, force = travel[forward], force[forward]
    if len(travel) < 2 or force.max() <= 0 or travel[force.argmax()] <= min(travel[0], 0):
        message = "holds no force that rises with displacement"
        raise InputError(table.problem(None, message, "Give two or more points from rest."))
    return travel, force, warnings


def _rising(travel: "Floats", force: "Floats") -> "tuple[Floats, Floats]":
    """The first real loading sets the signs, since a return stroke may press harder still."""
    sizes = abs(force)
    if sizes[0] > 0.5 * sizes.max() > 5 * sizes[-1] and abs(travel[-1]) < abs(travel[0]):
        travel, force, sizes = travel[::-1], force[::-1], sizes[::-1]
    force = -force if force[(sizes >= _LOADED * sizes.max()).argmax()] < 0 else force
    loaded = (force >= 0.5 * force.max()).argmax()
    direction = travel[loaded] - travel[0] or travel[-1] - travel[0] or travel[0]
    return (-travel if direction < 0 else travel), force


def _forward(travel: "Floats", force: "Floats", table: Table, warnings: list[str]) -> "Bools":
    """False where the machine has gone back: a return stroke, an unloading or another test."""
    import numpy as np

    farthest = np.maximum.accumulate(travel)
    far_back = farthest - travel > _RETURN * (farthest[-1] - travel[0])
    # Each stretch behind the farthest point goes as a whole, or stays as noise.
    stretch = np.cumsum(travel >= farthest)
    back = np.isin(stretch, stretch[far_back]) & (travel < farthest)
    if back.any():
        warnings.append(
            f"{table.place}:{table.lines[back.argmax()]}: the displacement goes back, so "
            f"{back.sum()} rows are left out as a return stroke or a further loading. "
            f"Their highest force is {force[back].max():.4g} N."
        )
    return ~back


@dataclass(frozen=True, eq=False)
class StiffnessFit:
    """C_sc(h) = load / (quadratic·h² + constant). `misfits` are shares of each given stiffness."""

    load: float
    quadratic: float
    constant: float
    gaps: "Floats"
    stiffnesses: "Floats"
    misfits: "Floats"
    warnings: list[str]


def fit_stiffness(source: TableFile | Path, load: float, key: KeyPath = ()) -> StiffnessFit:
    """Least squares on the relative error of the slip. A sweep's table is read as it stands."""
    import numpy as np

    table = read_table(source, _POINTS, key)
    gaps, given = table.numbers["gap"], table.numbers["screw_stiffness"]
    for row in np.flatnonzero(~(given > 0) | (gaps < 0))[:1]:
        message = "needs a positive stiffness and a gap of zero or more"
        raise InputError(table.problem(int(row), message, "Correct it, or remove the row."))
    if len(set(gaps)) < 2:
        raise InputError(table.problem(None, "has only one gap", "The law needs two or more."))
    terms = np.c_[gaps**2, np.ones(len(gaps))] * (given / load)[:, None]
    quadratic, constant = np.linalg.lstsq(terms, np.ones(len(gaps)))[0].tolist()
    if quadratic < -1e-12 * constant or constant <= 0:
        message = "does not follow load / (quadratic·h² + constant) with positive constants"
        raise InputError(table.problem(None, message, "Check it, or fit a narrower range of gaps."))
    misfits, warnings = 1 / (terms @ [quadratic, constant]) - 1, list(table.warnings)
    if (worst := np.abs(misfits).max()) > 0.1:
        warnings.append(f"{table.place}: the fitted C_sc(h) misses a point by {worst:.0%}.")
    return StiffnessFit(load, max(quadratic, 0.0), constant, gaps, given, misfits, warnings)

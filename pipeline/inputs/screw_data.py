"""Measured or computed data on a screw: its force-displacement curve, and stiffness against gap."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.errors import InputError, KeyPath
from pipeline.inputs.tables.reading import Column, TableFile, read_table

if TYPE_CHECKING:
    from pipeline.arrays import Floats

_CURVE = (
    Column("displacement", "mm", ("slip", "extension", "travel", "stroke", "перемещение")),
    Column("force", "N", ("load", "усилие", "нагрузка", "сила")),
)
# Only a lap joint's curve.csv has these, and its force is that of the bond and of every screw.
_OF_A_JOINT = tuple(
    Column(name, required=False, blanks=True) for name in ("screw_force", "joint_slip")
)
# A lap joint's sweep also has a `stiffness`, of the whole specimen, so that name comes last.
_POINTS = (
    Column("gap", "mm", ("h", "adhesive.thickness", "зазор")),
    Column("screw_stiffness", "N/mm", ("C_sc", "stiffness", "жесткость")),
)


def read_curve(
    source: TableFile, key: KeyPath, *, of_one_screw: bool = False
) -> "tuple[Floats, Floats, list[str]]":
    """Displacements, forces and warnings. A column that was recorded as negative is turned over."""
    table = read_table(source, _CURVE + _OF_A_JOINT * of_one_screw, key)
    if any(column.name in table for column in _OF_A_JOINT):
        message = "is the curve of a whole joint, not of one screw"
        raise InputError(table.problem(None, message, "Use screw_curve.csv from the same run."))
    travel, force = (
        -values if -values.min() > values.max() else values
        for values in (table.numbers["displacement"], table.numbers["force"])
    )
    if len(table) < 2 or force.max() <= 0 or travel[force.argmax()] <= 0:
        message = "holds no force that rises with displacement"
        raise InputError(table.problem(None, message, "Give two or more points from rest."))
    return travel, force, list(table.warnings)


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

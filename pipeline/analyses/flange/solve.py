"""A flange's row forces, checks and least number of fasteners."""

from typing import Any

import numpy as np

from pipeline.analyses.failure_modes import not_checked
from pipeline.analyses.flange.failure_modes import failure_modes
from pipeline.analyses.flange.presentation import sharing_chart, workings
from pipeline.analyses.flange.schema import Flange
from pipeline.analyses.flange.sizing import least_fasteners
from pipeline.analyses.flange.stresses import Demand, demands, row_forces
from pipeline.arrays import Floats
from pipeline.results import Highlight, Result, Row


def solve(config: Flange) -> Result:
    counts = np.array([config.rows])
    forces = row_forces(config, counts, config.pitch)
    found = demands(config, counts, forces)
    pin_forces = (forces / counts)[0]
    quantities = {
        "largest_row_force": float(forces.max()),
        "largest_pin_force": float(pin_forces.max()),
        "overload_factor": float(forces.max() / config.force),
        "pin_overload_factor": float(pin_forces.max() * counts.sum() / config.force),
    }
    values: dict[str, Any] = {
        "row_forces": forces[0],
        "pin_forces": pin_forces,
        **quantities,
        "position_factor": config.fastener.position_factor,
        "fastener_count": sum(config.rows),
        "demands": {item.name: item.values.max() for item in found},
        "least_fasteners": None,
    }
    result = Result(
        values,
        checks=[item.check for item in found if item.allowable],
        highlights=[Highlight("Load in each row", _ends(_row_table(config, forces, [])))],
        workings=[workings(config, forces[0], found)],
        key_quantities=quantities,
        tables={"rows": _row_table(config, forces, found)},
        figures=[sharing_chart(config, forces)],
    )
    result.not_checked = not_checked(failure_modes(config), result.checks)
    if result.checks:
        _add_sizing(config, result)
    return result


def _ends(rows: list[Row]) -> list[Row]:
    """A long joint's rows that matter most; rows.csv has them all."""
    return rows if len(rows) <= 16 else rows[:8] + rows[-8:]


def _row_table(config: Flange, forces: Floats, found: list[Demand]) -> list[Row]:
    return [
        {
            "row": index + 1,
            "fasteners": count,
            "row force, N": force,
            "share": force / config.force,
            "force on one fastener, N": force / count,
        }
        | {f"{item.name}, {item.unit}": item.values[0, index] for item in found if item.by_row}
        for index, (count, force) in enumerate(zip(config.rows, forces[0], strict=True))
    ]


def _add_sizing(config: Flange, result: Result) -> None:
    layout = least_fasteners(config)
    if layout is None:
        result.warnings.append(
            "No layout of these fasteners over this length passes every check. "
            "Change the fastener, the plates or the bond."
        )
        return
    result.values["least_fasteners"] = {"count": layout.count, **vars(layout)}
    result.key_quantities["least_fasteners"] = layout.count
    row = {
        "fasteners": layout.count,
        "now": sum(config.rows),
        "rows": list(layout.rows),
        "pitch, mm": layout.pitch,
        "utilisation": layout.utilisation,
    }
    result.highlights.append(Highlight("The least number of fasteners that passes", [row]))

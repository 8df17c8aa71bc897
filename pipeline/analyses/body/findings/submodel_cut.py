"""The forces at the cut, in the body and in its submodel.

Both have the same displacements there. If their forces differ much, the region is stiffer or
softer than the body took it to be, and the body would have moved otherwise.
"""

import math
from collections.abc import Iterator

import numpy as np

from pipeline.analyses.body.checks.solved import Solved
from pipeline.analyses.body.layout.geometry.paths import point_text
from pipeline.analyses.body.models.submodel.region import Region, add_to_nodes
from pipeline.arrays import Floats, Ints
from pipeline.results import Row


def body_cut_forces(body: Solved, region: Region) -> Floats:
    """(loads, nodes, 6): what the rest of the body puts on the region's nodes."""
    model, frame, elements = body.model, body.model.frame, region.elements
    forces = -region.point_loads

    axes = np.vstack([block.axes for block in frame.beams])[elements]
    local = body.response.section_forces[:, elements] * np.array([[-1.0], [1.0]])
    pull, turn = local[..., :3] @ axes, local[..., 3:] @ axes
    lines = frame.line_cells[elements]
    turn += np.cross(model.points[frame.cells[elements]] - model.points[lines], pull)
    add_to_nodes(forces, lines, np.concatenate([pull, turn], axis=-1))

    for number in region.panels:
        line, passed = body.deciding.on_frame(number)
        forces[:, line] += passed
    return forces * region.driven


def cut_rows(region: Region, of_body: Floats, of_submodel: Floats) -> list[Row]:
    """For one case's (nodes, 6) forces. Along a tube, a neighbouring panel's forces are summed."""
    rows: list[Row] = []
    for place, nodes in _places(region):
        one, other = of_body[nodes].sum(axis=0), of_submodel[nodes].sum(axis=0)
        row: dict[str, object] = {"place": place}
        for name, part in (("force", slice(3)), ("moment", slice(3, 6))):
            row[f"body_{name}"] = float(np.linalg.norm(one[part]))
            row[f"submodel_{name}"] = float(np.linalg.norm(other[part]))
            row[f"{name}_difference"] = float(np.linalg.norm((other - one)[part]))
        rows.append(row)
    return rows


def mismatch(rows: list[Row], name: str) -> float | None:
    """The root sum of squares of the differences, over that of the larger model's values."""
    size = max(math.hypot(*(row[f"{of}_{name}"] for row in rows)) for of in ("body", "submodel"))
    return (
        float(np.linalg.norm([row[f"{name}_difference"] for row in rows]) / size) if size else None
    )


def _places(region: Region) -> Iterator[tuple[str, Ints]]:
    model, is_driven = region.model, np.asarray(region.driven.any(axis=1))
    single = is_driven.copy()
    for elements in region.stretches:
        cells = model.frame.line_cells[elements]
        inner = cells[1:, 0]
        inner = inner[is_driven[inner] & ~region.driven[inner, 3:].any(axis=1)]
        if len(inner):
            single[inner] = False
            start, end = map(point_text, model.points[cells[[0, -1], [0, 1]]])
            member = model.layout.members[model.frame.member_of[elements[0]]]
            yield f"along {member.name} from {start} to {end}", inner
    for node in np.flatnonzero(single):
        yield f"at {point_text(model.points[node])}", np.array([node])

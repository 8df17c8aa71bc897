"""The mass of what a deck states."""

import numpy as np

from pipeline.importing.stated import Keys, Part, Stated
from pipeline.mesh.fittings import Mass
from pipeline.mesh.mesh import Mesh, Selection
from pipeline.mesh.shapes import SHAPES
from pipeline.monomials import collapsed_rule

_BATCH = 5000


def measures_of(mesh: Mesh, cells: Selection, with_offsets: bool = False) -> dict[str, float]:
    """The length, area or volume of each type of cell."""
    totals = dict.fromkeys(cells, 0.0)
    for name, rows in cells.items():
        shape = SHAPES[name]
        places, weights = collapsed_rule(shape.family, shape.dimension, shape.order + 1)
        for start in range(0, len(rows), _BATCH):
            some = mesh.cells[name].take(rows[start : start + _BATCH])
            points = mesh.points[some.nodes]
            if with_offsets and shape.dimension == 1:
                offsets = mesh.fittings.details["offsets"][some.details]
                points += SHAPES["line"].functions(shape.nodes) @ offsets
            first, *others = np.einsum(
                "pan,enx->aepx", shape.gradients(places), points, optimize=True
            )
            spanned = np.cross(first, others[0]) if others else first
            if shape.dimension == 3:
                spanned = (spanned * others[1]).sum(axis=2, keepdims=True)
            totals[name] += float((np.linalg.norm(spanned, axis=2) @ weights).sum())
    return totals


def section_area(keys: Keys) -> float:
    from pydantic import TypeAdapter

    from pipeline.analyses.cross_sections import beam_section
    from pipeline.inputs.sections import CrossSection

    return (
        keys.get("area") or beam_section(TypeAdapter(CrossSection).validate_python(keys), 0.3).area
    )


def part_mass(stated: Stated, part: Part) -> float:
    """In kg."""
    keys, size = part.keys, sum(measures_of(stated.mesh, part.cells, with_offsets=True).values())
    across = section_area(keys["section"]) if "section" in keys else keys.get("area", 1.0)
    per_size = sum(
        1e-9 * stated.materials[layer["material"]]["density"] * layer.get("thickness", across)
        for layer in keys.get("plies", [keys])
    )
    added = keys.get("added_mass", 0.0) * (1e-6 if keys["type"] == "shell" else 1e-3)
    return size * (per_size + added)


def total_mass(stated: Stated) -> float:
    points = sum(1000 * part.mass for part in stated.mesh.fittings.of(Mass))
    return points + sum(part_mass(stated, part) for part in stated.parts)

"""A field picture reduced to what any renderer needs: coloured polygons and lines."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.figures import FieldPicture
from pipeline.results import FieldSet

COLOUR_MAP = "turbo"
NO_VALUE_COLOUR = "#b8bcc2"
_DEFORMATION_SHARE = 0.05  # of the model's size

_TETRAHEDRON = ((0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2))
_HEXAHEDRON = ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7))
_OUTLINES: dict[str, tuple[tuple[int, ...], ...]] = {
    "line": ((0, 1),),
    "triangle": ((0, 1, 2),),
    "quad": ((0, 1, 2, 3),),
    "tetra": _TETRAHEDRON,
    "hexahedron": _HEXAHEDRON,
}


@dataclass(frozen=True)
class Scene:
    """Each of `shapes` is (corners, values): lines have 2 corners, polygons 3 or 4.

    `values` has one entry for each corner of each shape.
    """

    points: Floats
    shapes: list[tuple[Ints, Floats]]
    limits: tuple[float, float]
    scale: float | None

    @property
    def is_flat(self) -> bool:
        extent = np.ptp(self.points, axis=0)
        return bool(extent[2] <= 1e-9 * extent.max())


def build_scene(picture: FieldPicture, fields: FieldSet) -> Scene:
    points, scale = np.asarray(fields.points, dtype=float), None
    if picture.deformed:
        displacement = fields.point_data["displacement"]
        largest = np.linalg.norm(displacement, axis=1).max()
        size = np.linalg.norm(np.ptp(points, axis=0))
        scale = max(float(f"{_DEFORMATION_SHARE * size / largest:.1g}"), 1.0) if largest else 1.0
        points = points + scale * displacement
    on_points = picture.array in fields.point_data
    values = (fields.point_data if on_points else fields.cell_data)[picture.array]
    values = np.linalg.norm(values, axis=1) if values.ndim == 2 else values.astype(float)

    shapes, first = [], 0
    for cell_type, cells in fields.cells:
        outline = _OUTLINES.get(cell_type.rstrip("0123456789"))
        if outline is not None and len(cells):
            corners = cells[:, outline].reshape(-1, len(outline[0]))
            owners = first + np.repeat(np.arange(len(cells)), len(outline))
            if len(outline) > 1:
                _, kept, count = np.unique(
                    np.sort(corners), axis=0, return_index=True, return_counts=True
                )
                corners, owners = corners[kept[count == 1]], owners[kept[count == 1]]
            shown = values[corners] if on_points else values[owners, None] + 0 * corners
            shapes.append((corners, shown))
        first += len(cells)
    finite = values[np.isfinite(values)]
    low, high = picture.limits or ((finite.min(), finite.max()) if finite.size else (0.0, 1.0))
    return Scene(points, shapes, (float(low), float(high if high > low else low + 1)), scale)

"""Fields are written as meshio and VTK read them."""

import numpy as np
import pyvista

from pipeline.fem.elements.reference import CELL_TYPES, reference
from pipeline.output.files.vtu import read_vtu, write_vtu
from pipeline.results import FieldSet


def test_every_type_of_cell_and_array_comes_back(tmp_path):
    places = [reference(name).nodes for name in CELL_TYPES]
    points = np.vstack([np.pad(own, ((0, 0), (0, 3 - own.shape[1]))) for own in places])
    numbers = np.split(np.arange(len(points)), np.cumsum([len(own) for own in places])[:-1])
    cells = [(name, own[None]) for name, own in zip(CELL_TYPES, numbers, strict=True)]
    cells.append(("vertex", np.array([[0], [5]])))
    empty = ("line", np.zeros((0, 2), dtype=int))
    arrays = {
        'σ "<a&b>"': points[:, 0],
        "held": points[:, 0] > 0,
        "turned": points.T.copy().T,
        "gaps": points[:, :2] * np.nan,
    }
    parts = {"part": np.arange(len(CELL_TYPES) + 2)}
    write_vtu(tmp_path / "a.vtu", FieldSet(points, [empty, *cells], arrays, parts))

    found, grid = read_vtu(tmp_path / "a.vtu"), pyvista.read(tmp_path / "a.vtu")
    np.testing.assert_equal(found.cells, cells)
    assert "vtkZLibDataCompressor" in (tmp_path / "a.vtu").read_text(encoding="ascii")
    for read in (found, grid):
        np.testing.assert_array_equal(read.points, points)
        np.testing.assert_equal(dict(read.point_data), arrays)
        np.testing.assert_equal(dict(read.cell_data), parts)
    assert np.isclose(grid.volume, 2 * (1 + 1 / 6))

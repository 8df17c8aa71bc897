"""Fields as VTU files. meshio reads them, but is slow to load and to write."""

import base64
import html
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.errors import InputError, Problem
from pipeline.results import FieldSet

# meshio's node order is VTK's for all of these.
_VTK_TYPES = {
    "vertex": 1,
    "line": 3,
    "line3": 21,
    "triangle": 5,
    "triangle6": 22,
    "quad": 9,
    "quad8": 23,
    "quad9": 28,
    "tetra": 10,
    "tetra10": 24,
    "hexahedron": 12,
    "hexahedron20": 25,
}
_VTU_START = """<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{}">
"""


def write_vtu(path: Path, fields: FieldSet) -> None:
    """Uncompressed: real numbers hardly shrink, and would take ten times as long to write."""
    counts = [len(cells) for _, cells in fields.cells]
    sizes = np.repeat([cells.shape[1] for _, cells in fields.cells], counts)
    whole = np.int32 if max(sizes.sum(), len(fields.points)) < 2**31 else np.int64
    cells = {
        "connectivity": np.concatenate([cells.ravel() for _, cells in fields.cells]).astype(whole),
        "offsets": np.cumsum(sizes, dtype=whole),
        "types": np.repeat([_VTK_TYPES[name] for name, _ in fields.cells], counts).astype(np.uint8),
    }
    points = np.pad(fields.points, ((0, 0), (0, 3 - fields.points.shape[1])))
    parts: dict[str, Mapping[str, Any]] = {"Points": {"Points": points}, "Cells": cells}
    parts |= {"PointData": fields.point_data, "CellData": fields.cell_data}
    with path.open("wb") as stream:
        stream.write(_VTU_START.format(len(points), len(sizes)).encode())
        for tag, arrays in parts.items():
            stream.write(f"<{tag}>\n".encode())
            for name, values in arrays.items():
                stream.writelines(_data_array(name, np.asarray(values)))
            stream.write(f"</{tag}>\n".encode())
        stream.write(b"</Piece></UnstructuredGrid></VTKFile>\n")


def _data_array(name: str, values: np.ndarray) -> tuple[bytes, ...]:
    kind = {"f": "Float", "i": "Int", "u": "UInt", "b": "UInt"}[values.dtype.kind]
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    start = (
        f'<DataArray type="{kind}{8 * values.itemsize}" Name="{html.escape(name)}"{components} '
        'format="binary">'
    )
    content = values.astype(values.dtype.newbyteorder("<"), copy=False).tobytes()
    encoded = base64.b64encode(len(content).to_bytes(8, "little") + content)
    return start.encode(errors="replace"), encoded, b"</DataArray>\n"


def read_vtu(path: Path, **notes: Any) -> FieldSet:
    from meshio import vtu

    try:
        mesh = vtu.read(path)
    except Exception as error:  # The reader lets errors of many types out.
        message = f"is damaged ({error or type(error).__name__})"
        raise InputError(Problem(message, "Run the config again.", file=str(path))) from None
    cells = [(block.type, block.data) for block in mesh.cells]
    cell_data = {name: np.concatenate(parts) for name, parts in mesh.cell_data.items()}
    return FieldSet(mesh.points, cells, mesh.point_data, cell_data, **notes)

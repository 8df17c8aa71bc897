"""Files for the shop floor: a workbook, and drawings as DXF and PDF."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pipeline.output.formats import columns_of, file_stems
from pipeline.output.summary import strict
from pipeline.results import Row
from pipeline.sketches import Circle, Outline, View

_COLOURS = {"black": 7, "grey": 8, "red": 1}
_A3_INCHES = (16.54, 11.69)
_LETTERS_ACROSS = 170
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f]")


def workbook_bytes(sheets: Mapping[str, Sequence[Row]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet, columns = book.create_sheet(title), columns_of(rows)
        for number, column in enumerate(columns, start=1):
            values = [column, *(strict(row.get(column)) for row in rows)]
            for line, value in enumerate(values, start=1):
                cell = sheet.cell(line, number)
                cell.value = _CONTROLS.sub("?", value) if isinstance(value, str) else value
                if isinstance(value, str):
                    cell.data_type = "s"  # Text stays text, even after an equals sign.
            heading = sheet.cell(1, number)
            heading.font = Font(bold=True)
            width = max(len(str(value)) for value in values) + 2
            sheet.column_dimensions[heading.column_letter].width = min(width, 60)
        sheet.freeze_panes = "A2"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def drawing_files(views: Sequence[View]) -> dict[str, str | bytes]:
    """A DXF in mm at full size for each view, and the same drawing fitted to an A3 page."""
    names = [view.title.partition("\n")[0] for view in views]
    stems = file_stems(f"drawing {name.replace(' = ', '')}" for name in names).values()
    files: dict[str, str | bytes] = {}
    for view, stem in zip(views, stems, strict=True):
        drawing, text = _drawing(view), io.StringIO()
        drawing.write(text)
        files |= {f"{stem}.dxf": text.getvalue(), f"{stem}.pdf": _as_pdf(drawing)}
    return files


def _drawing(view: View) -> Any:
    from ezdxf import filemanagement, units
    from ezdxf.enums import TextEntityAlignment

    drawing = filemanagement.new("R2010", setup=True, units=units.MM)
    space = drawing.modelspace()
    points = np.vstack([shape.points for shape in view.shapes if isinstance(shape, Outline)])
    height = np.ptp(points, axis=0).max() / _LETTERS_ACROSS
    for style in {shape.style for shape in view.shapes}:
        line = "CENTER" if style.line == "centre" else "Continuous"
        drawing.layers.add(style.label, color=_COLOURS[style.colour], linetype=line)
    drawing.header["$LTSCALE"] = height
    for shape in view.shapes:
        layer = {"layer": shape.style.label}
        if isinstance(shape, Circle):
            space.add_circle(shape.centre, shape.diameter / 2, layer)
        else:
            space.add_lwpolyline(shape.points, close=shape.closed, dxfattribs=layer)
    sizes = {"dimtxt": 1.3 * height, "dimasz": height, "dimgap": height / 3, "dimexe": height / 2}
    for dimension in view.dimensions:
        ends, settings = (dimension.start, dimension.end), sizes | {"dimlfac": 1, "dimdec": 1}
        space.add_aligned_dim(*ends, dimension.offset, override=settings).render()
    for note in view.notes:
        text = space.add_text(_literal(note.text), height=0.85 * height, rotation=note.angle)
        text.set_placement(note.place, align=TextEntityAlignment.MIDDLE_CENTER)
    left, top = points[:, 0].min(), points[:, 1].max()
    lines = view.title.split("\n")
    for number, line in enumerate(lines):
        text = space.add_text(_literal(line), height=height * (1.1 if number else 2.2))
        text.set_placement((left, top + 2.4 * height * (len(lines) - number)))
    return drawing


def _literal(text: str) -> str:
    """Text with DXF's own codes (%%, ^ and \\U+) broken up, so that it shows as written."""
    text = re.sub(r"[\x00-\x1f]", " ", text).replace("^", "^ ")
    return re.sub(r"(%(?=%)|\\)", "\\1\u200b", text)


def _as_pdf(drawing: Any) -> bytes:
    from ezdxf.addons.drawing import config, frontend, properties
    from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
    from matplotlib.figure import Figure

    figure = Figure(figsize=_A3_INCHES)
    backend = MatplotlibBackend(figure.add_axes((0.02, 0.02, 0.96, 0.96)), adjust_figure=False)
    on_white = config.Configuration(background_policy=config.BackgroundPolicy.WHITE)
    painter = frontend.Frontend(properties.RenderContext(drawing), backend, on_white)
    painter.draw_layout(drawing.modelspace())
    stream = io.BytesIO()
    figure.savefig(stream, format="pdf")
    return stream.getvalue()

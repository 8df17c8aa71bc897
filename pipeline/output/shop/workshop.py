"""Files for the shop floor: a workbook, and drawings as DXF and PDF."""

import io
import re
from collections.abc import Mapping, Sequence
from functools import partial

from pipeline.output.files.formats import columns_of, file_stems
from pipeline.output.files.summary import strict
from pipeline.results import Row
from pipeline.sketches import View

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
    from pipeline.output.figures.figure_files import encoded
    from pipeline.output.figures.sketch_drawing import draw_page
    from pipeline.output.shop.dxf import dxf_text

    names = [view.title.partition("\n")[0] for view in views]
    stems = file_stems(f"drawing {name.replace(' = ', '')}" for name in names).values()
    files: dict[str, str | bytes] = {}
    for view, stem in zip(views, stems, strict=True):
        files[f"{stem}.dxf"] = dxf_text(view)
        files[f"{stem}.pdf"] = encoded(partial(draw_page, view), "pdf")
    return files

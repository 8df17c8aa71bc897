"""Tables as an xlsx workbook, with filters."""

import io
import re
from collections.abc import Mapping, Sequence

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font

from pipeline.output.files.formats import columns_of
from pipeline.output.files.summary import strict
from pipeline.results import Row

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f]")


def workbook_bytes(sheets: Mapping[str, Sequence[Row]], heading: str) -> bytes:
    """`heading` is the title among the file's properties."""
    book = Workbook()
    book.remove(book.active)
    book.properties.title, book.properties.creator = _CONTROLS.sub("?", heading), "bondline"
    for title, rows in sheets.items():
        if not rows:
            continue
        sheet = book.create_sheet(title)
        for number, column in enumerate(columns_of(rows), start=1):
            values = [strict(row.get(column)) for row in rows]
            for line, value in enumerate([column, *values], start=1):
                cell = sheet.cell(line, number)
                cell.value = _CONTROLS.sub("?", value) if isinstance(value, str) else value
                if isinstance(value, str):
                    cell.data_type = "s"  # Text stays text, even after an equals sign.
            top = sheet.cell(1, number)
            top.font, top.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
            width = max(len(str(value)) for value in [*column.split(), *values]) + 4
            sheet.column_dimensions[top.column_letter].width = min(width, 60)
        sheet.row_dimensions[1].height = 48
        sheet.freeze_panes, sheet.auto_filter.ref = "B2", sheet.dimensions
        sheet.print_title_rows, sheet.page_setup.orientation = "1:1", "landscape"
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()

"""Everything that the shop is given: one PDF, a DXF for each panel, and a workbook."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from pipeline.analyses.job import Job
from pipeline.output.files.formats import file_stems
from pipeline.output.report.config_hash import config_hash
from pipeline.output.shop.dxf import dxf_text
from pipeline.output.shop.key_plan import key_plan, panel_list
from pipeline.output.shop.lists import shop_lists
from pipeline.output.shop.paper import Sheet
from pipeline.output.shop.part_sheet import part_sheets
from pipeline.output.shop.parts import Part, parts_of
from pipeline.output.shop.pdf import pdf_bytes
from pipeline.output.shop.title_block import Issue, title_block
from pipeline.output.shop.workbook import workbook_bytes
from pipeline.progress import report_progress
from pipeline.shop_parts import ShopOrder


def issue_of(job: Job) -> Issue:
    config = job.config
    signed = (text or "" for text in (config.author, config.checker, config.revision))
    author, checker, revision = signed
    title = config.title or job.document.name
    return Issue(title, author, checker, revision, config_hash(job), date.today().isoformat())


def drawing_set(
    parts: Sequence[Part], order: ShopOrder, issue: Issue
) -> tuple[list[Sheet], dict[str, Sheet]]:
    """Every sheet in order, and by its mark the one with each part's view."""
    sheets = key_plan(parts, order.members)
    before = len(sheets) + len(panel_list(parts, {part.mark: 0 for part in parts}))
    of_parts: list[Sheet] = []
    numbers = {}
    for part in parts:
        numbers[part.mark] = before + len(of_parts) + 1
        of_parts += part_sheets(part, order)
    sheets += [*panel_list(parts, numbers), *of_parts]
    sheets = [
        replace(sheet, items=[*sheet.items, *title_block(issue, sheet, number, len(sheets))])
        for number, sheet in enumerate(sheets, start=1)
    ]
    return sheets, {mark: sheets[number - 1] for mark, number in numbers.items()}


def shop_documents(order: ShopOrder, issue: Issue) -> dict[str, str | bytes]:
    parts = parts_of(order.panels)
    sheets, of_parts = drawing_set(parts, order, issue)
    heading = f"{issue.title}, revision {issue.revision or 'none'}, config {issue.config_hash}"
    files: dict[str, str | bytes] = {
        "drawing_set.pdf": pdf_bytes(sheets, heading),
        "drilling_schedule.xlsx": workbook_bytes(shop_lists(parts, order), heading),
    }
    stems = file_stems(f"drawing {panel.name}" for panel in order.panels)
    for number, part in enumerate(parts, start=1):
        text = dxf_text(of_parts[part.mark])
        files |= {f"{stems[f'drawing {panel.name}']}.dxf": text for panel in part.panels}
        report_progress("Drawings", number, len(parts))
    return files

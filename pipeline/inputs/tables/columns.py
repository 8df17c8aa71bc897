"""The columns that are asked for, and which labels name them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain

from pipeline.inputs.tables.grids import Cell, cell_at, cell_text
from pipeline.inputs.tables.numbers import is_missing, is_number
from pipeline.inputs.tables.units import is_plain_unit, is_unit

_LABEL_LIMIT = 200
_UNIT_BEHIND = (
    re.compile(r"(.+?)\s*(?:\(([^()]*(?:\([^()]*\)[^()]*)?)\)|\[([^\[\]]*)\])"),
    re.compile(r"([^,]+),\s*([^,;\t]+)"),
    re.compile(r"([^/]+?)\s*/\s*([^,;\t]+)"),
)


@dataclass(frozen=True)
class Column:
    """A column that is asked for. With a `unit` ("" for a plain number) it is numeric, else text.

    With `blanks`, a cell may be empty or say n/a: a number then reads NaN, and text "".
    A `doubtful` one is left out if it cannot be read. A `clock` in hh:mm:ss is read as text.
    The `further` names count only if no label has its name or one of its `aliases`.
    """

    name: str
    unit: str | None = None
    aliases: tuple[str, ...] = ()
    required: bool = True
    blanks: bool = False
    doubtful: bool = False
    clock: bool = False
    further: tuple[str, ...] = ()


@dataclass(frozen=True)
class Heading:
    """A column as found: its position from 0, its label, and the unit in that label."""

    position: int
    label: str
    unit: str = ""


@dataclass(frozen=True)
class Request:
    """The columns, and the labels or numbers (from 1) that the config gives to some of them."""

    columns: Sequence[Column]
    chosen: Mapping[str, str | int] = field(default_factory=dict)
    has_config: bool = True

    @property
    def needed(self) -> list[Column]:
        return [column for column in self.columns if column.required or column.name in self.chosen]

    def match(self, cells: Sequence[Cell]) -> dict[str, list[Heading]]:
        """For each column, the cells that name it best. More than one is an ambiguity."""
        found: dict[str, list[Heading]] = {}
        # What the config has chosen is no longer free for another column's alias.
        taken: set[int] = set()
        for column in sorted(self.columns, key=lambda column: column.name not in self.chosen):
            choice = self.chosen.get(column.name)
            if isinstance(choice, int):
                label = cell_text(cell_at(cells, choice - 1))
                unit = _unit_in(label, column)
                if unit == label and choice > 1 and is_number(cell_at(cells, choice - 2)):
                    unit = ""  # A setting, as in 'Cell 100 kN'.
                headings = [Heading(choice - 1, label, unit)]
            elif choice is not None:
                headings = _named(cells, column, (choice,), set())
            else:
                headings = _named(cells, column, (column.name,), taken)
                headings = headings or _named(cells, column, column.aliases, taken)
                headings = headings or _named(cells, column, column.further, taken)
            if headings:
                found[column.name] = headings[:1] if column.doubtful else headings
                taken.update(heading.position for heading in headings if choice is not None)
        return found

    def numeric(self, headings: Mapping[str, Heading]) -> list[tuple[Heading, str]]:
        """The heading and bare unit of each numeric column that was found."""
        return [
            (headings[column.name], column.unit)
            for column in self.columns
            if column.unit is not None and column.name in headings
        ]

    def is_unit_row(self, headings: Mapping[str, Heading], cells: Sequence[Cell]) -> bool:
        texts = [
            (cell_text(cell_at(cells, heading.position)), bare)
            for heading, bare in self.numeric(headings)
        ]
        if all(is_missing(text) for text, _ in texts):
            return bool(texts) and all(cell in ("", "-") for cell in cells)
        if any(is_number(text) and not is_unit(text, bare) for text, bare in texts):
            return False
        return any(
            not is_number(text)
            and not is_missing(text)
            and (text[0] in "([" or is_unit(text, bare))
            for text, bare in texts
        )

    def is_data(self, headings: Mapping[str, Heading], cells: Sequence[Cell]) -> bool:
        numbers = [cell_at(cells, heading.position) for heading, _ in self.numeric(headings)]
        return not numbers or any(map(is_number, numbers))


def first_of_each(found: Mapping[str, list[Heading]]) -> dict[str, Heading]:
    return {name: headings[0] for name, headings in found.items()}


@lru_cache(maxsize=2**12)
def plain_name(label: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|[№%+]", label.casefold().replace("ё", "е")))


def _marked_units(label: str) -> Iterator[tuple[str, str]]:
    """The ways in which brackets, a comma or a slash split a label into a name and a unit."""
    for pattern in _UNIT_BEHIND:
        if parts := pattern.fullmatch(label):
            unit = parts[parts.lastindex or 2].strip()
            yield parts[1], unit
            if remark := re.fullmatch(r"(.+?)\s*\(.*\)", parts[1]):
                yield remark[1], unit


def _trailing_units(label: str, column: Column) -> Iterator[tuple[str, str]]:
    """Unmarked, only a unit of the right kind counts as one: gap_mm, but not gap_max."""
    for gap in re.finditer(r"[ _:]+(?:in[ _]+|в )?", label):
        unit = label[gap.end() :].replace("_per_", "/").replace("_", "/")
        if column.unit and is_unit(unit, column.unit):
            yield label[: gap.start()], unit


def _unit_in(label: str, column: Column) -> str:
    """The unit in a label that was chosen as a whole."""
    readings = chain(_marked_units(label[:_LABEL_LIMIT]), _trailing_units(label, column))
    return next(chain((unit for _, unit in readings), _units_inside(label, column.unit)), "")


def _units_inside(label: str, bare: str | None) -> Iterator[str]:
    """As in 'Load (kN) left' and 'Load_kN_1', or a label that is a unit and nothing else."""
    label = label[:_LABEL_LIMIT]
    bracketed = re.findall(r"[(\[{<]([^()\[\]{}<>]+)", label)
    words = re.findall(r"[^\s_:;,]+", re.sub(r"\bin +|-(?!\d)", " ", label))
    # A lone letter among words, as in 'Meas M', is a name, and '100 kN' is a setting.
    loose = [word for word in words[1:] if len(word) > 1 and not is_number(label)]
    return (unit for unit in (*bracketed, *loose, label) if bare and is_plain_unit(unit, bare))


def _named(
    cells: Sequence[Cell], column: Column, names: tuple[str, ...], taken: set[int]
) -> list[Heading]:
    return [
        Heading(position, label, unit)
        for position, label in enumerate(map(cell_text, cells))
        if position not in taken and (unit := _unit_if_named(label, column, names)) is not None
    ]


# Every row of a preamble is tried as the header, and data rows repeat their words.
@lru_cache(maxsize=2**14)
def _unit_if_named(label: str, column: Column, names: tuple[str, ...]) -> str | None:
    wanted = {plain_name(name) for name in names}
    whole = plain_name(label) if len(label) <= _LABEL_LIMIT else ""
    if not whole.startswith(tuple(wanted)):
        return None
    if whole in wanted:
        return _unit_in(label, column)
    readings = chain(_marked_units(label), _trailing_units(label, column))
    return next((unit for name, unit in readings if plain_name(name) in wanted), None)

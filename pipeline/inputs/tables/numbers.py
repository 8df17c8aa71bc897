"""Numbers as tables spell them: decimal points or commas, grouped thousands, a unit behind."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.inputs.tables.grids import Cell

_NUMBER = re.compile(
    r"([-+–]?)((?:[0-9]|[.,][0-9])(?:[0-9.,]|[ '’](?=[0-9]{3}))*)([eEеЕ][-+]?[0-9]+)?"
    r"\s*((?:[^\W\d_]|[%°]).{0,20})?"
)
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAINLY_A_POINT = re.compile(r"-?[0-9]+\.(?![0-9]{3}$)[0-9]+(?:[eE][-+]?[0-9]+)?")
_WITH_DECIMAL_MARK = {
    mark: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+)(?:[{mark}]([0-9]*))?")
    for mark, group in (".,", ",.")
}
_DIGITS_ONLY = str.maketrans("", "", "., '’")
_MISSING = {"", "-", "--", "–", "—", "n/a", "na", "#n/a", "nan", "н/д", "#н/д"}


class Spelling(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma. None if it can't be."""

    point: float | None
    comma: float | None
    unit: str = ""

    @property
    def ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _MISSING


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or _NUMBER.fullmatch(cell) is not None


def spell(cell: Cell) -> Spelling | None:
    """None for a cell that is no number."""
    if not isinstance(cell, str):
        return Spelling(cell, cell)
    if _PLAINLY_A_POINT.fullmatch(cell):  # Most cells of a long history.
        return Spelling(float(cell), None)
    match = _NUMBER.fullmatch(cell)
    if match is None:
        return None
    sign, digits, exponent, unit = match.groups("")
    sign, exponent = sign.replace("–", "-"), exponent and f"e{exponent[1:]}"
    marks = digits.count(".") + digits.count(",")
    sole_mark = marks == 1 and (exponent or not _THOUSANDS_OR_DECIMALS.fullmatch(digits))
    values: list[float | None] = []
    for mark, pattern in _WITH_DECIMAL_MARK.items():
        parts = None if sole_mark and mark not in digits else pattern.fullmatch(digits)
        whole = parts[1].translate(_DIGITS_ONLY) if parts else ""
        values.append(float(f"{sign}{whole}.{parts[2] or 0}{exponent}") if parts else None)
    point, comma = values
    return None if point is None and comma is None else Spelling(point, comma, unit)


def marks_shown(spellings: Iterable[Spelling | None]) -> set[str]:
    """The decimal marks that some cell leaves no doubt about."""
    return {
        "point" if spelling.comma is None else "comma"
        for spelling in spellings
        if spelling and (spelling.point is None or spelling.comma is None)
    }


@dataclass(frozen=True)
class Notation:
    """How one column writes its numbers, as far as the file or the config shows it.

    `mark` is the decimal mark, if known. `large` says that the column reaches the hundreds, so
    that 1,500 may well be fifteen hundred. `usual` are the marks believed without evidence.
    """

    mark: str | None
    stated: bool
    large: bool
    usual: tuple[str, ...]

    @classmethod
    def of_column(
        cls,
        spellings: Iterable[Spelling | None],
        stated: str | None,
        table_marks: set[str],
        separator: str | None,
    ) -> "Notation":
        certain = [spelling for spelling in spellings if spelling and not spelling.ambiguous]
        marks = marks_shown(certain) or table_marks
        large = any(abs(spelling.point or spelling.comma or 0) >= 100 for spelling in certain)
        usual: tuple[str, ...] = ("point", "comma") if separator == ";" else ("point",)
        if large and separator != ",":
            usual = ()
        mark = stated or (next(iter(marks)) if len(marks) == 1 else None)
        return cls(mark, stated is not None, large, usual)

    def value(self, cell: Cell, spelling: Spelling) -> float:
        """Raises ValueError, as 'what is wrong. What to do', unless the cell has one reading."""
        readings = {"point": spelling.point, "comma": spelling.comma}
        if self.stated:
            chosen = readings[str(self.mark)]
        elif not spelling.ambiguous:
            chosen = spelling.comma if spelling.point is None else spelling.point
        else:
            own = "point" if "." in str(cell) else "comma"
            mark = self.mark or (own if own in self.usual else None)
            if mark is None or (mark != own and not self.large):
                raise ValueError(
                    f"'{cell}' may be {spelling.point:g} or {spelling.comma:g}. "
                    "Say which mark is decimal: give the table 'decimal: point' or 'decimal: comma'"
                )
            chosen = readings[mark]
        if chosen is None:
            raise ValueError(
                f"'{cell}' is not written with a decimal {self.mark}. "
                "Correct it, or the table's key 'decimal'"
            )
        return chosen

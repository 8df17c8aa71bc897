"""The middle of a long text table, read at once where it is as plain as its two ends."""

import io
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from pipeline.inputs.tables.grids import SPACES, Grid, GridRow, split_text

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Lines at each end that are read cell by cell. They settle the layout, units and decimal mark.
END_LINES = 2000
_OTHER_MARK = str.maketrans(".,", ",.")


@dataclass(frozen=True)
class Middle:
    """`ends` is the grid without the `lines` that `rows` holds."""

    ends: Grid
    lines: range
    rows: list[str]

    @classmethod
    def of(cls, grid: Grid) -> "Middle | None":
        if grid.text.count("\n") < 4 * END_LINES:
            return None
        rows = grid.text.split("\n")
        lines = range(END_LINES + 1, len(rows) - END_LINES + 1)
        head, tail = "\n".join(rows[:END_LINES]), "\n".join(rows[-END_LINES:])

        def ends() -> Iterator[GridRow]:
            yield from split_text(head, grid.separator or "", grid.place, grid.aligned)
            for line, cells in split_text(tail, grid.separator or "", grid.place, grid.aligned):
                yield line + lines[-1], cells

        return cls(replace(grid, rows=ends), lines, rows[END_LINES:-END_LINES])

    def columns(
        self, width: int, positions: Sequence[int], kind: type, comma: bool
    ) -> "NDArray[Any] | None":
        """(rows, positions), or None unless every row has `width` cells and these are plain."""
        import numpy as np

        separator = None if self.ends.separator in ("", SPACES) else self.ends.separator
        widths = {
            len(row.split()) if separator is None else row.count(separator) + 1 for row in self.rows
        }
        text = "\n".join(self.rows)
        if widths != {width} or (comma and separator == ",") or "#" in text:
            return None
        try:
            with warnings.catch_warnings(
                action="ignore"
            ):  # Of blank rows, which are counted below.
                values: NDArray[Any] = np.loadtxt(
                    io.StringIO(text.translate(_OTHER_MARK) if comma else text),
                    kind,
                    delimiter=separator,
                    usecols=positions,
                    ndmin=2,
                    quotechar='"',
                )
        except ValueError:
            return None
        plain = len(values) == len(self.rows) and (kind is not float or np.isfinite(values).all())
        return values if plain else None

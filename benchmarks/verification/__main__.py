"""Rewrites the table in docs/evidence/verification.md. Exits with 1 if a case misses."""

import sys

from benchmarks.verification import ROOT, Comparison, all_cases

START, END = "<!-- table -->", "<!-- end of table -->"
HEADER = "| case | quantity | reference | result | error, % | allowed, % |\n" + "| --- " * 6 + "|"


def table_row(row: Comparison) -> str:
    error = f"{round(100 * row.error, 3) + 0.0:+.3f}" + ("" if row.holds else " **missed**")
    cells = (row.case, row.quantity, f"{row.reference:.6g}", f"{row.result:.6g}", error)
    return f"| {' | '.join(cells)} | {100 * row.tolerance:g} |"


def main() -> int:
    rows = [row for case in all_cases() for row in case()]
    table = "\n".join([HEADER, *map(table_row, rows)])
    page = ROOT / "docs" / "evidence" / "verification.md"
    before, _, rest = page.read_text(encoding="utf-8").partition(START)
    page.write_text(f"{before}{START}\n{table}\n{END}{rest.partition(END)[2]}", encoding="utf-8")
    print(table)
    return 0 if all(row.holds for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())

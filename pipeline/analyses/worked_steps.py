"""A calculation written out line by line, so that a checker can repeat it by hand."""

from dataclasses import dataclass, field

from pipeline.results import Check, Highlight, Row


@dataclass
class WorkedSteps:
    rows: list[Row] = field(default_factory=list)

    def add(
        self, quantity: str, formula: str, numbers: str, value: float, unit: str = "", *given: float
    ) -> None:
        """Each `{}` in `numbers` takes the next of `given`."""
        filled = numbers.format(*(_written(number) for number in given))
        result = f"{_rounded(value)} {unit}".rstrip()
        self.rows.append(
            {"quantity": quantity, "formula": formula, "with numbers": filled, "result": result}
        )

    def conclude(self, check: Check) -> None:
        quantity, given = (
            f"utilisation: {check.title[:1].lower()}{check.title[1:]}",
            (check.demand, check.allowable),
        )
        self.add(quantity, "demand / allowable", "{} / {}", check.utilisation, "", *given)

    def highlight(self, title: str = "The governing calculation") -> Highlight:
        return Highlight(title, self.rows)


def _written(number: float) -> str:
    return f"({_rounded(number)})" if number < 0 else _rounded(number)


def _rounded(number: float) -> str:
    return f"{number:.0f}" if 1e4 <= abs(number) < 1e8 else f"{number + 0.0:.5g}"

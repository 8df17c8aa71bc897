"""Where the governing check lies, for every picture that marks it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from pipeline.arrays import Floats
from pipeline.check_titles import in_words
from pipeline.figures import FieldPicture, Marks
from pipeline.results import FieldSet, Result

COVER = "governing_place"


def cases_to_show(checks: Sequence[Mapping[str, Any]], cases: Collection[str]) -> list[str | None]:
    """For each stored check, the worst first: the one of `cases` in which to show it.

    One that sums several cases is shown in the worst case of its place, or else of all.
    """
    own = [check for check in reversed(checks) if check["load_case"] in cases]
    of_place = {check["place"]: check["load_case"] for check in own}
    worst = own[-1]["load_case"] if own else None
    return [
        check["load_case"] if check["load_case"] in cases else of_place.get(check["place"], worst)
        for check in checks
    ]


def worst_cases_first(summary: Mapping[str, Any], cases: Collection[str]) -> list[str]:
    shown = cases_to_show(summary.get("checks", ()), cases)
    return list(dict.fromkeys([*filter(None, shown), *cases]))


@dataclass(frozen=True)
class Spot:
    """`case` is None if no check belongs to a set of fields."""

    label: str
    point: Floats
    case: str | None

    @classmethod
    def of(cls, summary: Mapping[str, Any], cases: Collection[str]) -> Self | None:
        """None if the governing check has no point."""
        check: dict[str, Any] = next(iter(summary.get("checks", ())), {})
        if "point" not in check:
            return None
        case = cases_to_show(summary["checks"], cases)[0]
        return cls(f"Governing: {in_words(check['name'])}", np.array(check["point"]), case)

    def marks(self, case: str, fields: FieldSet, scale: float = 0.0) -> list[Marks]:
        """It follows the nearest node of a deformed mesh, and is absent from other cases."""
        if self.case not in (None, case):
            return []
        point = self.point
        if scale and "displacement" in fields.point_data:
            nearest = np.linalg.norm(fields.points - point, axis=1).argmin()
            point = point + scale * np.nan_to_num(fields.point_data["displacement"][nearest])
        return [Marks(self.label, "place", point[None])]


def cover_picture(result: Result, spot: Spot | None) -> FieldPicture | None:
    """The kind's own first picture of the governing case, undeformed and marked."""
    own = [figure for figure in result.figures if isinstance(figure, FieldPicture)]
    if spot is None or not own:
        return None
    picture = min(own, key=lambda picture: (picture.field != spot.case, picture.deformed))
    marks = replace(spot, case=None).marks(picture.field, result.fields[picture.field])
    return replace(picture, name=COVER, deformed=False, marks=marks)

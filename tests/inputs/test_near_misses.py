"""Words that users plausibly type are answered with ours."""

from pathlib import Path
from typing import ClassVar, Literal

import pytest

from pipeline.errors import InputError
from pipeline.inputs.documents.document import Document
from pipeline.inputs.materials import Material
from pipeline.inputs.schema import NearMisses, Section
from pipeline.inputs.sections import CrossSection
from pipeline.inputs.validation import validate


class Base(Section):
    near_misses: ClassVar[NearMisses] = {"radius": "Give the arc's rise."}


class Sample(Base):
    near_misses: ClassVar[NearMisses] = {"cg": "height", "mode: cyclic": "fatigue"}

    height: float = 0
    mode: Literal["static", "fatigue"] = "static"
    material: Material | None = None
    section: CrossSection | None = None


@pytest.mark.parametrize(
    ("data", "remedies"),
    [
        ({"CG": 1}, ["height"]),
        ({"radius": 1}, ["Give the arc's rise."]),
        ({"mode": "Cyclic"}, ["fatigue"]),
        ({"material": {"E": 1, "nu": 0, "rho": 1}}, ["young", "poisson", "density"]),
        ({"section": {"shape": "tube", "h": 9, "b": 9, "t": 1}}, ["height", "width", "thickness"]),
        ({"section": {"shape": "pipe", "D": 9, "thickness": 1}}, ["diameter"]),
        ({"section": {"shape": "RHS"}}, ["tube"]),
        ({"section": {"shape": "chs"}}, ["pipe"]),
        ({"section": {"shape": "U"}}, ["channel"]),
        ({"section": {"shape": "Z"}}, ["z"]),
        ({"section": {"shape": "general", "A": 1, "It": 1}}, ["area", "j"]),
        ({"section": {"area": 850}}, ["Add 'shape: general'."]),
    ],
)
def test_a_near_miss_gets_our_word_and_no_other_error(data, remedies):
    with pytest.raises(InputError) as caught:
        validate(Document(data, Path()), Sample)
    expected = [each if " " in each else f"Did you mean '{each}'?" for each in remedies]
    assert [problem.remedy for problem in caught.value.problems] == expected

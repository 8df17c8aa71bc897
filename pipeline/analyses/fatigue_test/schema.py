"""The config of `kind: fatigue_test`."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, field_validator

from pipeline.errors import ProblemCollector
from pipeline.inputs.schema import Config, Name, OneOrMore
from pipeline.inputs.screws import ScrewFatigue
from pipeline.inputs.tables.reading import TableFile
from pipeline.inputs.units import Number, PositiveForce, PositiveNumber

if TYPE_CHECKING:
    from pipeline.analyses.fatigue_test.records import Record

LARGEST_EXPONENT = 40


class Specimen(TableFile):
    """A record with the columns `cycle` and `compliance`, or `cycle` and the peaks of `load` and
    `displacement` (also as `load_max`, `load_min`, `displacement_max`, `displacement_min`)."""

    amplitude: PositiveForce
    """Of the fully reversed load on the specimen."""
    name: Name | None = None
    """The file's name by default."""
    run_out: bool | None = None
    """True if it was stopped unbroken, false if it failed; by default the record decides."""


class FatigueTest(Config):
    specimens: Annotated[OneOrMore[Specimen], Field(min_length=1, max_length=500)]
    """One record each."""
    screws: Annotated[int, Field(ge=1)] = 1
    """How many screws share the amplitude equally. The law is for one."""
    slope_excess: Annotated[Number, Field(gt=0, lt=0.5)] = 0.05
    """The limit state is where the slope exceeds the steady stage's mean by this share."""
    growth: PositiveNumber | None = ScrewFatigue.model_fields["growth"].default
    """The law's growth of compliance to the limit state, in per cent; null takes it from the
    specimens."""
    exponent: Annotated[Number, Field(gt=0, le=LARGEST_EXPONENT)] | None = None
    """Fixes the law's exponent, as tests at a single amplitude need; fitted by default."""
    endurance_cycles: Annotated[Number, Field(ge=1)] = 1e7
    """The life at which the endurance load is stated."""
    survival: Annotated[Number, Field(gt=0.5, lt=1)] = 0.95
    """The share of joints that outlive the lower edge of the scatter band."""

    @field_validator("growth", mode="before")
    @classmethod
    def _already_in_per_cent(cls, value: Any) -> Any:
        return value.strip().removesuffix("%") if isinstance(value, str) else value

    def records(self) -> "list[Record]":
        from pipeline.analyses.fatigue_test.records import read_record

        problems, records = ProblemCollector(), []
        for index, specimen in enumerate(self.specimens):
            with problems:
                records.append(read_record(specimen, specimen.amplitude, ("specimens", index)))
        problems.raise_any()
        return records


SCHEMA = FatigueTest

"""The config of `kind: fatigue_test`."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from pipeline.inputs.schema import Config, Name, OneOrMore
from pipeline.inputs.screws import ScrewFatigue
from pipeline.inputs.tables.reading import TableFile
from pipeline.inputs.units import Number, PositiveForce, PositiveNumber

LARGEST_EXPONENT = 40


class Specimen(TableFile):
    """A record with the columns `cycle` and `compliance` or `stiffness`, or `cycle` and the loops
    or peaks of `load` and `displacement` (also as `load_max`, `load_min`, `displacement_max`,
    `displacement_min`)."""

    amplitude: PositiveForce
    """Of the load on the specimen: half its range."""
    name: Name | None = None
    """The file's name by default."""
    run_out: bool | None = None
    """True if it was stopped unbroken, false if it failed; by default the record decides."""
    first_cycle: Annotated[Number, Field(ge=0)] | None = None
    """Earlier readings are left out. By default, those of the machine's ramp-in are."""
    last_cycle: PositiveNumber | None = None
    """Later readings are left out."""
    load_ratio: Annotated[Number, Field(ge=-1, lt=1)] | None = None
    """The least load over the greatest, for a record that does not show it."""

    @model_validator(mode="after")
    def _starts_before_it_ends(self) -> Self:
        if self.last_cycle and self.last_cycle <= (self.first_cycle or 0):
            raise ValueError("its last_cycle is not after its first_cycle. Correct one")
        return self

    @property
    def label(self) -> str:
        return self.name or " ".join(filter(None, [self.file.stem, self.sheet]))


class FatigueTest(Config):
    specimens: Annotated[OneOrMore[Specimen], Field(min_length=1, max_length=500)]
    """One record each."""
    screws: Annotated[int, Field(ge=1)] = 1
    """How many screws share the amplitude equally. The law is for one."""
    slope_excess: Annotated[Number, Field(gt=0, lt=0.5)] = 0.05
    """The limit state is where the slope exceeds the steady stage's mean by this share."""
    stiffness_loss: Annotated[Number, Field(ge=1, le=90)] | None = None
    """Per cent. If given, the limit state is where this much of the first stiffness is lost, and
    `growth` is null by default."""
    growth: PositiveNumber | None = ScrewFatigue.model_fields["growth"].default
    """The law's growth of compliance to the limit state, in per cent; null takes it from the
    specimens."""
    exponent: Annotated[Number, Field(gt=0, le=LARGEST_EXPONENT)] | None = None
    """Fixes the law's exponent, as tests at a single amplitude need; fitted by default."""
    endurance_cycles: Annotated[Number, Field(ge=1)] = 1e7
    """The life at which the endurance load is stated."""
    survival: Annotated[Number, Field(gt=0.5, lt=1)] = 0.95
    """The share of joints that outlive the lower edge of the scatter band."""

    @field_validator("growth", "stiffness_loss", mode="before")
    @classmethod
    def _already_in_per_cent(cls, value: Any) -> Any:
        return value.strip().removesuffix("%") if isinstance(value, str) else value

    @model_validator(mode="before")
    @classmethod
    def _a_loss_sets_the_growth(cls, data: Any) -> Any:
        is_set = isinstance(data, dict) and data.get("stiffness_loss") is not None
        return {"growth": None} | data if is_set else data


SCHEMA = FatigueTest

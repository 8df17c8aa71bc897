"""What a body config says about variable loading."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from pipeline.inputs.schema import Section
from pipeline.inputs.tables.reading import TableFile
from pipeline.inputs.units import Number, PositiveNumber, in_unit

_Frequency = Annotated[float, in_unit("Hz"), Field(gt=0)]


class Block(Section):
    amplitude: PositiveNumber
    """A factor on the case's alternating loads."""
    cycles: PositiveNumber
    """In one pass of the spectrum."""


class SpectrumEntry(Section):
    """A signal that multiplies the case's alternating loads, or a signal for each of them."""

    history: TableFile | None = None
    """A table with a column `acceleration`, in time order, and best with a column `time`. For
    several axes, its `columns` name one for each alternating load: `{weight: az, curving: ay}`."""
    low_pass: _Frequency | None = None
    """Hz. The history is kept whole up to this, and nothing above 1.25 times it is counted."""
    sample_rate: _Frequency | None = None
    """Hz, for a history without a column `time`."""
    blocks: list[Block] = Field(default_factory=list)
    """In place of a history."""
    kilometres: PositiveNumber | None = None
    """The distance that one pass stands for."""
    hours: PositiveNumber | None = None
    """Or the time in service."""
    share: Annotated[Number, Field(gt=0, le=1)] = 1.0
    """The part of the life that is spent like this."""

    @model_validator(mode="after")
    def _says_each_once(self) -> Self:
        if bool(self.blocks) == (self.history is not None):
            raise ValueError("needs one signal. Give 'history' or else 'blocks'")
        if self.blocks and (self.low_pass or self.sample_rate):
            raise ValueError("blocks have no frequencies. Remove 'low_pass' and 'sample_rate'")
        if (self.kilometres is None) == (self.hours is None):
            raise ValueError("needs one length. Give 'kilometres' or else 'hours'")
        return self

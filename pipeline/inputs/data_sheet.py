"""A fastener as its data sheet gives it: the keys that a body's screws and a lap joint share."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from pipeline.inputs.catalogue import FASTENERS, filled_from
from pipeline.inputs.schema import Name, Section
from pipeline.inputs.units import Length, PositiveForce, PositiveLength, to_bare

# Of its thread's diameter: the core of a tapping screw, as the catalogue's sizes have it.
_CORE = 0.73


class DataSheet(Section):
    catalogue: Name | None = None
    """A size from `ST2.9` to `ST6.3`. It gives the diameters, and sets `laws: predicted`."""
    source: Name | None = None
    """Where the values come from, for the report."""
    laws: Literal["tested", "predicted"] = "tested"
    """Predicted from its sizes and the layers that it joins. A law that is given still wins."""
    type: Literal["screw", "rivet"] = "screw"
    """A screw's thread holds in the frame, or the first adherend. A rivet has two heads."""
    diameter: PositiveLength
    """The nominal one."""
    core_diameter: PositiveLength | None = None
    """Inside a thread. By default `diameter`, or 0.73 of it for a screw with predicted laws."""
    bore: Annotated[Length, Field(ge=0)] = 0.0
    """The inner diameter of a hollow rivet."""
    head_diameter: PositiveLength | None = None
    """Or its washer's; by default twice `diameter`."""
    material: Name | None = None
    """Needed by rivets, the solid model and Huth's formula. A predicted screw is else hardened."""
    breaking_shear: PositiveForce | None = None
    """The least force that shears the fastener itself, from its data sheet; for predicted laws."""

    # The keys whose defaults belong to the tested screw.
    tested_laws: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="before")
    @classmethod
    def _from_catalogue(cls, data: Any) -> Any:
        filled = filled_from(FASTENERS, data)
        if filled is data:
            return data
        name = filled["catalogue"]
        if abs(to_bare(filled["diameter"], "mm") - FASTENERS[name].values["diameter"]) > 1e-6:
            raise ValueError(f"'diameter' is not that of {name}. Remove one of the two")
        return {"laws": "predicted"} | filled

    @model_serializer(mode="wrap")
    def _leave_out_what_is_predicted(self, handler: SerializerFunctionWrapHandler) -> Any:
        # Written out, a default would read back as a tested law, and win.
        return {key: value for key, value in handler(self).items() if not self.predicts(key)}

    def predicts(self, key: str) -> bool:
        """Whether this law is left to the prediction."""
        is_open = key in self.tested_laws and key not in self.model_fields_set
        return self.laws == "predicted" and is_open

    @property
    def shank(self) -> float:
        threaded = self.laws == "predicted" and self.type == "screw"
        return self.core_diameter or self.diameter * (_CORE if threaded else 1.0)

    @property
    def head_width(self) -> float:
        return self.head_diameter or 2 * self.diameter

    def size_faults(self) -> list[tuple[str, str, str]]:
        """The key, the fault and the remedy of each size that cannot be."""
        faults = []
        if self.shank > self.diameter:
            remedy = "Give the diameter inside the thread."
            faults.append(("core_diameter", "exceeds the diameter", remedy))
        if self.bore > 0.9 * self.shank:
            remedy = "Keep it below 0.9 of the shank's diameter."
            faults.append(("bore", "leaves next to no wall", remedy))
        if self.head_width < 1.2 * self.shank:
            remedy = f"Give {1.2 * self.shank:.3g} mm or more."
            faults.append(("head_diameter", "barely covers the hole", remedy))
        return faults

"""What a body config says about the models beyond the method's own."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from pipeline.analyses.body.schema.places import Corner
from pipeline.analyses.panel.parts import PanelFrame, Strengths
from pipeline.inputs.schema import Name, OneOrMore, Section
from pipeline.inputs.tables.reading import TableFile
from pipeline.inputs.units import PositiveLength


class EquivalenceSource(Section):
    model: Literal["membrane", "detailed"] = "membrane"
    """The panel model, solved for each panel with its own edges. Detailed results are cached."""
    table: TableFile | None = None
    """Columns `equivalent_modulus`, `k2` or both, which replace the model's."""
    frame: PanelFrame = Field(default_factory=PanelFrame)
    """Detailed: the tubes round each racked panel."""
    mesh_size: PositiveLength | None = None
    """Detailed: the longest element. By default 50 mm, or an eighth of the short side if less."""

    @model_validator(mode="after")
    def _keys_suit_the_model(self) -> Self:
        if self.model != "detailed" and (self.mesh_size or self.frame != PanelFrame()):
            raise ValueError("'frame' and 'mesh_size' belong to the detailed model. Remove them")
        return self

    def element_size(self, sides: tuple[float, float]) -> float:
        """E_eq and k2 converge on a coarser mesh than stresses do."""
        return self.mesh_size or min(50.0, min(sides) / 8)


class ExplicitSettings(Section):
    checked_force: Literal["joint", "screw"] = "joint"
    """What a screw's laws are set against: bond and screw over a pitch, or the screw alone."""
    screw_law: Literal["linear", "curve"] = "linear"
    """With `curve`, screws that have one follow it in static cases, and shed load to others."""
    eccentric: bool = True
    """Whether panels hang by their outer face on the outside of the members, as in submodels."""
    inside: Corner | None = None
    """A point inside the body, away from which the panels face; its middle by default."""


class Submodel(Strengths):
    """With no `panels`, `at` or `opening`: the most highly utilised corner of the door."""

    panels: OneOrMore[Name] = Field(default_factory=list)
    """Panels or their entries. The tubes under their edges come with them."""
    at: Corner | None = None
    """A point of the frame: the panels that touch it, and the tubes that meet there."""
    opening: Name | None = None
    """The same for this opening's most highly utilised corner."""
    mesh_size: PositiveLength = 30.0
    """The longest element."""

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, data: Any) -> Any:
        return {} if data is None else data

    @model_validator(mode="after")
    def _is_placed_once(self) -> Self:
        if sum(map(bool, (self.panels, self.at, self.opening))) > 1:
            raise ValueError("must be placed in one way. Give 'panels', 'at' or 'opening'")
        return self

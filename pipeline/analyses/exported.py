"""What a kind hands to a deck writer. It does so by `export(subject)` in its module `export`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.faces import Faces
from pipeline.fem.structure import ElementBlock, Structure


@dataclass(frozen=True, eq=False)
class ExportedStep:
    """The whole state at a step's end, reached in `increments` if the analysis is nonlinear.

    `nodal` (nodes, 6) leaves out the `pressures`, which act on outer faces of continuum blocks.
    Imposed displacements stand at `factor` times their values, or at `supports[name]` times.
    """

    name: str
    nodal: Floats | None = None
    pressures: Sequence[tuple[Faces, float]] = ()
    temperature: float = 0.0
    factor: float = 1.0
    supports: Mapping[str, float] = field(default_factory=dict)
    increments: int = 1


@dataclass(frozen=True, eq=False)
class ExportedContact:
    """Outer faces of continuum blocks. `penalty` is pressure over penetration."""

    slave: Faces
    master: Faces
    penalty: float
    friction: float = 0.0


@dataclass(frozen=True, eq=False)
class Exported:
    """Blocks may be Continuum, Shells, Beams, Springs and PointMasses.

    `names` label blocks. `approximations` are sentences on what the kind itself had to change;
    the writer adds its own.
    """

    structure: Structure
    steps: Sequence[ExportedStep]
    analysis: Literal["static", "modal", "buckling"] = "static"
    modes: int = 1
    large_displacement: bool = False
    contacts: Sequence[ExportedContact] = ()
    names: Mapping[ElementBlock, str] = field(default_factory=dict)
    node_sets: Mapping[str, Ints] = field(default_factory=dict)
    approximations: Sequence[str] = ()

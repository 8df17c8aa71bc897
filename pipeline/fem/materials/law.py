"""What every material offers. Components follow `voigt`; density is in tonnes per mm³."""

from typing import NamedTuple, Protocol

from pipeline.arrays import Floats


class MaterialResponse(NamedTuple):
    """`stress` (..., 6), `tangent` (..., 6, 6) and `state` (..., state_size)."""

    stress: Floats
    tangent: Floats
    state: Floats


class Material(Protocol):
    """Under large displacement the strain is logarithmic, ½·ln(FᵀF), and the stress its conjugate.

    A fresh state is all zeros.
    """

    @property
    def density(self) -> float: ...

    @property
    def state_size(self) -> int: ...

    @property
    def elasticity(self) -> Floats:
        """(6, 6) in global axes, at no strain. Linear analyses use only this."""

    @property
    def thermal_strain(self) -> Floats:
        """(6,) per kelvin."""

    def respond(self, strain: Floats, state: Floats) -> MaterialResponse:
        """For (..., 6) strain less thermal strain, and the last converged state."""

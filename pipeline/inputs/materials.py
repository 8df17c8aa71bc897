"""The `materials` section that every kind shares."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from pipeline.errors import InputError, KeyPath
from pipeline.inputs.schema import Section, lookup
from pipeline.inputs.units import Density, Expansion, Number, PositiveStress


class Material(Section):
    """Give what the material's use needs. Any two elastic constants fix the third."""

    young: PositiveStress | None = None
    """Young's modulus."""
    shear: PositiveStress | None = None
    """Shear modulus."""
    poisson: Annotated[Number, Field(gt=-1, lt=0.5)] | None = None
    """Poisson's ratio."""
    density: Annotated[Density, Field(ge=0)] | None = None
    """Mass density."""
    yield_stress: PositiveStress | None = None
    """Yield stress."""
    expansion: Expansion | None = None
    """Coefficient of thermal expansion."""


@dataclass(frozen=True)
class MaterialUse:
    """A material where the config uses it. What it lacks for that use is an input error."""

    name: str
    given: Material
    role: str

    @property
    def key(self) -> KeyPath:
        return ("materials", self.name)

    def require(self, attribute: str) -> float:
        value = getattr(self.given, attribute)
        if value is None:
            message = f"needs '{attribute}' to serve as {self.role}"
            raise InputError.at(self.key, message, "Add it.")
        return float(value)

    def shear_modulus(self) -> float:
        if self.given.shear is not None:
            return self.given.shear
        young, poisson = self.isotropic()
        return young / (2 * (1 + poisson))

    def isotropic(self) -> tuple[float, float]:
        """Young's modulus and Poisson's ratio."""
        young, shear, poisson = self.given.young, self.given.shear, self.given.poisson
        if young is not None and poisson is not None:
            implied = young / (2 * (1 + poisson))
            if shear is not None and not math.isclose(shear, implied, rel_tol=0.03):
                message = f"young and poisson give a shear modulus of {implied:.5g}, not {shear:g}"
                raise InputError.at((*self.key, "shear"), message, "Give only two of the three.")
            return young, poisson
        if shear is not None and poisson is not None:
            return 2 * shear * (1 + poisson), poisson
        if young is not None and shear is not None:
            poisson = young / (2 * shear) - 1
            if poisson >= 0.5:
                message = f"young and shear give Poisson's ratio {poisson:.3g}, which is not < 0.5"
                remedy = f"As {self.role} it must be isotropic: check both moduli."
                raise InputError.at(self.key, message, remedy)
            return young, poisson
        message = f"needs two of young, shear and poisson to serve as {self.role}"
        raise InputError.at(self.key, message, "Add what is missing.")


def use_material(
    materials: Mapping[str, Material], name: str, key: KeyPath, role: str
) -> MaterialUse:
    """The material named at `key`, to serve as `role`, such as 'a face'."""
    return MaterialUse(name, lookup(materials, name, key, "material"), role)

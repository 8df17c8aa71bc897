"""The `materials` section that every kind shares."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from pipeline.errors import InputError, KeyPath
from pipeline.inputs.catalogue import MATERIALS, filled_from
from pipeline.inputs.schema import Name, OneOrMore, Section, lookup
from pipeline.inputs.units import Density, Expansion, ForcePerLength, Number, PositiveStress

# Keys that change a material's law. A use either honours them or refuses them.
LAW_KEYS = ("orthotropic", "hardening", "hyperelastic")
Toughness = Annotated[ForcePerLength, Field(gt=0)]


class Orthotropy(Section):
    """Constants along the material's axes. Plane stress needs only those of the 1-2 plane."""

    young: Annotated[list[PositiveStress], Field(min_length=2, max_length=3)]
    """E1, E2 and E3."""
    poisson: Annotated[OneOrMore[Number], Field(min_length=1, max_length=3)]
    """ν12, ν13 and ν23, where νij is the contraction along j under a stress along i."""
    shear: Annotated[OneOrMore[PositiveStress], Field(min_length=1, max_length=3)]
    """G12, G13 and G23."""
    expansion: Annotated[list[Expansion], Field(min_length=2, max_length=3)] | None = None
    """α1, α2 and α3."""
    strength: Annotated[list[PositiveStress], Field(min_length=5, max_length=5)] | None = None
    """In tension and in compression along 1, the same along 2, and in shear."""

    @model_validator(mode="after")
    def _is_stable(self) -> Self:
        if 2 in (len(self.poisson), len(self.shear)):
            raise ValueError("poisson or shear has two entries. Give the 12 value, or all three")
        if self.poisson[0] ** 2 >= self.young[0] / self.young[1]:
            raise ValueError("ν12 is not below √(E1/E2), so it is unstable. Check ν12 against ν21")
        return self


class Material(Section):
    """Give what the material's use needs. Any two elastic constants fix the third."""

    catalogue: Name | None = None
    """A core or an adhesive by name, such as `Divinycell H80`. Keys beside it win."""
    source: Name | None = None
    """Where the values come from, for the report."""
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
    ultimate_stress: PositiveStress | None = None
    """Tensile strength."""
    shear_strength: PositiveStress | None = None
    """Of a core or an adhesive."""
    toughness: tuple[Toughness, Toughness] | None = None
    """An adhesive's G_Ic and G_IIc: the work that parts a unit of area in peel and in shear."""
    bearing_strength: PositiveStress | None = None
    """Under a plain pin, for a predicted fastener."""
    family: Literal["metal", "laminate", "wood"] | None = None
    """How it holds a predicted fastener; by default told from its name and values."""
    long_term_strength: PositiveStress | None = None
    """The steady stress that an adhesive carries for its whole life."""
    shear_range: tuple[PositiveStress, PositiveStress] | None = None
    """An adhesive's shear modulus when warm and slow, and when cold and quick."""
    expansion: Expansion | None = None
    """Coefficient of thermal expansion."""
    hardening: Annotated[list[tuple[Number, PositiveStress]], Field(min_length=1)] | None = None
    """Pairs of true plastic strain and true stress beyond `yield_stress`; level after the last."""
    hyperelastic: Literal["neo_hookean"] | None = None
    """The law at large strain. The elastic constants are those at no strain."""
    orthotropic: Orthotropy | None = None
    """In place of `young`, `shear` and `poisson`."""

    @model_validator(mode="before")
    @classmethod
    def _from_catalogue(cls, data: Any) -> Any:
        return filled_from(MATERIALS, data)

    @model_validator(mode="after")
    def _has_one_law(self) -> Self:
        if self.orthotropic is not None:
            others = ["young", "shear", "poisson", "yield_stress", "hardening", "hyperelastic"]
            others += ["expansion"] if self.orthotropic.expansion else []
            if given := [key for key in others if getattr(self, key) is not None]:
                raise ValueError(f"'{given[0]}' cannot go with 'orthotropic'. Remove one")
        if self.hyperelastic is not None and self.yield_stress is not None:
            raise ValueError("a hyperelastic material does not yield. Remove yield_stress")
        if self.hardening is not None:
            if self.yield_stress is None:
                raise ValueError("'hardening' starts from 'yield_stress'. Add it")
            curve = dict.fromkeys([(0.0, self.yield_stress), *self.hardening])
            if any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(curve)):
                raise ValueError(
                    "'hardening' must rise in plastic strain from [0, yield_stress] and never "
                    "fall in stress. Give [plastic strain, true stress] pairs"
                )
            if self.hardening[-1][0] > 10:
                raise ValueError("a plastic strain is above 10. Give the strain first, as a ratio")
        return self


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

    def require_orthotropic(self, *constants: str) -> None:
        """If the material is orthotropic, each of these lists must have all three entries."""
        for name in constants if self.given.orthotropic else ():
            values = getattr(self.given.orthotropic, name)
            if values is not None and len(values) < 3:
                message = f"needs all three entries to serve as {self.role}"
                raise InputError.at((*self.key, "orthotropic", name), message, "Add the others.")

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
    materials: Mapping[str, Material],
    name: str,
    key: KeyPath,
    role: str,
    honours: Collection[str] = (),
) -> MaterialUse:
    """The material named at `key`, to serve as `role`, such as 'a face'.

    `honours` lists those of LAW_KEYS that this use takes into account; the others are refused.
    """
    use = MaterialUse(name, lookup(materials, name, key, "material"), role)
    for law in LAW_KEYS:
        if law not in honours and getattr(use.given, law) is not None:
            remedy = "Remove it, or define a second material for this use."
            raise InputError.at((*use.key, law), f"cannot be honoured in {role}", remedy)
    return use

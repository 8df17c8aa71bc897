"""What a panel is made of: plies from the outside in, perhaps round a core."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.panels import Laminate, PanelEntry, PlyEntry
from pipeline.errors import InputError, KeyPath
from pipeline.inputs.materials import Material, MaterialUse, use_material


@dataclass(frozen=True, eq=False)
class Stratum:
    use: MaterialUse
    thickness: float
    angle: float

    @property
    def material(self) -> Material:
        return self.use.given

    @property
    def expands(self) -> bool:
        """Whether its material says how much."""
        given = self.material
        return given.expansion is not None or bool(
            given.orthotropic and given.orthotropic.expansion
        )


@dataclass(frozen=True, eq=False)
class Layup:
    """A single sheet is an `outer` face alone. `keys` are those of the config that describe it."""

    outer: tuple[Stratum, ...]
    core: Stratum | None
    inner: tuple[Stratum, ...]
    keys: tuple[KeyPath, ...]

    @property
    def faces(self) -> tuple[Stratum, ...]:
        return (*self.outer, *self.inner)

    @property
    def strata(self) -> tuple[Stratum, ...]:
        return (*self.outer, *filter(None, [self.core]), *self.inner)

    @property
    def thickness(self) -> float:
        return sum(each.thickness for each in self.strata)

    @property
    def depth(self) -> float:
        """Between the middles of a sandwich's faces."""
        return self.thickness - sum(each.thickness for each in self.faces) / 2

    @property
    def outer_thickness(self) -> float:
        return sum(each.thickness for each in self.outer)

    @property
    def mass_per_area(self) -> float:
        """In kg/mm²."""
        return 1e-9 * sum(each.thickness * each.use.require("density") for each in self.strata)

    @cached_property
    def isotropic_faces(self) -> tuple[float, float] | None:
        """Young's modulus and Poisson's ratio, if all its faces have the same."""
        if any(each.material.orthotropic for each in self.faces):
            return None
        constants = {each.use.isotropic() for each in self.faces}
        return constants.pop() if len(constants) == 1 else None

    @property
    def is_plain_sandwich(self) -> bool:
        """Two equal isotropic faces on an isotropic core, as the detailed models take it."""
        return (
            self.core is not None
            and self.core.material.orthotropic is None
            and self.isotropic_faces is not None
            and [each.thickness for each in self.faces] == [self.outer_thickness] * 2
        )


def resolve_layup(
    config: BodyConfig, entry: PanelEntry, key: KeyPath, known: dict[tuple[KeyPath, ...], Layup]
) -> Layup:
    """Entries that are described by the same keys share one layup, through `known`."""

    def find(part: str) -> tuple[KeyPath, Laminate]:
        if given := getattr(entry, part) or getattr(config, part):
            return ((*key, part) if getattr(entry, part) else (part,)), given
        remedy = "Panels need it: give material, thickness; or give the panel a 'sheet'."
        raise InputError.at((part,), "is missing", remedy)

    parts = ["sheet"] if entry.sheet else ["faces"] if entry.has_no_core else ["faces", "core"]
    found = [find(part) for part in parts + ["inner_face"] * bool(entry.inner_face)]
    keys = tuple(named_at for named_at, _ in found)
    if keys not in known:
        outer, *others = (_strata(config.materials, *each) for each in found)
        core = others[0][0] if others else None
        inner = others[1] if entry.inner_face else outer[::-1] if core else ()
        known[keys] = Layup(outer, core, inner, keys)
    return known[keys]


def _strata(
    materials: Mapping[str, Material], key: KeyPath, given: Laminate | PlyEntry
) -> tuple[Stratum, ...]:
    role, strata = "a core" if isinstance(given, PlyEntry) else "a face", []
    for number, ply in enumerate([given] if isinstance(given, PlyEntry) else given.stack):
        place = ("plies", number) if getattr(given, "plies", None) else ()
        use = use_material(
            materials, ply.material, (*key, *place, "material"), role, ["orthotropic"]
        )
        use.require("density")
        if role == "a face" and not use.given.orthotropic:
            use.isotropic()
        elif role == "a core":
            use.require_orthotropic("young", "shear")
        strata.append(Stratum(use, ply.thickness, ply.angle))
    return tuple(strata)

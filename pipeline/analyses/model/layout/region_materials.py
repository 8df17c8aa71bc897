"""The materials of a region, checked for their use there."""

from dataclasses import replace

from pipeline.analyses.material_laws import elastic_law
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.regions import IgnoredRegion, ShellRegion
from pipeline.fem.materials.elastic import Isotropic, Orthotropic
from pipeline.inputs.materials import LAW_KEYS, MaterialUse, use_material

_ROLES = {
    "solid": "a solid",
    "plane_stress": "a plane-stress sheet",
    "plane_strain": "a plane-strain section",
    "shell": "a shell",
    "beam": "a beam",
    "rod": "a rod",
}
_NEEDED_IN_3D = {
    "solid": ("young", "poisson", "shear", "expansion"),
    "plane_strain": ("young", "poisson", "expansion"),
    "shell": ("shear",),
}


def region_materials(config: ModelConfig, name: str) -> list[MaterialUse]:
    """One, or one for each ply."""
    entry, key = config.regions[name], ("regions", name)
    if isinstance(entry, ShellRegion):
        places = [((*key, *inner, "material"), ply.material) for inner, ply in entry.layers()]
    else:
        assert not isinstance(entry, IgnoredRegion)
        places = [((*key, "material"), entry.material)]
    honours = [law for law in LAW_KEYS if entry.type not in ("beam", "rod") or law != "orthotropic"]
    uses = [
        use_material(config.materials, material, where, _ROLES[entry.type], honours)
        for where, material in places
    ]
    for use in uses:
        use.require_orthotropic(*_NEEDED_IN_3D.get(entry.type, ()))
        ply_law(use) if entry.type == "shell" else elastic_law(use)
    return uses


def ply_law(use: MaterialUse) -> Isotropic | Orthotropic:
    """A foam's two moduli seldom fit one isotropic material: both are then kept, with ν = 0."""
    young, shear = use.given.young, use.given.shear
    if not (young and shear and use.given.poisson is None and young >= 3 * shear):
        return elastic_law(use)
    plain = elastic_law(replace(use, given=use.given.model_copy(update={"shear": young / 2})))
    assert isinstance(plain, Isotropic)
    # Its shear modulus in the plane follows from E, so that the layer needs no direction.
    moduli = (young, young, young), (0.0, 0.0, 0.0), (young / 2, shear, shear)
    expansion = (plain.expansion, plain.expansion, plain.expansion)
    return Orthotropic(*moduli, density=plain.density, expansion=expansion)

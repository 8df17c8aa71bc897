"""The modulus of a strip along its load."""

from collections.abc import Mapping

from pipeline.errors import KeyPath
from pipeline.inputs.materials import Material, use_material


def axial_modulus(materials: Mapping[str, Material], name: str, key: KeyPath, role: str) -> float:
    """Young's modulus, or E1 of an orthotropic material."""
    use = use_material(materials, name, key, role, honours=("orthotropic",))
    if use.given.orthotropic:
        return use.given.orthotropic.young[0]
    return use.given.young or use.isotropic()[0]

"""The parts of a panel as configs give them. Panels and bodies share these."""

from collections.abc import Mapping

from pipeline.errors import InputError, KeyPath
from pipeline.inputs.materials import Material, use_material
from pipeline.inputs.schema import Name, Section
from pipeline.inputs.sections import RectangularTube
from pipeline.inputs.units import PositiveLength, PositiveStress

EQUIVALENT_SKIN_THICKNESS = 3.0
LONGEST_PANEL = 100  # in widths


class Layer(Section):
    material: Name
    """A name from `materials`."""
    thickness: PositiveLength
    """Of one layer."""


class Joint(Section):
    adhesive: Name
    """A name from `materials`."""
    width: PositiveLength
    """Of the bond line."""
    gap: PositiveLength
    """The thickness of the bond line."""
    pitch: PositiveLength | None
    """The distance between screws; null means no screws."""


class PanelFrame(Section):
    """The four tubes round a single detailed panel."""

    section: RectangularTube | None = None
    """The bond lies on its width. By default 40 × 40 × 3, or as wide as a wider bond."""
    material: Name | None = None
    """A name from `materials`; by default steel of 210 GPa."""


class Strengths(Section):
    """What a detailed model allows in a sandwich. A stress with no allowable is not checked."""

    face_strength: PositiveStress | None = None
    """The allowed principal stress in a face, in tension and compression alike."""
    core_shear_strength: PositiveStress | None = None
    """The allowed shear stress in the core."""
    averaging_length: PositiveLength = 25.0
    """Stresses are checked as means over squares of this side."""


def adhesive_modulus(materials: Mapping[str, Material], name: str, key: KeyPath) -> float:
    return use_material(materials, name, key, "an adhesive").shear_modulus()


def adhesive_poisson(materials: Mapping[str, Material], name: str, key: KeyPath) -> float:
    return use_material(materials, name, key, "a solid bond").isotropic()[1]


def check_proportions(size: tuple[float, float], key: KeyPath) -> None:
    if max(size) > LONGEST_PANEL * min(size):
        message = f"a panel of {size[0]:g} by {size[1]:g} mm is over {LONGEST_PANEL} widths long"
        raise InputError.at(key, message, "Check both sides' units, or divide it.")


def check_pitch(pitch: float | None, screw_diameter: float, edge: float, key: KeyPath) -> None:
    if pitch is not None and pitch > edge:
        message = f"the pitch of {pitch:g} mm is longer than the {edge:g} mm edge"
        raise InputError.at(key, message, "Shorten it, or write null for no screws.")
    if pitch is not None and pitch <= screw_diameter:
        message = f"at a pitch of {pitch:g} mm the {screw_diameter:g} mm screws overlap"
        raise InputError.at(key, message, "Check its unit: a bare number is in mm.")

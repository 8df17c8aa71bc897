"""How much a beam would differ if its ends could not warp, as at a weld or an end plate."""

import math

import numpy as np

from pipeline.fem.sections.beam import BeamSection

_YOUNG_OVER_SHEAR = 2.6
_NOTABLE_STIFFENING = 1.1


def restrained_warping(section: BeamSection, length: float) -> tuple[float, float]:
    """With both ends restrained: the factor on the torsional stiffness, and the normal stress at
    the ends for a unit torque. It is Vlasov's theory, with Benscoter's share for closed sections.
    """
    offset = math.hypot(*section.shear_centre)
    polar = section.inertia_y + section.inertia_z + section.area * offset**2
    share = 1 - section.torsion_constant / polar
    if not section.warping_constant or share <= 0:
        return 1.0, 0.0
    ratio = _YOUNG_OVER_SHEAR * section.warping_constant / section.torsion_constant
    decay = math.sqrt(ratio / share)
    bimoment = share * decay * math.tanh(length / (2 * decay))
    stress = bimoment * section.largest_warping / section.warping_constant
    return 1 / (1 - 2 * bimoment / length), stress


def warping_warning(section: BeamSection, length: float) -> str | None:
    """For a free length between joints. The sentence follows the member's name and a colon."""
    if section.is_tabulated and section.torsion_constant < 0.2 * section.least_inertia:
        return (
            "its small j marks an open section, whose warping is taken as free. Where its ends "
            "cannot warp, it is stiffer in torsion and has normal stresses that are not checked. "
            "Give its outline to learn how much."
        )
    stiffening, stress = restrained_warping(section, length)
    if stiffening < _NOTABLE_STIFFENING:
        return None
    return (
        f"its warping is taken as free. If both ends of {length:.0f} mm cannot warp, it is "
        f"{stiffening:.3g} times as stiff in torsion, and a torque adds a normal stress there of "
        f"{stress / np.abs(section.shear[:, 3]).max():.2g} times its shear stress, which is not "
        "checked. Model it with shells if it carries much torque."
    )

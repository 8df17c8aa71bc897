"""Materials and their orientations."""

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem
from pipeline.fem.materials.elastic import Isotropic, Orthotropic
from pipeline.fem.materials.hyperelastic import NeoHookean
from pipeline.fem.materials.law import Material
from pipeline.fem.materials.plastic import Plastic
from pipeline.output.calculix.sheet import Sheet


def write_material(
    sheet: Sheet, label: str, law: Material, *, plastic: bool = False, large: bool = False
) -> str:
    """Returns its name. Plasticity and hyperelasticity are written only where they act."""
    if not isinstance(law, Isotropic | Orthotropic):
        message = f"The {type(law).__name__} material of '{label}' has no form in CalculiX"
        raise InputError(Problem(message, "Export the model with another material."))
    name = sheet.name(label, "M_")
    sheet.card(f"*MATERIAL, NAME={name}")
    if isinstance(law, Orthotropic):
        constants = [*law.young, *law.poisson, *law.shear]
        sheet.card("*ELASTIC, TYPE=ENGINEERING CONSTANTS", constants[:8], constants[8:])
        sheet.card("*EXPANSION, TYPE=ORTHO", law.expansion)
    else:
        if isinstance(law, NeoHookean) and large:
            sheet.card("*HYPERELASTIC, NEO HOOKE", [law.shear / 2, 2 / law.bulk])
            sheet.note("The neo-Hookean volume term is K/2·(J − 1)², in place of K/2·(ln J)².")
        else:
            sheet.card("*ELASTIC", [law.young, law.poisson])
        sheet.card("*EXPANSION", [law.expansion])
    if isinstance(law, Plastic) and plastic:
        sheet.card("*PLASTIC", *law.curve[:, ::-1])
        if large:
            sheet.note("CalculiX has its own law for plasticity at large strain.")
    if law.density:
        sheet.card("*DENSITY", [law.density])
    return name


def write_orientation(sheet: Sheet, label: str, first: Floats, second: Floats) -> str:
    name = sheet.name(label, "O_")
    sheet.card(f"*ORIENTATION, NAME={name}", np.concatenate([first, second]).round(14))
    return name

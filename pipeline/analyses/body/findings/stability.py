"""The body's natural frequencies and the buckling of its frame.

An equivalent skin stands for a sandwich in shear only. So its mass lies on the frame, and its
stress does not destabilise: it would buckle and flap where the sandwich does not.
"""

from dataclasses import replace

import numpy as np

from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.response import Case, combine
from pipeline.analyses.body.schema.loads import SELF_WEIGHT
from pipeline.arrays import Floats
from pipeline.fem.elements.point_mass import PointMasses
from pipeline.fem.solvers.eigen import buckling_modes, natural_modes
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure
from pipeline.figures import FieldPicture
from pipeline.inputs.units import TONNES_PER_KG
from pipeline.results import Check, FieldSet, Highlight, Result

# Radians of a mode's wave along one element. Two elements to a half-wave err by under 1 %.
_LONGEST_PHASE = np.pi / 2


def add_frequencies(result: Result, model: BodyModel, structure: Structure) -> None:
    analysis, frame = model.layout.config.analysis, model.frame
    chosen = [SELF_WEIGHT, *(model.masses if analysis.masses is None else analysis.masses)]
    masses = [mass for name, mass in model.masses.items() if name in chosen]
    beams = [
        replace(block, density=stock.density * 1e-9 * TONNES_PER_KG)
        for block, stock in zip(frame.beams, frame.stocks, strict=True)
    ]
    of_beams = np.concatenate(
        [block.density * block.section.area * block.lengths for block in beams]
    )
    carried = TONNES_PER_KG * np.sum([mass.on_elements for mass in masses], axis=0) - of_beams
    lumped = TONNES_PER_KG * np.sum([mass.at_nodes for mass in masses], axis=0)
    np.add.at(lumped, frame.cells, np.maximum(carried, 0)[:, None] / 2)
    nodes = np.flatnonzero(lumped)
    others = [block for block in structure.blocks if block not in frame.beams]
    blocks = [*beams, *others, PointMasses(nodes[:, None], lumped[nodes])]
    modes = natural_modes(replace(structure, blocks=blocks), analysis.frequencies)

    per_length = TONNES_PER_KG * np.sum([mass.on_elements for mass in masses], axis=0)
    per_length = np.maximum(per_length, of_beams) / frame.lengths
    inertia = (2 * np.pi * modes.frequencies[-1]) ** 2 * per_length
    _warn_if_coarse(result, model, (inertia / _rigidities(model)) ** 0.25, "natural frequencies")

    result.values["frequencies"] = modes.frequencies
    result.key_quantities["first_frequency"] = float(modes.frequencies[0])
    rows = []
    for number, (frequency, shape, moving) in enumerate(
        zip(modes.frequencies, modes.shapes, modes.effective_masses / modes.mass, strict=True), 1
    ):
        shares = {
            f"mass along {axis}, %": round(100 * share, 1)
            for axis, share in zip("xyz", moving, strict=True)
        }
        rows.append({"mode": number, "frequency, Hz": frequency} | shares)
        _add_shape(result, model, f"mode {number}", f"Mode {number}: {frequency:.3g} Hz", shape)
    result.highlights.append(Highlight("Natural frequencies", rows))


def frame_buckling(
    model: BodyModel, system: LinearStatic, case: Case
) -> tuple[Check, Floats] | None:
    """The check, whose allowable is the buckling factor, and the shape, if there is one."""
    loads = combine(case.steady, model.loads.nodal)
    found = buckling_modes(system, loads, count=1, blocks=model.frame.beams)
    if not len(found.factors):
        return None
    travel = np.linalg.norm(found.shapes[0][model.frame.cells, :3], axis=-1).sum(axis=1)
    member = model.layout.members[model.frame.member_of[travel.argmax()]]
    required, factor = model.layout.config.limits.buckling_factor, float(found.factors[0])
    return Check("frame_buckling", member.name, case.name, required, factor), found.shapes[0]


def add_buckling(result: Result, model: BodyModel, system: LinearStatic, case: Case) -> None:
    found = frame_buckling(model, system, case)
    result.values["cases"][case.name]["buckling_factor"] = found and found[0].allowable
    factor = found[0].allowable if found else model.layout.config.limits.buckling_factor
    moved = system.solve(combine(case.steady, model.loads.nodal)[None]).displacements[0]
    axial = model.frame.section_forces(moved, np.zeros((len(model.frame.cells), 3)))[:, 0, 0]
    waves = np.sqrt(factor * (-axial).clip(min=0) / _rigidities(model))
    _warn_if_coarse(result, model, waves, f"buckling factor of '{case.name}'")
    if found:
        check, shape = found
        result.checks.append(check)
        result.key_quantities[f"{case.name}.buckling_factor"] = check.allowable
        title = f"{case.name}: the frame buckles at {check.allowable:.3g} times the load"
        _add_shape(result, model, f"{case.name} buckling", title, shape)


def _rigidities(model: BodyModel) -> Floats:
    """(elements,) bending stiffness about the weaker axis."""
    beams = model.frame.beams
    least = [b.young * min(b.section.inertia_y, b.section.inertia_z) for b in beams]
    return np.repeat(least, [len(block.cells) for block in beams])


def _warn_if_coarse(result: Result, model: BodyModel, waves: Floats, subject: str) -> None:
    """`waves` (elements,) is the wave number of bending in each element, in radians per mm."""
    phases = waves * model.frame.lengths
    if phases.max() > _LONGEST_PHASE:
        member = model.layout.members[model.frame.member_of[phases.argmax()]]
        result.warnings.append(
            f"The elements of '{member.name}' are too long for the {subject}, which may be too "
            f"high. Set mesh.size to {_LONGEST_PHASE / waves.max():.0f} mm or less."
        )


def _add_shape(result: Result, model: BodyModel, name: str, title: str, shape: Floats) -> None:
    kept, cells = np.unique(model.frame.cells, return_inverse=True)
    moved = shape[kept, :3] / (np.linalg.norm(shape[kept, :3], axis=1).max() or 1.0)
    lines = [("line", cells.reshape(-1, 2))]
    name = result.add_fields(name, FieldSet(model.points[kept], lines, {"displacement": moved}))
    label = "relative displacement"
    result.figures.append(FieldPicture(name, title, name, "displacement", label, deformed=True))

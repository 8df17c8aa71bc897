"""The body's natural frequencies and the buckling of its frame.

An equivalent skin stands for a sandwich in shear only. So its mass lies on the frame, and its
stress does not destabilise: it would buckle and flap where the sandwich does not.
"""

from dataclasses import replace

import numpy as np

from pipeline.analyses.body.load_schema import SELF_WEIGHT
from pipeline.analyses.body.model import BodyModel
from pipeline.analyses.body.response import Case, combine
from pipeline.arrays import Floats
from pipeline.fem.eigen import buckling_modes, natural_modes
from pipeline.fem.elements.point_mass import PointMasses
from pipeline.fem.static import LinearStatic
from pipeline.fem.structure import Structure
from pipeline.figures import FieldPicture
from pipeline.inputs.units import TONNES_PER_KG
from pipeline.results import Check, FieldSet, Highlight, Result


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
    if found:
        check, shape = found
        result.checks.append(check)
        result.key_quantities[f"{case.name}.buckling_factor"] = check.allowable
        title = f"{case.name}: the frame buckles at {check.allowable:.3g} times the load"
        _add_shape(result, model, f"{case.name} buckling", title, shape)


def _add_shape(result: Result, model: BodyModel, name: str, title: str, shape: Floats) -> None:
    kept, cells = np.unique(model.frame.cells, return_inverse=True)
    moved = shape[kept, :3] / (np.linalg.norm(shape[kept, :3], axis=1).max() or 1.0)
    while name in result.fields:
        name += " shape"
    lines = [("line", cells.reshape(-1, 2))]
    result.fields[name] = FieldSet(model.points[kept], lines, {"displacement": moved})
    label = "relative displacement"
    result.figures.append(FieldPicture(name, title, name, "displacement", label, deformed=True))

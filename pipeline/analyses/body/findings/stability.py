"""The body's natural frequencies and the buckling of its frame.

An equivalent skin stands for a sandwich in shear only. So its mass lies on the frame, and its
stress does not destabilise: it would buckle and flap where the sandwich does not.
"""

from dataclasses import replace

import numpy as np

from pipeline.analyses.beam_outlines import section_arrays, section_labels
from pipeline.analyses.body.checks.solved import Solved
from pipeline.analyses.body.checks.table import Verdict
from pipeline.analyses.body.layout.spectra import Ride
from pipeline.analyses.body.models.cases import Case, combine
from pipeline.analyses.body.models.inertia import mass_blocks
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.schema.loads import SELF_WEIGHT
from pipeline.arrays import Floats
from pipeline.fem.solvers.eigen import natural_modes
from pipeline.figures import FieldPicture
from pipeline.inputs.units import TONNES_PER_KG
from pipeline.results import FieldSet, Highlight, Result

# Radians of a mode's wave along one element. Two elements to a half-wave err by under 1 %.
_LONGEST_PHASE = np.pi / 2


def add_frequencies(result: Result, body: Solved) -> None:
    model, structure = body.model, body.deciding.structure()
    analysis, frame = model.config.analysis, model.frame
    chosen = [SELF_WEIGHT, *(model.masses if analysis.masses is None else analysis.masses)]
    masses = [mass for name, mass in model.masses.items() if name in chosen]
    beams = [
        replace(block, density=stock.density * 1e-9 * TONNES_PER_KG)
        for block, stock in zip(frame.beams, frame.stocks, strict=True)
    ]
    of_beams = np.concatenate(
        [block.density * block.section.area * block.lengths for block in beams]
    )
    own, *others = masses
    carried = replace(own, on_elements=np.maximum(own.on_elements - of_beams / TONNES_PER_KG, 0))
    blocks = [*beams, *(block for block in structure.blocks if block not in frame.beams)]
    for mass in (carried, *others):
        blocks += mass_blocks(mass, frame, model.points)
    modes = natural_modes(replace(structure, blocks=blocks), analysis.frequencies)

    per_length = TONNES_PER_KG * np.sum([mass.on_elements for mass in masses], axis=0)
    per_length = np.maximum(per_length, of_beams) / frame.lengths
    inertia = (2 * np.pi * modes.frequencies[-1]) ** 2 * per_length
    _warn_if_coarse(result, model, (inertia / _rigidities(model)) ** 0.25, "natural frequencies")

    rides = [each for each in model.layout.spectra.values() if isinstance(each, Ride)]
    result.warnings += filter(
        None, (ride.frequency_warning(modes.frequencies[0]) for ride in rides)
    )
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


def add_buckling(result: Result, verdict: Verdict, case: Case) -> None:
    body = verdict.governing[1]
    modes = filter(None, (end.frame_buckling[case.name] for end in verdict.ends))
    found = min(modes, key=lambda mode: mode.factor, default=None)
    result.values["cases"][case.name]["buckling_factor"] = found and found.factor
    result.values["cases"][case.name]["buckling_is_bound"] = bool(found and found.is_bound)
    factor = found.factor if found else body.config.limits.buckling_factor
    axial = combine(case.steady, body.response.section_forces)[..., 0].mean(axis=1)
    waves = np.sqrt(factor * (-axial).clip(min=0) / _rigidities(body.model))
    _warn_if_coarse(result, body.model, waves, f"buckling factor of '{case.name}'")
    if found:
        result.key_quantities[f"{case.name}.buckling_factor"] = factor
        frame = "bare frame" if found.is_bound else "frame"
        title = f"{case.name}: the {frame} buckles at {factor:.3g} times the load"
        _add_shape(result, body.model, f"{case.name} buckling", title, found.shape)


def _rigidities(model: BodyModel) -> Floats:
    """(elements,) bending stiffness about the weaker axis."""
    beams = model.frame.beams
    least = [b.young * b.section.least_inertia for b in beams]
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
    sections = section_arrays(model.frame.beams), section_labels(model.frame.beams)
    # A mode's shape has no size.
    fields = FieldSet(
        model.points[kept], lines, {"displacement": moved}, *sections, {"displacement": ""}
    )
    name = result.add_fields(name, fields)
    label = "relative displacement"
    result.figures.append(FieldPicture(name, title, name, "displacement", label, deformed=True))

"""A body for another solver: its frame, its equivalent skins and its load cases."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.models.meshed import build_model
from pipeline.analyses.body.models.method.equivalence import Equivalents
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.exported import Exported, ExportedStep
from pipeline.errors import listed
from pipeline.fem.structure import ElementBlock, Structure

_APPROXIMATIONS = (
    "Each panel is its equivalent skin, whatever the config's `model`, and shares the frame's "
    "nodes. Screws, bond lines, submodels and their checks are not in the deck.",
    "Masses act as nodal loads. The deck holds the load cases, but no frequencies or buckling.",
)


def export(layout: Layout) -> Exported:
    config, model = layout.config, build_model(layout)
    moduli = [skin.modulus for skin in Equivalents(model).of(layout.panels)]
    # The skins' own edge nodes serve only to read the shear flow.
    shared = np.arange(len(model.points))
    for skin in model.skins:
        own, under = skin.rim
        shared[own] = under
    shells = [replace(block, cells=shared[block.cells]) for block in model.shells(moduli)]
    names: dict[ElementBlock, str] = dict.fromkeys(model.frame.beams, "frame")
    names |= {block: panel.name for block, panel in zip(shells, layout.panels, strict=True)}
    structure = Structure(model.points, [*model.frame.blocks, *shells], model.frame_constraints)
    notes = list(_APPROXIMATIONS)
    loads = config.loads.items()
    if left := [name for name, load in loads if load.heats or load.pressure or load.displacements]:
        notes.append(f"The heat, pressure and moved supports of {listed(left)} are left out.")
    steps = [
        ExportedStep(label, np.tensordot(model.loads.factors(factors), model.loads.nodal, 1))
        for label, factors in combinations(config)
    ]
    return Exported(structure, steps, names=names, approximations=notes)


def combinations(config: BodyConfig) -> Iterator[tuple[str, dict[str, float]]]:
    """A fatigue case gives one for its steady part, and one for each alternating load."""
    for name, case in config.cases.items():
        if case.loads:
            yield name, case.loads
        if case.phase == "together" and case.alternating:
            yield f"{name}, alternating", case.alternating
        else:
            for load, factor in case.alternating.items():
                yield f"{name}, alternating {load}", {load: factor}

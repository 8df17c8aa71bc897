"""A body's geometry, supports and loads, before anything is solved."""

from collections.abc import Iterator

import numpy as np

from pipeline.analyses.beam_outlines import section_arrays
from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.models.meshed import build_model
from pipeline.analyses.previews import load_marks, preview_of
from pipeline.figures import Marks
from pipeline.results import FieldSet, Result


def preview(layout: Layout) -> Result:
    config, model = layout.config, build_model(layout)
    frame, members = model.frame, model.layout.members
    sections = list(dict.fromkeys(member.entry.section for member in members))
    parts = [np.array([sections.index(m.entry.section) for m in members])[frame.member_of]]
    parts += [np.full(len(skin.cells), len(sections)) for skin in model.skins]
    fields = FieldSet(
        model.points,
        [("line", frame.cells), *(("quad", skin.cells) for skin in model.skins)],
        cell_data={"part": np.concatenate(parts)} | section_arrays([*frame.beams, *model.skins]),
        labels={"part": [f"section {name}" for name in sections] + ["panels"] * bool(model.skins)},
    )
    return preview_of(config, fields, list(_marks(model.layout)))


def _marks(layout: Layout) -> Iterator[Marks]:
    config, centre = layout.config, layout.lattice.centre
    for name, support in config.supports.items():
        held = [*support.hold, *(f"{sprung} on a spring" for sprung in support.springs.rates)]
        yield Marks(f"{name}: {', '.join(held)}", "support", layout.points["supports", name])
    for name, mass in config.masses.items():
        if len(points := layout.points.get(("masses", name, "at"), ())):
            yield Marks(f"{name}: {mass.mass:g} kg", "mass", np.asarray(points))
    for name, load in config.loads.items():
        yield from load_marks(name, centre[None], {"g": load.acceleration})
        for number, given in enumerate(load.forces):
            places = layout.points["loads", name, "forces", number]
            yield from load_marks(name, places, {"N": given.force, "N·mm": given.moment})

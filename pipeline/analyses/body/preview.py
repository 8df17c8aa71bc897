"""A body's geometry, supports and loads, before anything is solved."""

from collections.abc import Iterator

import numpy as np

from pipeline.analyses.beam_outlines import section_arrays, section_labels
from pipeline.analyses.body.findings.fields import skin_blocks
from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.models.meshed import build_model
from pipeline.analyses.previews import load_marks, preview_of
from pipeline.figures import Marks
from pipeline.results import FieldSet, Result


def preview(layout: Layout) -> Result:
    config, model = layout.config, build_model(layout, rigid=True)
    frame, members = model.frame, model.layout.members
    sections = list(dict.fromkeys(member.entry.section for member in members))
    parts = [np.array([sections.index(m.entry.section) for m in members])[frame.member_of]]
    parts += [np.full(len(skin.cells), len(sections)) for skin in model.skins]
    fields = FieldSet(
        model.points,
        [("line", frame.cells), *skin_blocks(model.skins)],
        cell_data={"part": np.concatenate(parts)} | section_arrays([*frame.beams, *model.skins]),
        labels={"part": [f"section {name}" for name in sections] + ["panels"] * bool(model.skins)}
        | section_labels(frame.beams),
    )
    return preview_of(config, fields, list(_marks(model.layout)))


def _marks(layout: Layout) -> Iterator[Marks]:
    config, centre = layout.config, layout.lattice.centre()
    points = {key: each.points for key, each in layout.located.items()}
    for table in ("supports", "couplings"):
        for name, entry in getattr(config, table).items():
            held = [*entry.hold, *(f"{sprung} on a spring" for sprung in entry.springs.rates)]
            yield Marks(f"{name}: {', '.join(held)}", "support", points[table, name])
    for name, mass in config.masses.items():
        if (key := ("masses", name, "at")) in points:
            yield Marks(f"{name}: {mass.mass:g} kg", "mass", points[key] + [0, 0, mass.height])
    for name, load in config.loads.items():
        yield from load_marks(name, centre[None], {"g": load.acceleration})
        for number, given in enumerate(load.forces):
            places = points["loads", name, "forces", number]
            yield from load_marks(name, places, {"N": given.force, "N·mm": given.moment})
        for number, moved in enumerate(load.displacements):
            shift = moved.ux or 0.0, moved.uy or 0.0, moved.uz or 0.0
            yield from load_marks(
                name, points["loads", name, "displacements", number], {"mm": shift}
            )

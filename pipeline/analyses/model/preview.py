"""A model's mesh, supports and loads, before anything is solved."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipeline.analyses.model.layout.building import Model
from pipeline.analyses.model.layout.places import Places
from pipeline.analyses.model.schema.loads import components_of
from pipeline.analyses.model.solutions.findings import region_field
from pipeline.analyses.previews import load_marks, preview_of
from pipeline.fem.dofs import COMPONENTS
from pipeline.fem.elements.lumped.point_mass import PointMasses
from pipeline.figures import Marks
from pipeline.inputs.units import TONNES_PER_KG
from pipeline.results import Result


def preview(model: Model) -> Result:
    config = model.config
    fields = region_field(model, {})
    fields = replace(
        fields,
        cell_data={**fields.cell_data, "part": fields.cell_data["region"]},
        labels={**fields.labels, "part": [f"{one.name} ({one.type})" for one in model.regions]},
    )
    marks = [mark for case in model.cases.values() or [model] for mark in _marks(case)]
    # Cases may share supports and loads.
    distinct = {(mark.label, mark.points.tobytes()): mark for mark in marks}
    return preview_of(config, fields, list(distinct.values()))


def _marks(model: Model) -> Iterator[Marks]:
    config, points = model.config, model.structure.points
    places = Places(model.mesh.mesh, model.regions)
    for name, support in config.supports.items():
        held = [
            COMPONENTS[component] + (f" = {value:g}" if value else "")
            for component, value in components_of(support).items()
        ]
        yield Marks(f"{name}: {', '.join(held)}", "support", points[places.of(name, ()).nodes])
    for name, spring in config.springs.items():
        yield Marks(f"{name}: spring", "support", points[places.of(spring.group, ()).nodes])
    for block in model.structure.blocks:
        if isinstance(block, PointMasses):
            total = block.masses.sum() / TONNES_PER_KG
            yield Marks(f"point masses: {total:.4g} kg", "mass", points[block.cells[:, 0]])
    for entry, load in zip(config.loads, model.loads, strict=True):
        name = entry.name or entry.group or "all"
        nodes = places.of(entry.group, ()).nodes if entry.group else np.arange(len(points))
        centre = points[nodes].mean(axis=0, keepdims=True)
        yield from load_marks(name, centre, {"g": entry.gravity, "N·mm": entry.moment})
        yield from load_marks(name, points[nodes], {"N": entry.force})
        if entry.nodal:
            forces = np.array(list(entry.nodal.values()))[:, :3]
            loaded_nodes = [places.numbered_node(label, ()) for label in entry.nodal]
            yield Marks(f"{name}: nodal loads", "arrow", points[loaded_nodes], forces)
        if entry.temperature:
            yield Marks(f"{name}: {entry.temperature:+g} K", "mass", centre)
        if entry.pressure and (loaded := [*load.pressures, *load.on_shells]):
            # A face's total is used, since a quadratic face's corners may be pulled the other way.
            pushes = [faces.pressure_forces(pressure).sum(axis=1) for faces, pressure in loaded]
            middles = np.vstack([points[faces.cells].mean(axis=1) for faces, _ in loaded])
            arrows = np.vstack(pushes)
            arrows = np.pad(arrows, ((0, 0), (0, 3 - arrows.shape[1])))
            yield Marks(f"{name}: {entry.pressure:g} MPa", "arrow", middles, arrows)

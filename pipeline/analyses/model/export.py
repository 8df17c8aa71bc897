"""A model for another solver."""

import numpy as np

from pipeline.analyses.exported import Exported, ExportedStep
from pipeline.analyses.model.layout.building import Model
from pipeline.analyses.model.layout.loading import temperature_rises
from pipeline.analyses.model.schema.loads import StageEntry
from pipeline.arrays import Ints
from pipeline.errors import InputError
from pipeline.fem.elements.lumped.rod import Rods
from pipeline.fem.elements.shells.offset import OffsetShells


def export(model: Model) -> Exported:
    config = model.config
    analysis = config.analysis
    steps = [
        _step(model, f"stage {number}", stage, increments)
        for number, (stage, increments) in enumerate(analysis.stages, start=1)
    ]
    if model.cases:
        steps = [_step(case, name, *analysis.stages[0]) for name, case in model.cases.items()]
    _refuse_what_has_no_form(model)
    notes = []
    if len(set(temperature_rises(config, model.mesh.mesh, model.mesh.regions).values())) > 1:
        notes.append(
            f"All nodes are heated by {model.temperature:g} K, and each region's expansion is "
            "scaled to give the strain of its own temperature."
        )
    if analysis.type == "limit_load":
        notes.append("CalculiX stops with an error at the limit load: read its last increment.")
    return Exported(
        model.structure,
        steps,
        "static" if analysis.type == "limit_load" else analysis.type,
        analysis.mode_count,
        analysis.large_displacement,
        names={block: region.name for region in model.regions for block in region.blocks},
        node_sets=_probe_nodes(model, notes),
        approximations=notes,
    )


def _refuse_what_has_no_form(model: Model) -> None:
    if any(case.structure is not model.structure for case in model.cases.values()):
        message = "differ in their supports or temperatures, and one deck cannot hold them"
        raise InputError.at(("cases",), message, "Export them one by one.")
    for region in model.regions:
        if any(isinstance(block, Rods | OffsetShells) for block in region.blocks):
            message = "rods and offset shells are not written for CalculiX"
            raise InputError.at(("regions", region.name), message, "Export the model without them.")
        if any(block.cell_type.startswith("pyramid") for block in region.blocks):
            remedy = "Mesh it without them."
            raise InputError.at(("regions", region.name), "CalculiX has no pyramids", remedy)


def _step(model: Model, name: str, stage: StageEntry, increments: int) -> ExportedStep:
    pressures = [
        (faces, factor * pressure)
        for factor, load in model.scaled_loads(stage)
        for faces, pressure in load.pressures
    ]
    nodal, temperature = (
        model.nodal_loads(stage, with_pressures=False),
        stage.factor * model.temperature,
    )
    return ExportedStep(
        name, nodal, pressures, temperature, stage.factor, stage.supports, increments
    )


def _probe_nodes(model: Model, notes: list[str]) -> dict[str, Ints]:
    sets, points = {}, model.structure.points
    for probe in model.probes:
        nodes = np.array([probe.node]) if probe.hit is None else probe.hit.region.nodes
        gaps = np.linalg.norm(points[nodes] - model.config.probes[probe.name].point, axis=1)
        sets[f"probe {probe.name}"] = nodes[[np.argmin(gaps)]]
        if gaps.min() > 1e-6 * np.ptp(points, axis=0).max():
            notes.append(f"The probe '{probe.name}' is its nearest node, {gaps.min():.3g} mm away.")
    return sets

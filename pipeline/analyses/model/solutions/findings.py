"""A static state as values, checks, tables and fields."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pipeline.analyses.beam_outlines import section_arrays, section_labels
from pipeline.analyses.model.layout.building import Model
from pipeline.analyses.model.layout.probing import read_probe
from pipeline.analyses.model.layout.state import Recovered, State
from pipeline.analyses.model.schema.loads import COMPONENT_KEYS, components_of
from pipeline.analyses.model.schema.regions import CONTINUUM
from pipeline.arrays import Floats
from pipeline.figures import FieldPicture, Figure
from pipeline.mesh.mending import as_drawn
from pipeline.mesh.mesh import place_text
from pipeline.results import Check, FieldSet, Highlight, Result, Row

_STRESSES = ("xx", "yy", "zz", "xy", "yz", "zx")
# Shares of the model's largest displacement and mean stress, below which a probe's is near zero.
_SMALL_DISPLACEMENT, _SMALL_STRESS = 0.01, 1.0


def recover(model: Model, state: State) -> dict[str, Recovered]:
    return {region.name: Recovered(region, state) for region in model.regions}


def point_values(model: Model, state: State, recovered: Mapping[str, Recovered]) -> dict[str, Any]:
    reactions = {name: found for name, found in state.reactions.items() if name in model.centres}
    return {
        "probes": {probe.name: read_probe(probe, state, recovered) for probe in model.probes},
        "reactions": {name: forces[:3] for name, forces in reactions.items()},
        "reaction_moments": {
            name: forces[3:] - np.cross(model.centres[name], forces[:3])
            for name, forces in reactions.items()
        },
    }


def static_result(model: Model, state: State) -> Result:
    recovered = recover(model, state)
    values = point_values(model, state, recovered)
    values["largest_displacement"] = state.largest_displacement
    values["materials"], checks = peaks(model, recovered)
    values["springs"] = {
        name: np.bincount(block.components, forces, 6)
        for block, names in model.springs.items()
        for name, forces in zip(names, block.forces(state.displacements), strict=True)
    }
    tables = _tables(values)
    titles = {
        "probes": "Probes",
        "reactions": "Reactions, with moments about each support's centre",
        "materials": "Peak stress (it depends on the mesh at corners, supports and point loads)",
    }
    shown = {name: [_without_noise(row) for row in rows] for name, rows in tables.items()}
    shown["probes"] = [{k: v for k, v in row.items() if k[0] != "σ"} for row in shown["probes"]]
    result = Result(
        values,
        checks,
        highlights=[Highlight(titles[name], rows) for name, rows in shown.items() if rows],
        tables=dict(tables),
        fields={"solution": _solution_field(model, state, recovered)},
        figures=_pictures(state),
    )
    _add_key_quantities(result, model, recovered)
    return result


def peaks(model: Model, recovered: Mapping[str, Recovered]) -> tuple[dict[str, Any], list[Check]]:
    """Shells and beams stay elastic, so their yield stress is checked."""
    worst: dict[str, Any] = {}
    checks = []
    for name, found in recovered.items():
        for material in found.von_mises:
            peak, place = found.peak(material)
            entry = worst.setdefault(material, {"peak_von_mises": -1.0})
            if peak > entry["peak_von_mises"]:
                entry.update(peak_von_mises=peak, region=name, at=place)
            for block, strains in found.state.plastic_strains.items():
                if block in found.region.blocks:
                    entry["peak_plastic_strain"] = max(
                        entry.get("peak_plastic_strain", 0), strains.max()
                    )
            limit = model.config.materials[material].yield_stress
            if limit is not None and found.region.type not in CONTINUUM:
                where = f"{name} {place_text(place)}"
                checks.append(Check("first yield", where, None, peak, limit, "MPa", tuple(place)))
    return worst, checks


def _tables(values: Mapping[str, Any]) -> dict[str, list[Row]]:
    def columns(names: Any, unit: str, numbers: Floats | None) -> dict[str, Any]:
        entries = [None] * len(names) if numbers is None else list(numbers)
        return {f"{name}, {unit}": entry for name, entry in zip(names, entries, strict=True)}

    return {
        "probes": [
            {"probe": name}
            | columns(COMPONENT_KEYS[:3], "mm", probe["displacement"])
            | columns([f"σ{axes}" for axes in _STRESSES], "MPa", probe["stress"])
            | {"von Mises, MPa": probe["von_mises"]}
            for name, probe in values["probes"].items()
        ],
        "reactions": [
            {"support": name}
            | columns(("Fx", "Fy", "Fz"), "N", force)
            | columns(("Mx", "My", "Mz"), "N·mm", values["reaction_moments"][name])
            for name, force in values["reactions"].items()
        ],
        "materials": [
            {
                "material": name,
                "von Mises, MPa": peak["peak_von_mises"],
                "region": peak["region"],
                "at, mm": place_text(peak["at"]),
                "plastic strain": peak.get("peak_plastic_strain"),
            }
            for name, peak in values["materials"].items()
        ],
    }


def _without_noise(row: Row) -> Row:
    """For display: a number next to nothing beside the row's largest reads as 0."""
    largest = max((abs(value) for value in row.values() if isinstance(value, float)), default=0.0)
    return {
        column: 0.0 if isinstance(value, float) and abs(value) < 1e-9 * largest else value
        for column, value in row.items()
    }


def _add_key_quantities(result: Result, model: Model, recovered: Mapping[str, Recovered]) -> None:
    """Peak stresses are left out, since most are singular. A probe follows any that matters."""
    values, quantities, sizes = result.values, result.key_quantities, {}
    quantities["largest_displacement"] = values["largest_displacement"]
    stresses = [found.largest_von_mises[found.region.nodes] for found in recovered.values()]
    stiffest = max(use.given.young or 0.0 for region in model.regions for use in region.materials)
    # A body that moves or expands freely has only round-off for its stress.
    noise = (
        1e-3
        * stiffest
        * values["largest_displacement"]
        / np.ptp(model.structure.points, axis=0).max()
    )
    for name, probe in values["probes"].items():
        quantities[f"{name}.displacement"] = float(np.linalg.norm(probe["displacement"]))
        sizes[f"{name}.displacement"] = _SMALL_DISPLACEMENT * values["largest_displacement"]
        if probe["von_mises"] is not None:
            own = stresses[list(recovered).index(probe["region"])]
            quantities[f"{name}.von_mises"] = probe["von_mises"]
            sizes[f"{name}.von_mises"] = (
                _SMALL_STRESS * own.mean() if own.max() > 1e-5 * noise else noise
            )
    forces = {name: float(np.linalg.norm(force)) for name, force in values["reactions"].items()}
    for name, support in model.config.supports.items():
        imposed = [component for component, value in components_of(support).items() if value]
        if imposed and min(imposed) < 3:
            quantities[f"{name}.reaction"] = forces[name]
        if imposed and max(imposed) > 2:
            quantities[f"{name}.moment"] = float(np.linalg.norm(values["reaction_moments"][name]))
    values["reference_sizes"] = sizes


def region_field(model: Model, point_data: Mapping[str, list[Floats]]) -> FieldSet:
    """Each region on nodes of its own. `point_data` has one (nodes, ...) array for each region."""
    starts = np.cumsum([0, *(len(region.nodes) for region in model.regions)])
    cells, numbers = [], []
    for number, region in enumerate(model.regions):
        for block in region.blocks:
            own = starts[number] + np.searchsorted(region.nodes, block.cells)
            cells.append(as_drawn(block.cell_type, own))
            numbers.append(np.full(len(block.cells), float(number)))

    def gathered(arrays: list[Floats]) -> Floats:
        return np.concatenate([a[r.nodes] for a, r in zip(arrays, model.regions, strict=True)])

    points = gathered([model.structure.points] * len(model.regions))
    arrays = {name: gathered(parts) for name, parts in point_data.items()}
    blocks = [block for region in model.regions for block in region.blocks]
    labels = {"region": [region.name for region in model.regions], **section_labels(blocks)}
    sections = section_arrays(blocks)
    return FieldSet(points, cells, arrays, {"region": np.concatenate(numbers), **sections}, labels)


def _solution_field(model: Model, state: State, recovered: Mapping[str, Recovered]) -> FieldSet:
    found, types = list(recovered.values()), {region.type for region in model.regions}
    unknown = np.broadcast_to(np.nan, state.displacements.shape)
    data = {
        "displacement": [state.displacements[:, :3]] * len(found),
        "von_mises": [one.largest_von_mises for one in found],
    }
    if types.intersection(CONTINUUM):
        data["stress"] = [one.stress if one.region.type in CONTINUUM else unknown for one in found]
    for name, side in (("stress_front", 1.0), ("stress_back", -1.0)) if "shell" in types else ():
        data[name] = [
            one.surface_stress(side) if one.region.type == "shell" else unknown for one in found
        ]
    if state.plastic_strains:
        data["plastic_strain"] = [one.plastic_strain for one in found]
    return region_field(model, data)


def _pictures(state: State) -> list[Figure]:
    shown = [("displacement", "Displacement", "mm"), ("von_mises", "Von Mises stress", "MPa")]
    if any(strains.any() for strains in state.plastic_strains.values()):
        shown.append(("plastic_strain", "Equivalent plastic strain", "strain"))
    return [
        FieldPicture(array, title, "solution", array, unit, deformed=array == "displacement")
        for array, title, unit in shown
    ]

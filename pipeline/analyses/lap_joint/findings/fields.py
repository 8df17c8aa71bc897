"""A series of fields along the curve, and pictures of the overlap."""

from dataclasses import replace

import numpy as np

from pipeline.analyses.lap_joint.criteria import Reading
from pipeline.analyses.lap_joint.loading import History
from pipeline.analyses.lap_joint.models.model import Model
from pipeline.arrays import Floats
from pipeline.fem.nonlinear.breakable import Break
from pipeline.fem.voigt import von_mises
from pipeline.figures import FieldPicture
from pipeline.results import FieldSet, Result

_FRAMES = 12


def field_set(model: Model, reading: Reading) -> FieldSet:
    """Element means, so that nothing is averaged across materials. A lost fastener is left out."""
    station, cells = reading.station, []
    values: list[tuple[Floats | float, ...]] = []
    for member, part, state in zip(model.solids, model.solid_parts, station.states, strict=False):
        if not isinstance(state, Break):
            cells.append((member.block.cell_type, member.block.cells))
            stress = von_mises(np.concatenate(state.stresses)).mean(axis=1)
            values.append((stress, part.plastic_strains(state).mean(axis=1), np.nan))
    if layer := model.bond:
        solid = model.dimension == 3
        cells.append(
            ("hexahedron", layer.cells) if solid else ("quad", layer.cells[:, [0, 1, 4, 3]])
        )
        damage = 1 - layer.law.integrity(station.states[-1].reach).mean(axis=1)
        values.append((np.nan, np.nan, damage))
    arrays = np.hstack([np.broadcast_arrays(*row) for row in values])
    named = dict(zip(("von_mises", "plastic_strain", "bond_damage"), arrays, strict=True))
    return FieldSet(model.points, cells, {"displacement": station.displacements[:, :3]}, named)


def _close_up(fields: FieldSet, start: float, end: float) -> FieldSet:
    """The cells between two values of x, where they have moved to."""
    places = [fields.points[cells, 0].mean(axis=1) for _, cells in fields.cells]
    kept = [(start < x) & (x < end) for x in places]
    cells = [
        (kind, all_cells[keep]) for (kind, all_cells), keep in zip(fields.cells, kept, strict=True)
    ]
    nodes = np.unique(np.concatenate([some.ravel() for _, some in cells]))
    return replace(
        fields,
        points=(fields.points + fields.point_data["displacement"])[nodes],
        cells=[(kind, np.searchsorted(nodes, some)) for kind, some in cells if len(some)],
        point_data={},
        cell_data={name: data[np.concatenate(kept)] for name, data in fields.cell_data.items()},
    )


def add_fields(result: Result, model: Model, history: History) -> None:
    """`fields.pvd` plays the series in ParaView, with the grips' travel for time."""
    readings, peak = history.readings, history.readings[history.peak]
    travels = np.array([one.travel for one in readings])
    even = np.abs(travels[:, None] - np.linspace(0, travels[-1], _FRAMES + 1)[1:]).argmin(axis=0)
    lines = []
    for number, index in enumerate(np.union1d(even, [history.peak]), start=1):
        result.fields[name := f"step_{number:02d}"] = field_set(model, readings[index])
        lines.append(f'<DataSet timestep="{travels[index]:.8g}" file="fields/{name}.vtu"/>\n')
    result.documents["fields.pvd"] = (
        f'<VTKFile type="Collection" version="0.1"><Collection>\n{"".join(lines)}'
        "</Collection></VTKFile>\n"
    )
    overlap = float(model.points[model.facing[0].cells, 0].max())
    shown = result.fields["overlap"] = _close_up(
        field_set(model, peak), -0.1 * overlap, 1.1 * overlap
    )
    for array, label in (
        ("von_mises", "von Mises stress, MPa"),
        ("plastic_strain", "plastic strain"),
        ("bond_damage", "bond damage"),
    ):
        if (shown.cell_data[array] > 0).any():
            title = f"The overlap at {peak.force:.4g} N, deformed to scale"
            result.figures.append(FieldPicture(array, title, "overlap", array, label))

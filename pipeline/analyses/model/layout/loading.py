"""The config's loads as nodal forces."""

from dataclasses import dataclass, field

import numpy as np

from pipeline.analyses.model.layout.places import Place, Places
from pipeline.analyses.model.layout.regions import refuse_opposed_normals
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.loads import LoadEntry
from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError, KeyPath
from pipeline.fem.assembly import add_at_nodes
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.elements.lumped.point_mass import PointMasses
from pipeline.fem.elements.shells.shell import Shells
from pipeline.inputs.units import STANDARD_GRAVITY
from pipeline.mesh.mesh import Mesh, Selection, merged, place_text
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.topology import among, facets_of, match, outer_facets, within


@dataclass(frozen=True, eq=False)
class Load:
    """`nodal` (nodes, 6) holds all but the `pressures` on solids and plane regions.

    `on_beams` holds (elements, 3) forces per length, whose end forces are in `nodal`, and
    `on_shells` the pressures that are in it.
    """

    name: str | None
    nodal: Floats
    pressures: list[tuple[Faces, float]] = field(default_factory=list)
    on_beams: dict[Beams, Floats] = field(default_factory=dict)
    on_shells: list[tuple[Faces, float]] = field(default_factory=list)

    def with_pressures(self) -> Floats:
        nodal = self.nodal.copy()
        for faces, pressure in self.pressures:
            add_at_nodes(nodal, faces.cells, faces.pressure_forces(pressure))
        return nodal

    def times(self, factor: float) -> "Load":
        return Load(
            self.name,
            factor * self.nodal,
            [(faces, factor * pressure) for faces, pressure in self.pressures],
            {block: factor * values for block, values in self.on_beams.items()},
            [(faces, factor * pressure) for faces, pressure in self.on_shells],
        )

    def add_line_load(self, block: Beams, per_length: Floats) -> None:
        self.on_beams[block] = self.on_beams.get(block, 0.0) + per_length
        add_at_nodes(self.nodal, block.cells, block.line_load_forces(per_length))


def whole_regions(
    mesh: Mesh, regions: dict[str, Selection], group: str | None, key: KeyPath
) -> list[str]:
    """The regions that make up a group, for loads that act on volumes."""
    if group is None or group in regions:
        return list(regions) if group is None else [group]
    found, names = mesh.group(group, (*key, "group")), []
    for name, cells in regions.items():
        inside = np.concatenate([np.isin(r, found.cells.get(k, ())) for k, r in cells.items()])
        if found.nodes is not None and not found.cells:
            inside = np.array([np.isin(mesh.nodes_in(cells), found.nodes).all()])
        if inside.all():
            names.append(name)
        elif inside.any():
            names = []
            break
    if not names:
        message = f"gravity and temperature act on whole regions, and '{group}' is not made of such"
        raise InputError.at((*key, "group"), message, "Name a region, or leave 'group' out.")
    return names


def temperature_rises(
    config: ModelConfig, mesh: Mesh, regions: dict[str, Selection]
) -> dict[str, float]:
    rises = dict.fromkeys(regions, 0.0)
    for index, entry in enumerate(config.loads):
        if entry.temperature is not None:
            for name in whole_regions(mesh, regions, entry.group, ("loads", index)):
                rises[name] += entry.temperature
    return rises


def build_load(
    places: Places, entry: LoadEntry, key: KeyPath, used: Bools, masses: list[PointMasses]
) -> Load:
    """`used` (nodes, 6) marks the components that elements and links have."""
    load = Load(entry.name, np.zeros(used.shape))
    if entry.gravity is not None:
        _add_weight(load, places, entry, key)
        for block in masses if entry.group in (None, "all") else ():
            pull = STANDARD_GRAVITY * np.array(entry.gravity)
            add_at_nodes(load.nodal, block.cells, block.weight_forces(pull))
    for label, values in entry.nodal.items():
        load.nodal[places.numbered_node(label, (*key, "nodal", label))] += values
    if entry.group is not None and (entry.force, entry.moment, entry.pressure) != (None,) * 3:
        place = places.of(entry.group, (*key, "group"))
        places.refuse_loose(place.nodes, used, (*key, "group"))
        if entry.force is not None:
            _add_force(load, places, place, np.array(entry.force))
            if not place.cells and len(place.nodes) > 2 and places.has_quadratic_nodes(place.nodes):
                places.warnings.append(
                    f"The force on '{entry.group}' is shared equally by its nodes, which on "
                    "quadratic elements is no uniform traction: distrust the stress next to it."
                )
        if entry.moment is not None:
            _add_moment(load, place, np.array(entry.moment), used, (*key, "moment"))
        if entry.pressure is not None:
            _add_pressure(load, places, place, entry.pressure, (*key, "pressure"))
    # A linear traction leaves round-off in components that it does not load.
    load.nodal[~used & (np.abs(load.nodal) < 1e-12 * np.abs(load.nodal).max())] = 0.0
    return load


def _add_weight(load: Load, places: Places, entry: LoadEntry, key: KeyPath) -> None:
    pull = STANDARD_GRAVITY * np.array(entry.gravity)
    if np.linalg.norm(pull) > 9 * STANDARD_GRAVITY:
        size = np.linalg.norm(pull) / STANDARD_GRAVITY
        places.warnings.append(f"Gravity is {size:.4g} times the earth's: a bare number is in g.")
    cells = {region.name: region.cells for region in places.regions}
    for name in whole_regions(places.mesh, cells, entry.group, key):
        region = places.region(name, key)
        for use in region.materials:
            use.require("density")
        for block in region.blocks:
            if isinstance(block, Beams):
                load.add_line_load(block, np.tile(block.weight(pull), (len(block.cells), 1)))
            else:
                add_at_nodes(load.nodal, block.cells, block.weight_forces(pull))


def _add_force(load: Load, places: Places, place: Place, force: Floats) -> None:
    """Along beams it is a line load, with its end moments."""
    load.nodal[place.nodes, :3] += np.outer(place.shares, force)
    if "line" not in place.cells:
        return
    per_length = force / sum(faces.shares.sum() for faces in place.faces(place.points))
    for region in places.regions:
        for block in region.blocks:
            if isinstance(block, Beams):
                cells = places.mesh.cells["line"].nodes[region.cells["line"]]
                found = match(places.mesh, "line", cells, place.cells["line"]).found
                halves = Faces(place.points, cells, "line").shares[..., None]
                already_shared = np.where(found[:, None, None], halves * per_length, 0.0)
                add_at_nodes(load.nodal, cells, -already_shared)
                load.add_line_load(block, already_shared.sum(axis=1) / block.lengths[:, None])


def _add_moment(load: Load, place: Place, moment: Floats, used: Bools, key: KeyPath) -> None:
    shared = np.flatnonzero(used[place.nodes].all(axis=0)).tolist()
    if len(place.nodes) == 1 or (not place.cells and 5 in shared):
        if not used[place.nodes][:, 3:][:, moment != 0].all():
            message = "these nodes have no rotation to carry it"
            raise InputError.at(key, message, "Apply it to a face or an edge.")
        load.nodal[place.nodes, 3:] += np.outer(place.shares, moment)
        return
    if 2 not in shared and moment[:2].any():
        raise InputError.at(key, "a plane model carries only a moment about z", "Give [0, 0, M].")
    # The forces are those that a distributing link at the centre would pass on.
    spread = Constraints()
    place.distribute(spread, np.vstack([place.points, place.centre]), len(place.points), shared)
    (link,) = spread.links
    amounts = np.concatenate([np.zeros(3), moment])[link.dependent % 6]
    np.add.at(load.nodal.reshape(-1), link.masters, amounts[:, None] * link.weights)


def _add_pressure(load: Load, places: Places, place: Place, pressure: float, key: KeyPath) -> None:
    mesh = places.mesh

    def pick(table: dict[str, Ints]) -> dict[str, Ints]:
        if not place.cells:
            return within(mesh, table, place.nodes)
        chosen = {
            kind: cells[among(mesh, kind, cells, place.cells)] for kind, cells in table.items()
        }
        return {kind: cells for kind, cells in chosen.items() if len(cells)}

    bulk = [(r, b) for r in places.regions for b in r.blocks if isinstance(b, Continuum)]
    outer = pick(outer_facets(mesh, merged(region.cells for region, _ in bulk)))
    for region, block in bulk:
        own = facets_of(mesh, {block.cell_type: region.cells[block.cell_type]})
        for kind, cells in own.items():
            if (found := among(mesh, kind, cells, outer)).any():
                faces = Faces(mesh.points, cells[found], kind, block.thickness)
                load.pressures.append((faces, pressure))

    shells = [b for region in places.regions for b in region.blocks if isinstance(b, Shells)]
    sheets = {
        kind: np.vstack([block.cells for block in shells if block.cell_type == kind])
        for kind in {block.cell_type for block in shells}
    }
    covered = np.concatenate([[], *(cells.ravel() for cells in outer.values())])
    # A skin on a loaded face must not take the pressure a second time.
    sheets = {k: c[np.isin(c, covered).sum(axis=1) < 3] for k, c in pick(sheets).items()}
    if any(map(len, sheets.values())):
        refuse_opposed_normals(mesh, sheets, key)
        pressure = -pressure if place.is_back else pressure
        for kind, cells in sheets.items():
            faces = Faces(mesh.points, cells, kind)
            load.on_shells.append((faces, pressure))
            add_at_nodes(load.nodal, cells, faces.pressure_forces(pressure))

    remedy = "Pressure acts on outer faces of solids, outer edges of plane regions, and shells."
    if not outer and not any(map(len, sheets.values())):
        raise InputError.at(key, "the group holds nothing that a pressure can act on", remedy)
    for kind, cells in place.cells.items():
        missed = cells[~among(mesh, kind, cells, outer, sheets)]
        if len(missed):
            centre = mesh.points[missed[0, : len(SHAPES[kind].corners)]].mean(axis=0)
            raise InputError.at(
                key, f"the group lies inside the model at {place_text(centre)}", remedy
            )

"""A region as a detailed model, on the body's own nodes and new ones.

A rectangular tube becomes shells from junction to junction. Its end sections are rigid and meet at
the body's node, with the body's offsets and end springs; in between, the body's nodes follow the
mean motion of its section. Other sections stay beams. Each panel lies on the outside of its tubes.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analyses.body.layout.panels.panel import Panel, construction_of
from pipeline.analyses.body.models.submodel.region import Region
from pipeline.analyses.panel.construction import Tube
from pipeline.analyses.panel.detailed.assembly import Assembly, Placement
from pipeline.analyses.panel.detailed.joints import JointMesh, Seat, add_joint
from pipeline.analyses.panel.detailed.meshing import divided
from pipeline.analyses.panel.detailed.racking import internal_forces
from pipeline.analyses.panel.detailed.sandwich import SandwichMesh, add_sandwich
from pipeline.analyses.panel.detailed.tubes import TubeMesh, add_tube
from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError
from pipeline.fem.constraints import Support
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.links import distribute
from pipeline.fem.reduction import build_reduction
from pipeline.fem.solvers.static import LinearStatic, support_forces
from pipeline.inputs.sections import RectangularTube

_CUT = "the cut"


@dataclass(frozen=True, eq=False)
class Stretch:
    """`outline` (points, 3) leads from the member's line to the corners of its section."""

    elements: Ints
    part: TubeMesh | Beams
    outline: Floats


@dataclass(frozen=True, eq=False)
class DetailedRegion:
    """`sandwiches` and `joints` follow the region's panels."""

    region: Region
    assembly: Assembly
    stretches: list[Stretch]
    sandwiches: list[SandwichMesh]
    joints: list[list[JointMesh]]


@dataclass(frozen=True)
class DrivenSolution:
    """Each array is (loads, nodes, 6). `cut_forces` are what the body puts on the region."""

    displacements: Floats
    internal_forces: Floats
    cut_forces: Floats
    unknowns: int
    equilibrium_error: float


def build_region(region: Region, name: str, panels: Sequence[Panel]) -> DetailedRegion:
    model = region.model
    size = model.layout.config.submodels[name].mesh_size
    assembly = Assembly(model.points)
    _keep_offsets_and_end_springs(assembly, region)
    stretches = [_add_stretch(assembly, region, elements, size) for elements in region.stretches]
    built = [_add_panel(assembly, region, name, n, panels[n], stretches) for n in region.panels]
    return DetailedRegion(region, assembly, stretches, *map(list, zip(*built, strict=True)))


def drive(detailed: DetailedRegion, body_displacements: Floats) -> DrivenSolution:
    """For each basic load, with one factorisation: only the imposed values differ."""
    region, free = detailed.region, detailed.assembly.structure()
    slots, added = np.flatnonzero(region.driven), len(free.points) - len(region.model.points)
    system, moved, internal, cut, errors = None, [], [], [], []
    for loads, imposed in zip(region.loads, body_displacements, strict=True):
        held = [Support(_CUT, slots, imposed.ravel()[slots])]
        structure = replace(free, constraints=replace(free.constraints, held=held))
        if system is None:
            system = LinearStatic(structure)
        else:
            system = copy(system)
            system.structure, system.reduction = structure, build_reduction(structure)
        nodal = np.pad(loads, ((0, added), (0, 0)))[None]
        solution = system.solve(nodal)
        moved.append(solution.displacements)
        internal.append(internal_forces(system, solution.displacements))
        unbalanced = structure.dofs.from_nodes(internal[-1] - nodal)
        cut.append(support_forces(structure, system.reduction, unbalanced, moved[-1])[_CUT])
        errors.append(solution.equilibrium_error)
    assert system is not None
    arrays = np.vstack(moved), np.vstack(internal), np.vstack(cut)
    return DrivenSolution(*arrays, len(system.reduction.free), max(errors))


def _keep_offsets_and_end_springs(assembly: Assembly, region: Region) -> None:
    model = region.model
    copies = np.setdiff1d(model.frame.cells[region.elements], region.line_nodes)
    for link in model.constraints.links:
        own = np.isin(link.dependent // 6, copies)
        assembly.constraints.link(link.dependent[own], link.masters[own], link.weights[own])
    for springs in model.frame.end_springs:
        if (own := np.isin(springs.cells[:, 0], copies)).any():
            assembly.blocks.append(
                replace(springs, cells=springs.cells[own], rates=springs.rates[own])
            )


def _add_stretch(assembly: Assembly, region: Region, elements: Ints, size: float) -> Stretch:
    frame, points = region.model.frame, region.model.points
    member = region.model.layout.members[frame.member_of[elements[0]]]
    if not member.is_straight:
        message = f"a submodel cannot take '{member.name}', which is curved or kinked"
        raise InputError.at(("submodels",), message, "Choose panels that lie clear of it.")
    stock, shape = member.stock, member.stock.shape
    beams = replace(
        frame.beams[frame.stocks.index(stock)], cells=frame.cells[elements], up=member.up
    )
    axes = beams.axes[0]
    outline = member.offset + beams.section.rings[0] @ axes[1:]
    if not isinstance(shape, RectangularTube) or getattr(shape, "corner_radius", None):
        assembly.blocks.append(beams)
        return Stretch(elements, beams, outline)

    ends = beams.cells[[0, -1], [0, 1]]
    stops = np.concatenate([[0.0], np.cumsum(beams.lengths)])
    tube = Tube(shape.width, shape.height, shape.thickness, stock.young, stock.poisson)
    mesh = add_tube(assembly, tube, Placement(points[ends[0]], axes), divided(stops, size), size)
    for node, ring in zip(ends, mesh.rings[[0, -1]], strict=True):
        assembly.constraints.rigid_link(assembly.points, ring, np.full(len(ring), node))
    for node, stop in zip(frame.line_cells[elements[1:], 0], stops[1:-1], strict=True):
        ring = mesh.rings[np.abs(mesh.stations - stop).argmin()]
        distribute(assembly.constraints, assembly.points, node, ring, mesh.ring_shares)
    return Stretch(elements, mesh, outline)


def _add_panel(
    assembly: Assembly,
    region: Region,
    name: str,
    number: int,
    panel: Panel,
    stretches: list[Stretch],
) -> tuple[SandwichMesh, list[JointMesh]]:
    model, layout = region.model, region.model.layout
    size = layout.config.submodels[name].mesh_size
    surface, pairs = panel.shape.surface, zip(panel.seats, panel.joints, strict=True)
    axes = np.array([surface.ruling, surface.tangents[0], panel.outward * surface.normals[0]])
    height = max(seat.height + max(joint.gaps) for seat, joint in pairs)
    clearances = [seat.clearance for seat in panel.seats]
    stretch_of = {element: stretch for stretch in stretches for element in stretch.elements}
    seats = []
    for edge in model.skins[number].edges:
        under = [stretch_of[element] for element in model.frame.elements_along(edge.line)]
        ends = dict(zip(under, edge.positions[1:], strict=True))
        seats.append([Seat(end, _bearing(stretch, axes[2])) for stretch, end in ends.items()])

    construction = construction_of(layout.config, panel, f"the submodel '{name}'")
    construction.check_room(2 * max(clearances), size, panel.key, ("submodels", name, "mesh_size"))
    placement = Placement(surface.section[0] + height * axes[2], axes)
    sandwich = add_sandwich(assembly, construction, placement, clearances, size)
    return sandwich, [add_joint(assembly, sandwich, i, seats[i], size) for i in range(4)]


def _bearing(stretch: Stretch, outward: Floats) -> Shells | Beams:
    return stretch.part.wall_facing(outward) if isinstance(stretch.part, TubeMesh) else stretch.part

"""A junction's walls as shells, solved for unit forces on its arms.

Each arm goes on as a plain tube until its cross-section has stopped distorting, and ends in a rigid
plate. Forces are stated about the junction's point, in the standard's axes.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from pipeline.analyses.cache import Arrays
from pipeline.analyses.junction.arms import beam_flexibility
from pipeline.analyses.junction.hot_spots import Surface, find_toes, free_sides, tubes_at_sides
from pipeline.analyses.junction.prisms import prisms_of
from pipeline.analyses.junction.tubes import Tube
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import Constraints, rigid_motion
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.sections.beam import BeamSection, circular_tube, rectangular_tube
from pipeline.fem.sections.shell import isotropic_section
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure
from pipeline.fem.voigt import strain_rotation
from pipeline.mesh.gmsh.tubes import WallMesh, mesh_tubes

# The plain length of an arm, in lengths over which a distortion falls to 1/e.
_DECAY_LENGTHS = 2.5
_LAYERS = 10


def section_of(tube: Tube, turned: bool = False) -> BeamSection:
    """With sharp corners, as the shells have. `turned` swaps its width and height."""
    width, height = np.roll(2 * tube.half + tube.wall, turned)
    if tube.is_round:
        return circular_tube(width, tube.wall, tube.poisson)
    return rectangular_tube(width, height, tube.wall, tube.poisson)


def about_point(axes: Floats, origin: Floats) -> Floats:
    """(6, 6): from forces in `axes` about `origin`, to the junction's axes and point."""
    return rigid_motion(origin).T @ np.kron(np.eye(2), axes.T)


def solve_walls(tubes: Sequence[Tube], fineness: float) -> Arrays:
    """For (6 × arms) unit forces. What they leave out of balance enters along the first tube.

    `flexibility` is that of the shells less that of beams joined rigidly at the point. `stresses`
    are across and along each toe, and `field` is the tensor at each point of the surface.
    `seams` is the length of weld between each two tubes.
    """
    mesh = mesh_tubes(prisms_of(tubes), fineness)
    structure, cores, plates, of_beams = _structure(tubes, mesh)
    carried = rigid_motion(-structure.points[plates]).mT
    each = np.zeros((len(plates), 6, len(structure.points), 6))
    each[np.arange(len(plates)), :, plates] = carried.mT
    loads = each[1:].reshape(-1, *each.shape[2:])
    moved = LinearStatic(structure).solve(loads).displacements
    of_shells = (
        loads[:, plates].reshape(len(loads), -1) @ moved[:, plates].reshape(len(loads), -1).T
    )

    shares = np.zeros(len(plates))
    shares[: 2 if tubes[0].through or tubes[0].mitred else 1] = 1.0
    balanced = np.kron(np.eye(len(plates)) - shares[:, None] / shares.sum(), np.eye(6))
    excess = block_diag(np.zeros((6, 6)), of_shells) - block_diag(*of_beams)
    flexibility = balanced.T @ excess @ balanced

    surface = Surface.of(mesh)
    field = _surface_stresses(mesh, surface, cores, moved) @ balanced[6:]
    toes = find_toes(mesh, surface, np.array([tube.wall for tube in tubes]))
    return {
        "flexibility": (flexibility + flexibility.T) / 2,
        "toes": toes.points,
        "toe_tubes": toes.tubes,
        "stresses": toes.stresses(field),
        "seams": _seams(mesh),
        "points": surface.points,
        "triangles": surface.triangles,
        "field": field.astype(np.float32),
    }


def _structure(
    tubes: Sequence[Tube], mesh: WallMesh
) -> tuple[Structure, list[Shells], Ints, list[Floats]]:
    """With each tube's triangles, and each arm's end plate and flexibility as a beam."""
    edges, owners = free_sides(mesh)
    parts, count = [mesh.points], len(mesh.points)
    sleeves, rings, plates, of_beams = [], [], [], []
    for index, tube in enumerate(tubes):
        for sign in (1, -1)[: len(tube.arms)]:
            axes = tube.axes * [[sign], [sign], [1]]
            stations = np.where(owners == index, mesh.points[edges[:, 0]] @ axes[0], -np.inf)
            ring, sides = np.unique(edges[stations > stations.max() - 0.1], return_inverse=True)
            steps = _steps(tube)
            layers = np.vstack([ring, count + np.arange(_LAYERS * len(ring)).reshape(_LAYERS, -1)])
            ends = layers[:, sides.reshape(-1, 2)]
            quads = np.concatenate([ends[:-1, :, ::-1], ends[1:]], axis=2).reshape(-1, 4)
            length = stations.max() + steps[-1]
            parts.append((mesh.points[ring] + steps[:, None, None] * axes[0]).reshape(-1, 3))
            parts.append((tube.centre + length * axes[0])[None])
            count += layers[1:].size + 1
            sleeves.append((index, quads))
            rings.append(layers[-1])
            plates.append(count - 1)
            local = np.linalg.inv(about_point(axes, tube.centre))
            # A ring of flat facets bends as a slightly smaller circle does.
            shrunk = 1 - tube.is_round * 5 / 18 * (np.pi / len(ring)) ** 2
            section = section_of(replace(tube, half=shrunk * tube.half))
            own = beam_flexibility(section, tube.young, tube.poisson, 0.0, length)
            of_beams.append(local.T @ own @ local)
    points, constraints = np.vstack(parts), Constraints()
    for ring, plate in zip(rings, plates, strict=True):
        constraints.rigid_link(points, ring, np.full(len(ring), plate))
    constraints.hold("first arm", plates[0], ALL_COMPONENTS)
    sections = [isotropic_section(tube.young, tube.poisson, tube.wall) for tube in tubes]
    cores = [
        Shells(points, mesh.triangles[mesh.tube_of == index], section)
        for index, section in enumerate(sections)
    ]
    blocks = [*cores, *(Shells(points, quads, sections[index]) for index, quads in sleeves)]
    return Structure(points, blocks, constraints), cores, np.array(plates), of_beams


def _steps(tube: Tube) -> Floats:
    """The stations of the layers that continue an arm.

    A box distorts as a beam on an elastic bed bends (Wright and others, 1968).
    """
    width, height = 2 * tube.half
    decay = (width * height * (width + height) / tube.wall) ** 0.5 / 48**0.25
    steps = np.cumsum(np.linspace(1, 3, _LAYERS))
    return steps / steps[-1] * _DECAY_LENGTHS * decay


def _surface_stresses(
    mesh: WallMesh, surface: Surface, cores: Sequence[Shells], moved: Floats
) -> Floats:
    """(points, 6, loads) on the outside, averaged over the triangles of each smooth piece."""
    total = np.zeros((len(surface.points), 6 * len(moved)))
    by_node = np.ascontiguousarray(moved.transpose(1, 2, 0))
    for index, core in enumerate(cores):
        shown = core.part(np.flatnonzero(mesh.exposed[mesh.tube_of == index]))
        section, axes = shown.section, shown.axes
        strains = shown.strain_operator(shown.facets.node_places)
        outside = strains[:, :, :3] + section.thickness / 2 * strains[:, :, 3:6]
        elastic = section.abd[:3, :3] / section.thickness
        to_global = strain_rotation(axes)[:, [0, 1, 3]].mT @ elastic
        operator = (to_global[:, None] @ outside).reshape(len(axes), -1, 3) @ axes
        values = operator.reshape(-1, 18, 18) @ by_node[shown.cells].reshape(len(axes), 18, -1)
        own = surface.triangles[surface.tube_of == index].ravel()
        adding = sparse.coo_array(
            (np.ones(len(own)), (own, np.arange(len(own)))), (len(total), len(own))
        )
        total += adding @ values.reshape(len(own), -1)
    return (total / np.bincount(surface.triangles.ravel())[:, None]).reshape(len(total), 6, -1)


def _seams(mesh: WallMesh) -> Floats:
    corners = mesh.points[mesh.triangles]
    lengths = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)
    each = (lengths[..., None] * tubes_at_sides(mesh)).sum(axis=1)
    return np.eye(each.shape[1])[mesh.tube_of].T @ each

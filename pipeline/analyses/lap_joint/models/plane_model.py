"""The plane-strain model, in quadratic elements. y = 0 is the first adherend's bonded face."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pipeline.analyses.lap_joint.models.adherends import end_element_size, layers, modelled_depth
from pipeline.analyses.lap_joint.models.bond import bond_layer
from pipeline.analyses.lap_joint.models.closed_form import fastener_stiffness
from pipeline.analyses.lap_joint.models.model import (
    Fastener,
    Member,
    Model,
    divisions,
    grips,
)
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.elements.reference import reference
from pipeline.fem.materials.hyperelastic import NeoHookean
from pipeline.fem.materials.law import Material
from pipeline.fem.nonlinear.part import Response
from pipeline.mesh.gmsh.perforated import graded

BOND = "bond"
# For a shank whose material is not given: the tested screws are steel.
_STEEL = 210_000.0


@dataclass(frozen=True, eq=False)
class _Row:
    """A row of fasteners as linear springs between two cross-sections, smeared over the width."""

    cells: Ints
    matrix: Floats

    components = (0, 1)
    external = False

    def initial_state(self) -> None:
        return None

    def respond(self, displacements: Floats, factor: float, state: None) -> Response:
        forces = self.matrix @ displacements[self.cells, :2].ravel()
        return Response(self.cells, forces.reshape(1, -1, 2), lambda: [self.matrix[None]])


def _with_middles(lines: Floats) -> Floats:
    return np.interp(np.arange(2 * len(lines) - 1) / 2, np.arange(len(lines)), lines)


def _stations(config: LapJoint, cohesive: bool) -> Floats:
    least, overlap = end_element_size(config) / 3, config.overlap
    depth = min(adherend.depth for adherend in config.adherends)
    least = min(least, depth, config.spacing / 4 if config.adhesive and not cohesive else least)
    longest = min(overlap / 10, 3 * end_element_size(config) if cohesive else overlap)

    def size_at(x: Floats) -> Floats:
        inside = np.minimum(x, overlap - x)
        outer = np.minimum(least - 0.7 * inside, config.arm / 4)
        size = np.where(inside > 0, np.minimum(least + 0.4 * inside, longest), outer)
        return size / config.mesh.refinement

    fixed = [-config.arm, 0.0, *config.row_places, overlap, overlap + config.arm]
    return np.concatenate([fixed[:1], *(graded(*ends, size_at)[1:] for ends in pairwise(fixed))])


def plane_model(config: LapJoint, *, cohesive: bool = False) -> Model:
    """The bond is resolved in an odd number of layers, or is one `cohesive` layer that can fail."""
    xs, gap, resolved = (
        _stations(config, cohesive),
        config.spacing,
        config.adhesive and not cohesive,
    )
    spread = np.linspace(0, 1, divisions(config, 3) + 1) ** (1.8 if resolved else 1.0)
    first, second = (
        layers(config, i, spread * modelled_depth(config, i), plane=True) for i in (0, 1)
    )
    between = 2 * divisions(config, 2) + 1 if resolved else 1
    ys = np.concatenate([-first[0][::-1], np.linspace(0, gap, between + 1)[1:-1], gap + second[0]])
    grid = np.stack(np.meshgrid(_with_middles(xs), _with_middles(ys), [0.0], indexing="ij"), -1)
    number = np.arange(grid.size // 3).reshape(grid.shape[:2])
    across, up = (2 * reference("quad8").nodes).round().astype(int).T
    middles, lower = (xs[1:] + xs[:-1]) / 2, len(first[1])
    spans = [middles < config.overlap, middles > 0]
    overlap = np.flatnonzero(spans[0] & spans[1])

    stack: list[tuple[str, Material, Ints, int]] = [
        *(
            ("adherend 1", law, np.flatnonzero(spans[0]), lower - 1 - i)
            for i, law in enumerate(first[1])
        ),
        *(
            ("adherend 2", law, np.flatnonzero(spans[1]), lower + between + i)
            for i, law in enumerate(second[1])
        ),
    ]
    if resolved:
        use = config.bond_material()
        rubber = NeoHookean(*use.isotropic(), expansion=use.given.expansion or 0.0)
        stack += [(BOND, rubber, overlap, lower + layer) for layer in range(between)]
    groups: dict[tuple[str, Material], list[Ints]] = {}
    for name, law, columns, layer in stack:
        groups.setdefault((name, law), []).append(
            number[2 * columns[:, None] + across, 2 * layer + up]
        )
    kept = np.unique(np.concatenate([cells for group in groups.values() for cells in group]))
    points, width = grid.reshape(-1, 3)[kept], config.width
    members = [
        Member(
            name,
            Continuum(
                points,
                np.searchsorted(kept, np.concatenate(cells)),
                "quad8",
                law,
                "plane_strain",
                width,
            ),
        )
        for (name, law), cells in groups.items()
    ]
    if config.load.temperature_change:
        members = _heated(members, config.load.temperature_change)
    number, faces = np.searchsorted(kept, number), (2 * lower, 2 * (lower + between))
    below, above = (
        Faces(points, number[2 * overlap[:, None] + np.array([0, 2, 1]), face], "line3", width)
        for face in faces
    )
    rows = []
    for index, place in enumerate(config.row_places):
        assert config.fasteners is not None
        section = number[2 * np.abs(xs - place).argmin()]
        row = _row(config, points, section[: faces[0] + 1], section[faces[1] :])
        rows.append(Fastener(f"row {index + 1}", config.fasteners.columns, [row]))
    return Model(
        points,
        2,
        config.planes,
        members,
        bond_layer(config, (below, above)) if cohesive else None,
        rows,
        [],
        grips(config, points, 2),
        kept % number.shape[1] >= faces[1],
        (below, above),
    )


def _heated(members: list[Member], change: float) -> list[Member]:
    """Plane strain would hold the width. Each section is let grow across it by its own mean."""
    blocks = [member.block for member in members]
    places = np.concatenate([block.points[block.cells, 0].mean(axis=1) for block in blocks])
    sections = np.unique(places.round(9), return_inverse=True)[1]
    counts = [len(block.cells) for block in blocks]
    strains = change * np.repeat([block.law.thermal_strain for block in blocks], counts, axis=0)
    weights = np.concatenate(
        [
            block.integration().volumes.sum(axis=1) / np.linalg.inv(block.law.elasticity)[2, 2]
            for block in blocks
        ]
    )
    means = np.bincount(sections, weights * strains[:, 2]) / np.bincount(sections, weights)
    strains[:, 2] -= means[sections]
    parts = np.split(strains, np.cumsum(counts)[:-1])
    return [replace(one, prestrain=own) for one, own in zip(members, parts, strict=True)]


def _row(config: LapJoint, points: Floats, first: Ints, second: Ints) -> _Row:
    """Each section's best straight line is carried to mid-gap, so that a rigid turn is no slip."""
    grid, measures = config.fasteners, []
    assert grid is not None
    for sign, nodes in ((-1, first), (1, second)):
        height = points[nodes, 1] - config.spacing / 2
        weights = np.sqrt(np.gradient(height))
        offset, slope = np.linalg.pinv(np.c_[weights, weights * height]) * weights
        parts = [(offset, [1, 0]), (weights**2 / np.sum(weights**2), [0, 1]), (slope, [1, 0])]
        measures.append(sign * np.array([np.outer(*part).ravel() for part in parts]))
    young = config.fastener_material().isotropic()[0] if grid.material else _STEEL
    length = config.spacing + sum(adherend.depth for adherend in config.adherends)
    along = young * np.pi * (grid.shank**2 - grid.bore**2) / 4 / length
    springs = [fastener_stiffness(config)[0], along, along * (grid.shank**2 + grid.bore**2) / 16]
    measure = np.hstack(measures)
    return _Row(np.append(first, second)[None], grid.columns * measure.T * springs @ measure)


@dataclass(frozen=True, eq=False)
class MidBond:
    """True stresses along the middle of the bond, in axes that turn with it."""

    places: Floats
    shear: Floats
    peel: Floats


def mid_bond(model: Model, stresses: Floats, displacements: Floats) -> MidBond:
    """From the (elements, points, 6) `stresses` of a resolved bond, which is the last member."""
    block = model.members[-1].block
    places = block.rule.shapes @ model.points[block.cells]
    middle = np.isclose(
        places[..., 1], (places[..., 1].min() + places[..., 1].max()) / 2, rtol=1e-7, atol=0
    )
    order = np.argsort(places[middle, 0])
    x, (xx, yy, _, xy, *_) = places[middle, 0][order], stresses[middle][order].T
    lower, upper = (faces.cells[:, :2] for faces in model.facing)
    moved = model.points + displacements[:, :3]
    chords = np.diff(moved[lower] + moved[upper], axis=1)[:, 0]
    turn = np.interp(x, model.points[lower, 0].mean(axis=1), np.arctan2(chords[:, 1], chords[:, 0]))
    cos, sin = np.cos(2 * turn), np.sin(2 * turn)
    return MidBond(
        x, xy * cos + (yy - xx) / 2 * sin, (xx + yy) / 2 + (yy - xx) / 2 * cos - xy * sin
    )

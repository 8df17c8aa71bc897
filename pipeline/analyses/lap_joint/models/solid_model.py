"""The solid model: the plan, drawn out into hexahedra. z = 0 is the first adherend's bond face."""

import math
from collections.abc import Sequence

import numpy as np

from pipeline.analyses.lap_joint.models.adherends import layers, modelled_depth
from pipeline.analyses.lap_joint.models.bond import bond_layer
from pipeline.analyses.lap_joint.models.model import (
    ZONE,
    Fastener,
    Member,
    Model,
    Shank,
    divisions,
    grips,
)
from pipeline.analyses.lap_joint.models.solid_plan import lay_out
from pipeline.analyses.lap_joint.prediction import thread_strength
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.analyses.material_laws import material_law
from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.materials.law import Material
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.contact import Contact, Sliding
from pipeline.fem.nonlinear.part import Part
from pipeline.mesh.gmsh.perforated import graded

ELEMENT_LIMIT = 300_000
# Over the shank's diameter: the least length of it that is tied to neither adherend.
_FREE_SHANK = 0.3
# Pressure over penetration, as a multiple of the softer modulus over the shank's diameter.
# A head that tilts bears on its rim alone, and a damaged zone is thin, so they need more.
_WALL_PENALTY, _HEAD_PENALTY, _ZONE_PENALTY = 20.0, 400.0, 400.0
# Loose sheet, thinner than the second share of the shank, gives so much that less will do.
# With more it does not converge.
_SHEET_PENALTY, _THIN = 2.0, 1 / 3
# Over the shank's diameter: the two layers of a plastic hinge end this far from an adherend.
_HINGE = np.array([0.08, 0.2])
# Over the shank's diameter: the slip that friction and a thread take to reach their limits, the
# least depth of a thread, and the layers of the shank beyond the sheet that a thread can slip in.
_STICK, _THREAD_DEPTH, _TIP = 0.005, 0.1, np.array([0.15, 0.4, 0.9])
_FASTENER = 2


def solid_model(config: LapJoint) -> Model:
    return _Builder(config).model()


def _gap_levels(gap: float, shank: float, refinement: float) -> Floats:
    """The hinges' layers are the same on every mesh, and no mesh is coarser here than the default.

    Longer layers overrate the collapse load. In shorter ones, steel that does not harden necks.
    """
    first, second = _HINGE * shank
    if gap < 2 * second + first:
        return np.linspace(0, gap, max(1, round(gap / (1.25 * first))) + 1)

    def size_at(z: Floats) -> Floats:
        return np.maximum(second - first, 0.6 * np.minimum(z, gap - z) / max(1.0, refinement))

    return np.r_[0, first, graded(second, gap - second, size_at), gap - first, gap]


class _Builder:
    """`number[body, level, plan node]` is the node, for the two adherends and the fasteners."""

    def __init__(self, config: LapJoint) -> None:
        self.config, self.layout = config, lay_out(config)
        self.plan, grid = self.layout.plan, config.fasteners
        shank = grid.shank if grid else 0.0
        self.slips = grid is not None and grid.slips
        sheets = not config.adhesive and min(one.depth for one in config.adherends) < _THIN * shank
        self.thin = self.slips or sheets
        self.tied = [grid is not None and grid.hole == "filled"] * 2
        if grid and grid.type == "screw":
            self.tied[0] = not grid.slips
        loose = self.slips and not any(self.tied)
        self.relief = 0.0 if loose else max(0.0, _FREE_SHANK * shank - config.spacing) / 2
        self.rubbing = Sliding(_STICK * shank, grid.friction) if grid and grid.friction else None
        stacks = [layers(config, index, self._depths(index)) for index in (0, 1)]
        self.laws: list[Sequence[Material]] = [laws for _, laws in stacks]
        faces = [-stacks[0][0], config.spacing + stacks[1][0]]
        self.z = np.unique(np.concatenate([*faces, *self._fastener_levels(faces)]).round(10))
        # Each adherend's levels, from its bonded face outwards.
        self.levels = [np.searchsorted(self.z, face.round(10)) for face in faces]
        if len(self.plan.quads) * len(self.z) > 2 * ELEMENT_LIMIT:
            message = f"gives more than the limit of about {ELEMENT_LIMIT:,} elements"
            raise InputError.at(("mesh",), message, "Use less refinement, or fewer plies.")

        x = self.plan.points[self.plan.quads, 0].mean(axis=1)
        self.solid = (self.plan.bands > 0) | (self.plan.holes < 0)
        self.covers = [self.solid & (x < config.overlap), self.solid & (x > 0)]
        self.wall = self._nodes(self.solid) & self._nodes(~self.solid)
        self._number_nodes()

    def _depths(self, index: int) -> Floats:
        config, depth = self.config, modelled_depth(self.config, index)
        if config.fasteners is None:
            return np.linspace(0, depth, divisions(config, 2) + 1)
        count = divisions(config, np.clip(math.ceil(2 * depth / config.fasteners.shank), 2, 6))
        start = min(self.relief, depth / 3)
        return np.unique([0, *(start + (depth - start) * np.linspace(0, 1, count + 1) ** 1.3)])

    def _fastener_levels(self, faces: list[Floats]) -> list[Floats]:
        config, grid = self.config, self.config.fasteners
        if grid is None:
            return []
        head = np.linspace(0, grid.head[1], divisions(config, 1) + 1)
        levels = [_gap_levels(config.spacing, grid.shank, config.mesh.refinement)]
        levels.append(faces[1][-1] + head)
        if grid.type == "rivet" and config.lap == "single":
            levels.append(faces[0][-1] - head)
        if self.slips:
            levels.append(faces[0][-1] - _TIP * grid.shank)
        return levels

    def _nodes(self, quads: Bools) -> Bools:
        return np.isin(np.arange(len(self.plan.points)), self.plan.quads[quads])

    def _number_nodes(self) -> None:
        plan, grid = self.plan, self.config.fasteners
        shape = (3, len(self.z), len(plan.points))
        number, used = np.arange(math.prod(shape)).reshape(shape), np.zeros(shape, dtype=bool)
        places = np.zeros((*shape, 3))
        places[..., :2], places[..., 2] = plan.points, self.z[:, None]
        for index, levels in enumerate(self.levels):
            used[index, levels] = self._nodes(self.covers[index])
            if grid is None:
                continue
            if self.tied[index]:
                deep = np.abs(self.z[levels] - self.z[levels[0]]) > 0.7 * self.relief - 1e-9
                tie = np.ix_(levels[deep], self.wall)
                number[_FASTENER][tie] = number[index][tie]
            elif index or not self.slips:
                places[index, ..., :2] += self._widening()
        for layer in range(len(self.z) - 1) if grid else ():
            used[_FASTENER, layer : layer + 2] |= self._nodes(self._fastener_quads(layer))
        kept = np.unique(number[used])
        # A node that does not exist gets a number that no array has.
        self.number = np.where(np.isin(number, kept), np.searchsorted(kept, number), len(kept))
        self.points = places.reshape(-1, 3)[kept]
        self.body = kept // (shape[1] * shape[2])

    def _widening(self) -> Floats:
        """What opens a hole by its clearance: all of it at the wall, none at the next circle."""
        grid, rings, shift = self.config.fasteners, self.layout.rings, 0 * self.plan.points
        assert grid is not None and rings is not None
        for hole in self.layout.holes:
            offset = self.plan.points - hole.centre
            radius = np.linalg.norm(offset, axis=1).clip(min=1e-9) / rings.swell
            opening = np.interp(radius, rings.radii[:2], [grid.clearance / 2, 0])
            shift += offset * (opening / radius)[:, None]
        return shift

    def _in_head(self, layer: int) -> bool:
        return not self._tip <= layer < self.levels[1][-1]

    @property
    def _tip(self) -> int:
        """The level at which the shank ends."""
        return 0 if self.slips else int(self.levels[0][-1])

    def _fastener_quads(self, layer: int) -> Bools:
        band = self.layout.head if self._in_head(layer) else 0
        return (self.plan.holes >= 0) & (self.plan.bands <= band)

    def _cells(self, body: int, layer: int, quads: Bools) -> Ints:
        return np.hstack(list(self.number[body, layer : layer + 2][:, self.plan.quads[quads]]))

    def _faces(self, body: int, level: int, quads: Bools, up: bool = True) -> Faces:
        corners = self.plan.quads[quads][:, :: 1 if up else -1]
        return Faces(self.points, self.number[body, level][corners], "quad")

    def _member(self, name: str, cells: list[Ints], law: Material) -> Member:
        block = Continuum(self.points, np.concatenate(cells), "hexahedron", law)
        change = self.config.load.temperature_change
        heat = np.tile(change * block.law.thermal_strain, (len(block.cells), 1))
        return Member(name, block, heat if change else None)

    def _adherend(self, index: int) -> list[Member]:
        name, zone = f"adherend {index + 1}", self.config.adherends[index].damaged_zone
        cracked = self.covers[index] & (self.plan.bands <= self.layout.zones[index]) & bool(zone)
        lower = np.minimum(self.levels[index][1:], self.levels[index][:-1])
        by_law: dict[Material, list[Ints]] = {}
        for layer, law in zip(lower, self.laws[index], strict=True):
            cells = self._cells(index, layer, self.covers[index] & ~cracked)
            by_law.setdefault(law, []).append(cells)
        members = [self._member(name, cells, law) for law, cells in by_law.items()]
        if zone:
            expansion = float(np.mean([one.block.law.thermal_strain[:2] for one in members]))
            crushed = Plastic(zone.young, zone.poisson, zone.yield_stress, expansion=expansion)
            ring = [self._cells(index, layer, cracked) for layer in lower]
            members.append(self._member(f"{ZONE} of {name}", ring, crushed))
        return members

    def _modulus(self, index: int) -> float:
        """Of the softest sound ply, on which a head bears."""
        return min(1 / np.linalg.inv(law.elasticity)[0, 0] for law in self.laws[index])

    def _wall(self, body: int, hole: int, levels: Ints) -> Faces:
        """With normals out of the body."""
        ring = np.flatnonzero(self.wall & self._nodes(self.plan.holes == hole))
        offset = self.plan.points[ring] - self.layout.holes[hole].centre
        ring = ring[np.argsort(np.arctan2(offset[:, 1] + 1e-9, offset[:, 0]) % (2 * np.pi))]
        if self.layout.holes[hole].centre[1]:
            ring = np.append(ring, ring[0])
        grid = self.number[body][np.ix_(np.sort(levels), ring)]
        corners = [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]]
        cells = np.stack(corners if body == _FASTENER else corners[::-1], axis=-1)
        return Faces(self.points, cells.reshape(-1, 4), "quad")

    def _fastener(self, hole: int) -> Fastener:
        config, grid, mine = self.config, self.config.fasteners, self.plan.holes == hole
        assert grid is not None
        name, law = f"{grid.type} in {self.layout.names[hole]}", config.fastener_material()
        spans = range(len(self.z) - 1)
        cells = [self._cells(_FASTENER, i, mine & self._fastener_quads(i)) for i in spans]
        member = self._member(name, cells, material_law(law))
        levels = np.arange(self._tip, self.levels[1][-1] + 1)
        in_shank = [-1 if self._in_head(layer) else layer - levels[0] for layer in spans]
        nodes = np.isin(np.arange(len(self.points)), member.block.cells)

        ties: list[Part] = []
        young = law.isotropic()[0]
        for index, own in enumerate(self.levels):
            rate = min(young, self._modulus(index)) / grid.shank
            steadying = 0.0 if any(self.tied) else 1e-5 * young * grid.shank
            if self.relief or not self.tied[index]:
                wall, shank = self._wall(index, hole, own), self._wall(_FASTENER, hole, levels)
                penalty = (_SHEET_PENALTY if self.thin else _WALL_PENALTY) * rate
                if zone := config.adherends[index].damaged_zone:
                    # The short untied mouth of a filled hole converges only with less.
                    factor = _ZONE_PENALTY / (4 if self.tied[index] else 1)
                    penalty = min(penalty, factor * zone.young / grid.shank)
                sliding = self._thread() if self.slips and index == 0 else self.rubbing
                ties.append(Contact(wall, shank, penalty, steadying, 1, nodes, sliding))
            if index or self._tip:  # A head lies beyond this adherend.
                seat = mine & self.solid
                under = seat & (self.plan.bands <= self.layout.head)
                head = self._faces(_FASTENER, own[-1], under, up=index == 0)
                face = self._faces(index, own[-1], seat, up=index == 1)
                tied = self.body != _FASTENER
                if grid.preload and grid.clearance:
                    # Over the hole they sag, and would jack the head up as its edge slid under.
                    tied[self.number[_FASTENER, own[-1], self.wall]] = True
                penalty = (_SHEET_PENALTY if self.thin else _HEAD_PENALTY) * rate
                ties.append(Contact(head, face, penalty, steadying, 1, tied, self.rubbing))

        core = self._nodes(mine & ~self.solid)
        far = self._nodes(mine & (self.plan.bands == self.plan.bands.max()))
        inside = [self.number[_FASTENER][np.ix_(own, core)] for own in self.levels]
        around = [self.number[i][np.ix_(own, far)] for i, own in enumerate(self.levels)]
        body = Shank(
            member,
            self.z[levels],
            np.repeat(in_shank, list(map(len, cells))),
            (inside[0].ravel(), inside[1].ravel()),
            (around[0].ravel(), around[1].ravel()),
            nodes & (self.body == _FASTENER),
            0 if self.slips else None,
        )
        return Fastener(name, 1.0 if self.layout.holes[hole].centre[1] else 0.5, ties, body)

    def _thread(self) -> Sliding:
        """All round an unstretched hole, it holds the pull-out strength."""
        grid = self.config.fasteners
        assert grid is not None
        wall = math.pi * grid.shank * self.config.adherends[0].depth
        depth = max((grid.diameter - grid.shank) / 2, _THREAD_DEPTH * grid.shank)
        return Sliding(
            _STICK * grid.shank, grid.friction, thread_strength(self.config) / wall, depth
        )

    def _face_contacts(self, overlap: Bools) -> list[Contact]:
        """Each adherend's end can dig into the other, so each is held against the other."""
        depth = sum(adherend.depth for adherend in self.config.adherends)
        penalty = 5 * min(1 / np.linalg.inv(laws[0].elasticity)[2, 2] for laws in self.laws) / depth
        largest, grid = np.inf, self.config.fasteners
        if grid and self.thin:
            penalty, largest = penalty * depth / (20 * grid.shank), (grid.shank / 3) ** 2
        return [
            Contact(
                self._faces(one, self.levels[one][0], overlap, up=one == 0),
                self._faces(other, self.levels[other][0], self.covers[other], up=other == 0),
                penalty,
                mirror=1,
                sliding=self.rubbing,
                largest_area=largest,
            )
            for one, other in ((0, 1), (1, 0))
        ]

    def model(self) -> Model:
        config, overlap = self.config, self.covers[0] & self.covers[1]
        # Nothing bonds to cracked laminate.
        bonded = overlap & ((self.plan.bands > max(self.layout.zones)) | (self.plan.holes < 0))
        lower, upper = (self._faces(index, self.levels[index][0], bonded) for index in (0, 1))
        return Model(
            self.points,
            3,
            config.planes * config.width / self.layout.half_width,
            [*self._adherend(0), *self._adherend(1)],
            bond_layer(config, (lower, upper)) if config.adhesive else None,
            [self._fastener(hole) for hole in range(len(self.layout.holes))],
            [] if config.adhesive else self._face_contacts(overlap),
            grips(config, self.points, 3),
            self.body == 1,
            (lower, upper),
        )

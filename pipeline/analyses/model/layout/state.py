"""A solved state, and the stresses recovered from it region by region."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pipeline.analyses.model.layout.regions import Region
from pipeline.arrays import Floats
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.lumped.rod import Rods
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.locate import Location, displacements_at
from pipeline.fem.recovery import average_at_nodes, nodal_stresses, nodal_values
from pipeline.fem.voigt import strain_rotation, von_mises

_SHARES = np.linspace(0, 1, 9)


@dataclass(frozen=True, eq=False)
class State:
    """`displacements` is (nodes, 6). Stresses and plastic strains are at the quadrature points."""

    displacements: Floats
    temperature: float
    reactions: Mapping[str, Floats]
    stresses: Mapping[Continuum, Floats]
    line_loads: Mapping[Beams, Floats]
    plastic_strains: Mapping[Continuum, Floats] = field(default_factory=dict)

    def section_forces(self, block: Beams) -> Floats:
        return block.section_forces(self.displacements, self.line_loads[block], self.temperature)

    @property
    def largest_displacement(self) -> float:
        """At the nodes, and along the beams between them."""
        moved = [self.displacements[:, :3]]
        for block, line_load in self.line_loads.items():
            count = len(block.cells)
            for share in _SHARES[1:-1]:
                location = Location(
                    elements=np.arange(count),
                    places=np.full((count, 1), share),
                    offsets=np.zeros((count, 3)),
                    sizes=block.lengths,
                )
                moved.append(
                    displacements_at(block, location, self.displacements, line_load)[:, :3]
                )
        return float(np.linalg.norm(np.vstack(moved), axis=1).max())


@dataclass(frozen=True, eq=False)
class Recovered:
    """One region's results at the nodes, each (nodes, ...) and zero outside the region."""

    region: Region
    state: State

    def _mean_over_blocks(self, values: list[Floats]) -> Floats:
        if len(values) == 1:
            return values[0]
        size = len(self.state.displacements)
        counts = [np.bincount(b.cells.ravel(), minlength=size)[:, None] for b in self.region.blocks]
        return np.sum(np.multiply(counts, values), axis=0) / np.sum(counts, axis=0).clip(min=1)

    @cached_property
    def stress(self) -> Floats:
        """(nodes, 6), of a solid or a plane region."""
        state, blocks = self.state, [b for b in self.region.blocks if isinstance(b, Continuum)]
        return self._mean_over_blocks(
            [nodal_stresses(b, state.stresses[b], state.plastic_strains.get(b)) for b in blocks]
        )

    @cached_property
    def plastic_strain(self) -> Floats:
        strains = self.state.plastic_strains
        blocks = [b for b in self.region.blocks if isinstance(b, Continuum) and b in strains]
        if not blocks:
            return np.zeros(len(self.state.displacements))
        nodal = self._mean_over_blocks([nodal_values(b, strains[b][..., None]) for b in blocks])
        return nodal[:, 0].clip(min=0)

    @cached_property
    def _resultants(self) -> dict[Shells, Floats]:
        state = self.state
        return {
            block: block.resultants(
                state.displacements, block.facets.node_places, state.temperature
            )
            for block in self.region.blocks
            if isinstance(block, Shells)
        }

    def _in_ply(self, block: Shells, height: float, ply: int | None) -> Floats:
        return block.section.stresses(self._resultants[block], height, ply, self.state.temperature)

    def _averaged(self, values: list[Floats]) -> Floats:
        size, pairs = len(self.state.displacements), zip(self.region.blocks, values, strict=True)
        return self._mean_over_blocks([average_at_nodes(b.cells, v, size) for b, v in pairs])

    def surface_stress(self, side: float) -> Floats:
        """(nodes, 6) in global axes on a shell's front (1) or back (-1)."""
        return self._averaged(
            [
                self._in_ply(b, side * b.section.thickness / 2, None) @ strain_rotation(b.axes)
                for b in self._resultants
            ]
        )

    @cached_property
    def von_mises(self) -> dict[str, Floats]:
        """(nodes,) for each material: the largest through a shell's layers or round a beam."""
        block, uses = self.region.blocks[0], self.region.materials
        if isinstance(block, Continuum):
            return {uses[0].name: von_mises(self.stress)}
        found: dict[str, Floats] = {}
        if not self.region.has_stresses:
            return found
        if isinstance(block, Rods):
            found[uses[0].name] = peak = np.zeros(len(self.state.displacements))
            stresses = block.stresses(self.state.displacements, self.state.temperature)
            np.maximum.at(peak, block.cells, np.abs(stresses)[:, None])
            return found
        if isinstance(block, Beams):
            found[uses[0].name] = peak = np.zeros(len(self.state.displacements))
            along = self._along_beams
            # Each end stands for its half, so that a peak inside a loaded element is not missed.
            np.maximum.at(peak, block.cells[:, 0], np.max(along[:5], axis=0))
            np.maximum.at(peak, block.cells[:, 1], np.max(along[4:], axis=0))
            return found
        interfaces = block.section.interfaces
        for ply, use in enumerate(uses):
            heights = np.linspace(interfaces[ply], interfaces[ply + 1], 3)
            worst = [
                np.max([von_mises(self._in_ply(b, height, ply)) for height in heights], axis=0)
                for b in self._resultants
            ]
            nodal = self._averaged([values[..., None] for values in worst])[:, 0]
            found[use.name] = np.maximum(found.get(use.name, 0.0), nodal)
        return found

    @cached_property
    def _along_beams(self) -> Floats:
        """(shares, elements) von Mises stress."""
        (block,) = self.region.blocks
        assert isinstance(block, Beams)
        return np.array(
            [block.section.von_mises(forces_along(block, self.state, s)) for s in _SHARES]
        )

    def peak(self, material: str) -> tuple[float, Floats]:
        """The largest von Mises stress and its place, which in a beam may lie between nodes."""
        block, nodes, nodal = self.region.blocks[0], self.region.nodes, self.von_mises[material]
        place = block.points[nodes[np.argmax(nodal[nodes])]]
        if isinstance(block, Beams):
            index, element = divmod(int(self._along_beams.argmax()), len(block.cells))
            start, end = block.points[block.cells[element]]
            place = start + _SHARES[index] * (end - start)
        return float(nodal[nodes].max()), place

    @property
    def largest_von_mises(self) -> Floats:
        unknown = [np.full(len(self.state.displacements), np.nan)]
        return np.max(list(self.von_mises.values()) or unknown, axis=0)


def forces_along(block: Beams, state: State, share: float) -> Floats:
    """(elements, 6) section forces at a share of each beam's length, exact under line loads."""
    ends = state.section_forces(block)
    forces = (1 - share) * ends[:, 0] + share * ends[:, 1]
    local = (block.axes @ state.line_loads[block][..., None])[..., 0]
    bow = share * (1 - share) * block.lengths[:, None] ** 2 / 2
    forces[:, 3:] -= bow * np.cross([1.0, 0.0, 0.0], local)
    return forces

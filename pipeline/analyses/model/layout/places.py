"""What a group stands for when it carries a load, a support or a link."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pipeline.analyses.model.layout.regions import Region
from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError, KeyPath
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.links import distribute, distribute_over_faces
from pipeline.fem.materials.elastic import Isotropic
from pipeline.inputs.schema import lookup
from pipeline.mesh.mesh import Mesh, place_text
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.topology import distinct


@dataclass(frozen=True, eq=False)
class Place:
    """`cells` is empty for bare nodes. Otherwise it holds cells of one `dimension`, by type."""

    points: Floats
    nodes: Ints
    cells: dict[str, Ints]
    dimension: int
    is_back: bool = False

    def faces(self, points: Floats) -> list[Faces]:
        return [Faces(points, cells, kind) for kind, cells in self.cells.items()]

    @cached_property
    def shares(self) -> Floats:
        """For each of `nodes`, its consistent share of a total."""
        weights = np.zeros(len(self.points))
        if not self.cells:
            weights[self.nodes] = 1.0
        for kind, cells in self.cells.items():
            if self.dimension == 3:
                body = Continuum(self.points, cells, kind, Isotropic(1.0, 0.0))
                np.add.at(weights, cells, body.body_forces(np.ones(1))[..., 0])
            else:
                np.add.at(weights, cells, Faces(self.points, cells, kind).shares)
        return weights[self.nodes] / weights.sum()

    @property
    def centre(self) -> Floats:
        return self.shares @ self.points[self.nodes]

    def distribute(
        self, constraints: Constraints, points: Floats, node: int, components: list[int]
    ) -> None:
        """Make `node` follow this place's mean motion."""
        if self.dimension in (1, 2):
            distribute_over_faces(constraints, node, self.faces(points), components)
        else:
            distribute(constraints, points, node, self.nodes, self.shares, components)


@dataclass(eq=False)
class Places:
    """Looks groups up. `warnings` collects what the user should know about their reading."""

    mesh: Mesh
    regions: list[Region]
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def in_elements(self) -> Bools:
        """(nodes, 6): the components that the regions' elements use."""
        used = np.zeros((len(self.mesh.points), 6), dtype=bool)
        for region in self.regions:
            for nodes in (region.nodes, self.mesh.nodes_in(region.cells)):
                used[nodes[:, None], list(region.blocks[0].components)] = True
        return used

    def of(self, name: str, key: KeyPath, *, spreading: bool = True) -> Place:
        """`spreading` says that a total is to be shared over the place."""
        mesh, group = self.mesh, self.mesh.group(name, key)
        nodes, dimension = mesh.nodes_of(group), max(group.dimensions, default=0)
        if not len(nodes):
            raise InputError.at(key, f"the group '{name}' is empty", "Check it in the mesh.")
        if group.either:
            self.warnings.append(
                f"The numbers of '{name}' fit both nodes and elements; they are taken as nodes. "
                "A SET3 card says which is meant."
            )
        selection = group.of_dimension(dimension)
        if dimension and not group.either and np.array_equal(nodes, mesh.nodes_in(selection)):
            cells = {
                k: distinct(mesh, k, mesh.cells[k].nodes[rows]) for k, rows in selection.items()
            }
            return Place(mesh.points, nodes, cells, dimension, group.back)
        if spreading and group.nodes is None and dimension:
            self.warnings.append(
                f"'{name}' mixes elements of different dimensions, so its nodes take equal shares."
            )
        return Place(mesh.points, nodes, {}, 0)

    def node(self, name: str, key: KeyPath) -> int:
        nodes = self.of(name, key).nodes
        if len(nodes) != 1:
            message = f"'{name}' has {len(nodes)} nodes, not one"
            raise InputError.at(key, message, "Name a point; 'points' defines new ones.")
        return int(nodes[0])

    def numbered_node(self, label: str, key: KeyPath) -> int:
        """By a deck's number, as 7 or instance.7."""
        scope, _, number = label.rpartition(".")
        numbers, nodes = self.mesh.fittings.numbers.get(scope.upper(), (np.zeros(0, int),) * 2)
        is_number = number.isdecimal() and len(number) < 19
        at = int(np.searchsorted(numbers, int(number))) if is_number else len(numbers)
        if at == len(numbers) or numbers[at] != int(number) or nodes[at] < 0:
            raise InputError.at(key, f"the structure has no node {label}", "Check the number.")
        return int(nodes[at])

    def region(self, name: str, key: KeyPath) -> Region:
        return lookup({region.name: region for region in self.regions}, name, key, "region")

    def refuse_loose(self, nodes: Ints, used: Bools, key: KeyPath) -> None:
        loose = nodes[~used[nodes].any(axis=1)]
        if len(loose):
            message = f"the node at {place_text(self.mesh.points[loose[0]])} belongs to no element"
            raise InputError.at(key, message, "Embed it in the mesh, or join it by a link.")

    def has_quadratic_nodes(self, nodes: Ints) -> bool:
        """Whether some are mid-side nodes of a solid or a plane region."""
        return any(
            np.isin(nodes, block.cells[:, len(SHAPES[block.cell_type].corners) :]).any()
            for region in self.regions
            for block in region.blocks
        )

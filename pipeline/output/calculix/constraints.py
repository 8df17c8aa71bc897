"""Supports, links and springs.

Links are written in their solved form, u = C·q + g, since CalculiX lets no displacement be both
held and dependent, or dependent twice.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pipeline.analyses.exported import ExportedStep
from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.dofs import slots
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.elements.spring import Springs
from pipeline.fem.reduction import Reduction, build_reduction
from pipeline.fem.structure import Structure
from pipeline.output.calculix.elements import Middles
from pipeline.output.calculix.sheet import Sheet
from pipeline.output.calculix.shells import SMOOTH

_SKEW = np.array([0.79, -0.23, 0.57])

Term = tuple[int, int, float]
"""A node and a direction as the deck numbers them, and a value."""


@dataclass
class Freedoms:
    """A point outside beams and shells has no rotations in CalculiX: a further node holds them."""

    sheet: Sheet
    structure: Structure
    steps: Sequence[ExportedStep]
    middles: Middles
    _companions: dict[int, int] = field(default_factory=dict)
    _linked_turns: set[int] = field(default_factory=set)
    _preloads: dict[int, Floats] = field(default_factory=dict)
    _constants: dict[int, Floats] = field(default_factory=dict)

    @cached_property
    def turning(self) -> Bools:
        turning = np.zeros(len(self.structure.points), dtype=bool)
        for block in self.structure.blocks:
            turning[block.cells] |= isinstance(block, Beams | Shells)
        turning[self._loose_turns] = False
        return turning

    @cached_property
    def _on_beams(self) -> Ints:
        cells = [block.cells.ravel() for block in self.structure.blocks if isinstance(block, Beams)]
        return np.concatenate([np.zeros(0, dtype=int), *cells])

    @cached_property
    def _loose_turns(self) -> Ints:
        """Nodes on no beam whose rotation others follow. CalculiX cannot follow a shell's."""
        links = self.structure.constraints.links
        masters = np.concatenate([[0], *(link.masters[link.weights != 0] for link in links)])
        return np.setdiff1d(masters[masters % 6 > 2] // 6, self._on_beams)

    @cached_property
    def reduction(self) -> Reduction:
        return build_reduction(self.structure)

    @cached_property
    def slots(self) -> Ints:
        return np.flatnonzero(self.structure.dofs.used)

    @cached_property
    def _smooth_normals(self) -> dict[int, Floats]:
        """At nodes whose rotation is held, and that lie on no fold and no beam."""
        fixed = self.slots[np.diff(self.reduction.basis.indptr) == 0]
        wanted = np.unique(fixed[fixed % 6 > 2] // 6)
        for block in self.structure.blocks:
            if isinstance(block, Beams):
                wanted = np.setdiff1d(wanted, block.cells)
        around: dict[int, list[Floats]] = defaultdict(list)
        for block in self.structure.blocks:
            if isinstance(block, Shells):
                for element, corner in np.argwhere(np.isin(block.cells, wanted)):
                    around[int(block.cells[element, corner])].append(block.axes[element, 2])
        return {
            node: normals[0]
            for node, normals in around.items()
            if (np.abs(np.array(normals) @ normals[0]) > SMOOTH).all()
        }

    def of(self, slot: int) -> tuple[int, int]:
        node, component = divmod(int(slot), 6)
        if component < 3 or self.turning[node]:
            return node + 1, component + 1
        if node not in self._companions:
            self._companions[node] = self._new_node(node)
        return self._companions[node], component - 2

    def _new_node(self, beside: int) -> int:
        return int(self.sheet.add_nodes(self.structure.points[beside])[0]) + 1

    def imposed(self, step: ExportedStep) -> Floats:
        constraints = self.structure.constraints
        if not step.supports:
            return step.factor * self.reduction.imposed
        held = [
            replace(support, values=support.values * step.supports.get(support.name, step.factor))
            for support in constraints.held
        ]
        scaled = replace(self.structure, constraints=replace(constraints, held=held))
        return build_reduction(scaled).imposed

    @cached_property
    def _imposed_in_steps(self) -> Floats:
        return np.array([self.imposed(step) for step in self.steps])

    def write_links(self) -> None:
        basis = self.reduction.basis
        for row in np.sort(self.reduction.pivots):
            if basis.indptr[row] < basis.indptr[row + 1]:
                constants = self._imposed_in_steps[:, row]
                self._write_equation(
                    self.of(self.slots[row]), np.array([row]), np.ones(1), constants
                )

    def write_knots(self) -> None:
        """CalculiX ignores a beam's rotation in an equation, unless beams meet there at an angle.

        So each such node gets a tiny, free and skew one.
        """
        linked = [*self._linked_turns, *self._loose_turns]
        shells = (block for block in self.structure.blocks if isinstance(block, Shells))
        if any(np.isin(np.setdiff1d(linked, self._on_beams), own.cells).any() for own in shells):
            self.sheet.note(
                "CalculiX cannot link a shell node's rotation, so links and springs reach shells "
                "by their translations alone. One that needs a single node's rotation is loose."
            )
        nodes = np.intersect1d(linked, self._on_beams)
        if not len(nodes):
            return
        sheet, roots = self.sheet, nodes.astype(int)
        size = 1e-4 * np.ptp(self.structure.points, axis=0).max()
        along = [sheet.add_nodes(sheet.points[roots] + k * size * _SKEW) for k in (1, 2)]
        name = sheet.name("stubs that let equations turn beams", "K_")
        sheet.card(f"*MATERIAL, NAME={name}")
        sheet.card("*ELASTIC", [1e5, 0.0])
        sheet.card("*DENSITY", [1e-15])
        sheet.add_elements("B32R", name, np.column_stack([roots, *along]))
        card = f"*BEAM SECTION, ELSET={name}, MATERIAL={name}, SECTION=RECT"
        sheet.card(card, [size, size], np.cross(_SKEW, [0.0, 0.0, 1.0]))

    def _write_equation(
        self, dependent: tuple[int, int], rows: Ints, weights: Floats, constants: Floats
    ) -> None:
        """dependent = Σ weights·(C·q)[rows] + the step's constant.

        An equation has no constant term, so a held node of its own stands for that.
        """
        basis, summed = self.reduction.basis, defaultdict[int, float](float)
        for row, weight in zip(rows, weights, strict=True):
            for index in range(basis.indptr[row], basis.indptr[row + 1]):
                summed[self.slots[self.reduction.free[basis.indices[index]]]] += (
                    weight * basis.data[index]
                )
        terms = [
            (*dependent, 1.0),
            *((*self.of(slot), -w) for slot, w in summed.items() if abs(w) > 1e-14),
        ]
        self._linked_turns |= {node - 1 for node, direction, _ in terms if direction > 3}
        if constants.any() or len(terms) == 1:
            node = self._new_node(self.slots[rows[0]] // 6)
            self._constants[node] = constants
            terms.append((node, 1, -1.0))
        lines = [
            [part for term in terms[i : i + 3] for part in term] for i in range(0, len(terms), 3)
        ]
        self.sheet.card("*EQUATION", [len(terms)], *lines)

    def boundary(self, step: ExportedStep) -> list[Term]:
        number = self.steps.index(step)
        imposed = self._imposed_in_steps[number]
        fixed = np.flatnonzero(np.diff(self.reduction.basis.indptr) == 0)
        values = {self.of(self.slots[row]): float(imposed[row]) for row in fixed}
        for node, normal in self._smooth_normals.items():
            # A smooth shell has two rotations in CalculiX, and locks if a third is held.
            axes = [axis for axis in range(3) if (node + 1, axis + 4) in values]
            if np.linalg.norm(normal[axes]) > SMOOTH:
                del values[node + 1, max(axes, key=lambda axis: abs(normal[axis]).round(6)) + 4]
        for ends, middle in self.middles.nodes.items():
            for direction in range(1, 7):
                both = [values.get((end + 1, direction)) for end in ends]
                if both[0] is not None and both[1] is not None:
                    values[middle + 1, direction] = (both[0] + both[1]) / 2
        terms = [(*place, value) for place, value in values.items()]
        return terms + [(node, 1, float(each[number])) for node, each in self._constants.items()]

    def loads(self, step: ExportedStep) -> list[Term]:
        nodal = np.zeros(0) if step.nodal is None else step.nodal.ravel()
        loaded = np.flatnonzero(np.abs(nodal) > 1e-13 * np.abs(nodal).max(initial=0.0))
        terms = [(*self.of(slot), float(nodal[slot])) for slot in loaded.tolist()]
        number = self.steps.index(step)
        return terms + [(node, 1, float(each[number])) for node, each in self._preloads.items()]

    def write_ground_springs(self) -> None:
        for spring in self.structure.constraints.springs:
            present = self.structure.dofs.used.ravel()[spring.slots] & (spring.values > 0)
            for slot, rate in zip(spring.slots[present], spring.values[present], strict=True):
                self._write_spring(spring.name, np.array([slot]), np.ones(1), rate)

    def write_springs(self, label: str, block: Springs) -> None:
        """One spring for each principal direction of the stiffness."""
        for ends, rates in zip(block.cells, block.rates, strict=True):
            values, directions = np.linalg.eigh(rates)
            for rate, direction in zip(values, directions.T, strict=True):
                if rate > 1e-12 * values.max():
                    weights = np.concatenate([-direction, direction])
                    self._write_spring(label, slots(ends, block.components).ravel(), weights, rate)

    def _write_spring(self, label: str, where: Ints, weights: Floats, rate: float) -> None:
        """It acts on a node of its own, whose displacement is the stretch."""
        node, name = self._new_node(where[0] // 6), self.sheet.name(label, "K_")
        rows = self.structure.dofs.index.ravel()[where]
        self._write_equation((node, 1), rows, weights, np.zeros(len(self.steps)))
        # CalculiX loses the force of an imposed stretch, so that acts as a load.
        if (forces := -rate * self._imposed_in_steps[:, rows] @ weights).any():
            self._preloads[node] = forces
        self.sheet.card("*BOUNDARY", [node, 2, 3])
        self.sheet.add_elements("SPRING1", name, np.array([[node - 1]]))
        self.sheet.card(f"*SPRING, ELSET={name}", [1], [float(rate)])

"""A Nastran deck's sets of loads, constraints and temperatures, and its subcases."""

from collections import defaultdict
from itertools import filterfalse

import numpy as np

from pipeline.arrays import Floats
from pipeline.importing.stated import Case, Holds, Loads, Stated, free_name
from pipeline.inputs.units import STANDARD_GRAVITY
from pipeline.mesh.decks.nastran.cards import Card
from pipeline.mesh.decks.nastran.control import Subcase
from pipeline.mesh.decks.nastran.deck import Deck
from pipeline.mesh.decks.numbered import Cell
from pipeline.mesh.decks.refusals import UnrepresentableError
from pipeline.mesh.decks.systems import axes_of, unit
from pipeline.mesh.shapes import SHAPES

_AT_NODES = [f"{kind}{form}" for kind in ("FORCE", "MOMENT") for form in ("", "1", "2")]
_LOADS = (*_AT_NODES, "GRAV", "PLOAD1", "PLOAD2", "PLOAD4", "SPCD")
_SOLUTIONS = {
    "static": "1 101 SESTATIC SESTATICS STATICS",
    "modal": "3 103 SEMODES MODES",
    "buckling": "5 105 SEBUCKL",
}
_NOT_CARRIED = ("K2GG", "M2GG", "P2G", "DEFO", "NSM", "BCON", "BGSE", "BCSE", "SUBCOM", "TEMP(MAT)")


class Loading:
    def __init__(self, deck: Deck, stated: Stated) -> None:
        self.deck, self.stated, self.units = deck, stated, stated.units
        self.names: dict[int, str] = {}
        self.sets: dict[int, list[Card]] = defaultdict(list)
        for card in deck.every(*_LOADS):
            self.sets[card.whole(0)].append(card)

    def add_all(self) -> None:
        stated, subcases = self.stated, self.deck.control.subcases
        self._set_analysis(subcases)
        if not any(case.commands.keys() & {"LOAD", "SPC", "TEMP"} for case in subcases):
            subcases = self._without_control()
        loaded = [case for case in subcases if case.commands.keys() & {"LOAD", "TEMP"}]
        for subcase in (
            subcases[:1] if stated.analysis.get("type") == "modal" else loaded or subcases
        ):
            for command in subcase.commands.keys() & _NOT_CARRIED:
                if not stated.refusals.skips(command):
                    stated.refusals.add(
                        subcase.commands[command][0], command, "in the case control"
                    )
            name = _name_of(subcase, subcases)
            stated.cases[free_name(name, stated.cases)] = self._case(subcase)
        if idle := sorted(self.sets.keys() - self.names.keys()):
            listed = ", ".join(map(str, idle[:20]))
            stated.notes.append(f"No subcase selects the load sets {listed}, so they are left out.")

    def _set_analysis(self, subcases: list[Subcase]) -> None:
        if self.deck.control.solution:
            place, solution = self.deck.control.solution
            kinds = [kind for kind, names in _SOLUTIONS.items() if solution in names.split()]
            if not kinds and not self.stated.refusals.skips("SOL"):
                self.stated.refusals.add(
                    place, "SOL", f"{solution[:40]}, which is not linear statics,"
                )
            elif kinds and kinds != ["static"]:
                self.stated.analysis["type"] = kinds[0]
        methods = {case.selects("METH") for case in subcases} if self.stated.analysis else ()
        for card in self.deck.every("EIGRL", "EIGR", "EIGB"):
            if card.whole(0) in methods and (
                count := card.whole(3 if card.name == "EIGRL" else 5, 0)
            ):
                self.stated.analysis["modes"] = min(count, 200)

    def _without_control(self) -> list[Subcase]:
        """Each set of loads that is part of no other becomes a case."""
        combined = list(self.deck.every("LOAD"))
        parts = {number for card in combined for number in self._combination(card)}
        numbers = sorted({*self.sets, *(card.whole(0) for card in combined)} - parts)
        self.stated.notes.append(
            "No case control selects loads or constraints, so each set of loads is a case, with "
            "all the constraints."
        )
        place = next(self.deck.every("GRID")).place
        return [Subcase(n, {"LOAD": (place, str(n)), "ALL": (place, "")}) for n in numbers] or [
            Subcase(1, {"ALL": (place, "")})
        ]

    def _combination(self, card: Card) -> dict[int, float]:
        factors: dict[int, float] = defaultdict(float)
        for at in range(2, len(card.fields), 2):
            if card.text(at + 1):
                factors[card.whole(at + 1)] += card.real(1) * card.real(at)
        return factors

    def _case(self, subcase: Subcase) -> Case:
        case, deck = Case(self._holds(subcase), {}), self.deck
        if self.stated.analysis.get("type") == "modal":
            return case
        if number := subcase.selects("LOAD"):
            combined = deck.by_number("LOAD").get(number)
            for member, factor in (
                self._combination(combined) if combined else {number: 1.0}
            ).items():
                if member not in self.sets and not self.stated.refusals.is_empty:
                    continue
                if member not in self.sets:
                    place = combined.place if combined else subcase.commands["LOAD"][0]
                    raise place.error(f"the load set {member} is not defined")
                if self.stated.loads.get(name := self._load_set(member)):
                    case.factors[name] = factor
                for card in self.sets[member]:
                    if card.name == "SPCD":
                        self._add_values(case.holds, f"spcd_{member}", card, factor)
            # A combination's own number may impose displacements too.
            for card in self.sets.get(number, ()) if combined else ():
                if card.name == "SPCD":
                    self._add_values(case.holds, f"spcd_{number}", card, 1.0)
                    self.names.setdefault(number, "")
        if number := subcase.selects("TEMP"):
            start = subcase.selects("TEMP(INI)")
            temperatures = self._temperatures(number) - (self._temperatures(start) if start else 0)
            rises = self.stated.rises(temperatures, from_materials=not start)
            if rises:
                name = f"temperature_{number}" + (f"_from_{start}" if start else "")
                self.stated.loads[name], case.factors[name] = Loads(rises=rises), 1.0
            elif rises is None and not self.stated.refusals.skips("TEMP", 0):
                place = subcase.commands["TEMP"][0]
                self.stated.refusals.add(
                    place, "TEMP", "that varies or is missing within a property"
                )
        return case

    def _temperatures(self, number: int) -> Floats:
        found = np.full(len(self.stated.mesh.points), np.nan)
        for card in self.deck.every("TEMPD"):
            for at in (0, 2, 4, 6):
                if card.whole(at, 0) == number:
                    found[:] = card.real(at + 1)
        for card in self.deck.every("TEMP"):
            for at in (1, 3, 5) if card.whole(0) == number else ():
                if card.text(at):
                    found[self.deck.node(card, at)] = card.real(at + 1)
        return found

    def _holds(self, subcase: Subcase) -> Holds:
        holds, deck, chosen = Holds(), self.deck, {subcase.selects("SPC")}
        for card in deck.every("SPCADD"):
            if card.whole(0) in chosen:
                chosen |= set(card.members(slice(1, None), ()))
        for card in deck.every("SPC1", "SPC"):
            if card.whole(0) in chosen or "ALL" in subcase.commands:
                name = deck.names.get(("load", card.whole(0)), f"spc_{card.whole(0)}")
                if card.name == "SPC":
                    self._add_values(holds, name, card, 1.0)
                else:
                    holds.add(name, deck.nodes(card, slice(2, None)), card.components(1), 0.0)
        if subcase.selects("SPC") and not holds.sets and self.stated.refusals.is_empty:
            message = f"the constraint set {subcase.selects('SPC')} is not defined"
            raise subcase.commands["SPC"][0].error(message)
        return holds

    def _add_values(self, holds: Holds, name: str, card: Card, factor: float) -> None:
        for at in (1, 4):
            for component in card.components(at + 1) if card.text(at) else ():
                value = factor * card.real(at + 2) * (self.units.length if component < 3 else 1)
                holds.add(name, [self.deck.node(card, at)], [component], value)

    def _load_set(self, number: int) -> str:
        if number not in self.names:
            name = self.deck.names.get(("load", number), f"load_{number}")
            self.names[number], loads = free_name(name, self.stated.loads), Loads()
            for card in self.sets[number]:
                with self.stated.refusals.of(card.place, card.name):
                    if card.name in _AT_NODES:
                        self._at_node(loads, card)
                    elif card.name == "GRAV":
                        pull = card.real(2) * self._in_system(card, 1, np.zeros(3))
                        loads.gravity[""] += (
                            pull * self.units.force / self.units.mass / STANDARD_GRAVITY
                        )
                    elif card.name == "PLOAD1":
                        self._on_beam(loads, card)
                    elif card.name != "SPCD":
                        self._pressure(loads, card)
            if loads:
                self.stated.loads[self.names[number]] = loads
        return self.names[number]

    def _in_system(self, card: Card, at: int, point: Floats) -> Floats:
        """The vector that follows a system's number and a magnitude."""
        return card.reals(at + 2) @ self.deck.system(card.whole(at, 0), card.place).axes_at(point)

    def _at_node(self, loads: Loads, card: Card) -> None:
        if card.name[-1].isdigit():
            points = np.array([self.deck.point(card, 3 + i) for i in range(2 * int(card.name[-1]))])
            spans = points[1::2] - points[::2]
            vector = card.real(2) * unit(np.cross(*spans) if len(spans) > 1 else spans[0])
        else:
            vector = card.real(3) * self._in_system(card, 2, self.deck.point(card, 1))
        start = 3 * card.name.startswith("MOMENT")
        vector = vector * self.units.force * (self.units.length if start else 1)
        loads.nodal[self.deck.node(card, 1)][start : start + 3] += vector

    def _is_left_out(self, element: int) -> bool:
        """Whether it gives no cell, in a deck of which some cards are skipped or refused."""
        is_out = (
            self.deck.built.elements[""].get(element) == ("", 0)
            and not self.stated.refusals.is_empty
        )
        self.stated.notes += ["The loads on elements that are left out are left out too."] * is_out
        return is_out

    def _cell(self, card: Card, number: int, *dimensions: int) -> Cell:
        cell = self.deck.built.element(("", number), card.place)
        if cell[0] not in SHAPES or SHAPES[cell[0]].dimension not in dimensions:
            raise UnrepresentableError("on this kind of element")
        return cell

    def _on_beam(self, loads: Loads, card: Card) -> None:
        if self._is_left_out(card.whole(1)):
            return
        cell, kind, scale = self._cell(card, card.whole(1), 1), card.text(2), card.text(3)
        cells, mesh = self.stated.mesh.cells[cell[0]], self.stated.mesh
        detail, ends = (
            mesh.fittings.details[cells.details[cell[1]]],
            mesh.points[cells.nodes[cell[1]]],
        )
        span, chord = np.diff(ends + detail["offsets"], axis=0)[0], ends[1] - ends[0]
        end = 1.0 if scale.startswith("FR") else np.linalg.norm(span) / self.units.length
        is_even = not card.real(4) and abs(card.real(6) / end - 1) < 1e-4
        if (
            kind.rstrip("E") not in ("FX", "FY", "FZ")
            or not is_even
            or card.real(5) != card.real(7)
        ):
            raise UnrepresentableError("that is no uniform force along a whole element")
        axes = axes_of(span, detail["direction"]) if kind.endswith("E") else np.eye(3)
        direction = axes["XYZ".index(kind[1])]
        is_projected = scale.endswith("PR") and not kind.endswith("E")
        loaded = np.linalg.norm(np.cross(span, direction) if is_projected else span)
        per_length = card.real(5) * self.units.force / self.units.length
        loads.lines[cell] += direction * per_length * loaded / np.linalg.norm(chord)

    def _pressure(self, loads: Loads, card: Card) -> None:
        """On a shell it acts along the normal, and on a solid inwards."""
        elements, pressure = self.deck.built.elements[""], card.real(2 - (card.name == "PLOAD2"))
        if card.name == "PLOAD2":
            numbers = card.members(slice(2, None), elements)
        elif any(card.real(at, pressure) != pressure for at in (3, 4, 5)):
            raise UnrepresentableError("that varies over a face")
        elif card.reals(9).any() or card.text(12) == "LINE":
            raise UnrepresentableError("with a direction of its own, or on an edge,")
        elif card.text(6) == "THRU":
            numbers = [
                n
                for n in range(card.whole(1), min(card.whole(7), max(elements)) + 1)
                if n in elements
            ]
        else:
            numbers = [card.whole(1)]
        for number in filterfalse(self._is_left_out, numbers):
            cell = self._cell(card, number, 2, 3)
            if SHAPES[cell[0]].dimension == 2:
                loads.pressures[cell, -1] -= pressure * self.units.stress
            else:
                loads.pressures[cell, self._face(card, cell)] += pressure * self.units.stress

    def _face(self, card: Card, cell: Cell) -> int:
        """By a corner and the one opposite; on a tetrahedron, by the corner that is not on it."""
        shape, nodes = SHAPES[cell[0]], self.deck.built.nodes_of(cell)
        first, second = (self.deck.node(card, at) if card.whole(at, 0) else None for at in (6, 7))
        for side, corners in enumerate(shape.facets):
            face = [nodes[corner] for corner in corners]
            if shape.family == "tetra":
                fits = second in nodes[:4] and second not in face
            elif len(face) == 4:
                fits = first in face and face[face.index(first) - 2] == second
                fits |= shape.family == "pyramid" and second is None
            else:
                fits = first in face and (
                    second in face if shape.family == "pyramid" else second is None
                )
            if fits:
                return side
        raise card.place.error(f"the nodes of this {card.name} name no face of its element")


def _name_of(subcase: Subcase, subcases: list[Subcase]) -> str:
    """Its label or its subtitle, if that tells it from the others."""
    for key in ("LABE", "SUBT"):
        texts = [case.commands.get(key, (None, ""))[1] for case in (subcase, *subcases)]
        if texts[0] and texts.count(texts[0]) == 2:
            return texts[0]
    return f"subcase_{subcase.number}"

"""An Abaqus or CalculiX deck's steps, each as a case with all that then acts."""

import re
from collections import defaultdict
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipeline.arrays import Floats
from pipeline.importing.stated import Case, Holds, Loads, Stated, free_name
from pipeline.inputs.units import STANDARD_GRAVITY
from pipeline.mesh.decks.abaqus.cards import Card, real_number, whole_number
from pipeline.mesh.decks.abaqus.deck import Deck
from pipeline.mesh.decks.abaqus.links import freedom
from pipeline.mesh.decks.numbered import Cell, Place, by_type
from pipeline.mesh.decks.refusals import UnrepresentableError
from pipeline.mesh.decks.systems import axes_of, unit
from pipeline.mesh.shapes import SHAPES

_HELD = {"ENCASTRE": "123456", "PINNED": "123", "XSYMM": "156", "YSYMM": "246", "ZSYMM": "345"}
_HELD |= {"XASYMM": "234", "YASYMM": "135", "ZASYMM": "126"}
_PROCEDURES = {"STATIC": "static", "FREQUENCY": "modal", "BUCKLE": "buckling"}


@dataclass
class _State:
    """`loads` holds each keyword's values by what they act on, so that a later step can replace
    them. Those that are `fresh` were given in this step, and add up."""

    holds: Holds = field(default_factory=Holds)
    loads: dict[str, dict[tuple, Any]] = field(default_factory=lambda: defaultdict(dict))
    fresh: set[tuple] = field(default_factory=set)
    renewed: set[str] = field(default_factory=set)

    def add(self, keyword: str, key: tuple, value: Any) -> None:
        known = self.loads[keyword].get(key, 0) if (keyword, key) in self.fresh else 0
        self.loads[keyword][key] = known + value
        self.fresh.add((keyword, key))


class Loading:
    def __init__(self, deck: Deck, stated: Stated) -> None:
        self.deck, self.stated, self.units = deck, stated, stated.units
        self.state, self.start = _State(), np.zeros(len(stated.mesh.points))
        self.heating: Place | None = None

    def add_all(self) -> None:
        steps: list[tuple[str, Card | None, _State]] = []
        saved: list[_State] = []
        name, procedure, count = "", None, 0
        for card in self.deck.cards:
            if card.keyword == "STEP":
                count += 1
                name, procedure = card.parameters.get("NAME") or f"step_{count}", None
                saved, self.state = self._begin(card), deepcopy(self.state)
                if "PERTURBATION" in card.parameters:
                    self.state = _State(self.state.holds.copy(0.0))
                self.state.fresh, self.state.renewed, first = set(), set(), len(steps)
            elif card.keyword in _PROCEDURES:
                procedure = card
            elif card.keyword == "LOADCASE":
                saved.append(deepcopy(self.state))
                steps.append((card.require("NAME"), procedure, self.state))
            elif card.keyword == "ENDLOADCASE" and saved:
                self.state = saved.pop()
            elif card.keyword == "ENDSTEP" and count:
                steps += [(name, procedure, self.state)] if len(steps) == first else []
                self.state = saved.pop() if saved else self.state
            else:
                self._apply(card)
        self._keep([step for step in steps if step[1]] or [("step_1", procedure, self.state)])

    def _begin(self, card: Card) -> list[_State]:
        """The state to return to after the step, if it leaves none of its own."""
        refusals = self.stated.refusals
        if card.word("NLGEOM", "NO") != "NO" and not refusals.skips("NLGEOM"):
            refusals.add(card.place, "NLGEOM", "steps")
        return [self.state] if "PERTURBATION" in card.parameters else []

    def _keep(self, steps: list[tuple[str, Card | None, _State]]) -> None:
        """A config holds one kind of analysis: the static steps, or else the first's kind."""
        stated, kinds = self.stated, [step[1].keyword if step[1] else "STATIC" for step in steps]
        kind = "STATIC" if "STATIC" in kinds else kinds[0]
        kept = [step for step, own in zip(steps, kinds, strict=True) if own == kind]
        kept = kept[:1] if kind == "FREQUENCY" else kept
        if others := [step[0] for step in steps if not any(step is one for one in kept)]:
            stated.notes.append(
                f"A config holds one kind of analysis, so {', '.join(others)} are left out."
            )
        if kind != "STATIC" and (card := kept[0][1]):
            stated.analysis = {
                "type": _PROCEDURES[kind],
                "modes": min(int(card.line(0, 1)[0]) or 6, 200),
            }
        if len(kept) > 1 and any("yield_stress" in keys for keys in stated.materials.values()):
            stated.notes.append(
                "Each step is a case that starts unloaded, so yield does not carry on."
            )
        for written, _, state in kept:
            name = free_name(written, stated.cases)
            stated.cases[name] = Case(state.holds, {})
            if kind != "FREQUENCY" and (loads := self._gathered(state)):
                stated.loads[name], stated.cases[name].factors[name] = loads, 1.0

    def _apply(self, card: Card) -> None:
        readers = {
            "BOUNDARY": self._boundary,
            "CLOAD": self._concentrated,
            "DLOAD": self._distributed,
            "DSLOAD": self._on_surface,
            "TEMPERATURE": self._temperature,
            "INITIALCONDITIONS": self._temperature,
        }
        if card.keyword not in readers:
            return
        if card.word("OP") == "NEW" and card.keyword not in self.state.renewed:
            self.state.loads[card.keyword] = {}
            self.state.holds = Holds() if card.keyword == "BOUNDARY" else self.state.holds
        self.state.renewed |= {card.keyword} if card.word("OP") == "NEW" else set()
        kind = card.word("TYPE", "DISPLACEMENT")
        if kind not in ("DISPLACEMENT", "TEMPERATURE"):
            self.stated.refusals.add(card.place, card.name, f"with TYPE={kind[:40]}")
            return
        for place, row in card.rows():
            with self.stated.refusals.of(place, card.name):
                readers[card.keyword](card, place, [*row, "", "", "", "", ""])

    def _boundary(self, card: Card, place: Place, row: list[str]) -> None:
        if row[1].upper() in _HELD:
            numbers = [int(digit) for digit in _HELD[row[1].upper()]]
        else:
            first, last = whole_number(row[1], place), whole_number(row[2] or row[1], place)
            numbers = list(range(max(first, 1), min(last, 6) + 1))
        name, value = self.deck.set_name(card, row[0]) or "held", real_number(row[3], place)
        for node in self.deck.nodes(card, place, row[0]):
            for number in numbers[: 3 if node in self.deck.turning else None]:
                held, component = freedom(self.deck, node, number, place)
                scale = self.units.length if component < 3 else 1.0
                self.state.holds.add(name, [held], [component], value * scale)

    def _concentrated(self, card: Card, place: Place, row: list[str]) -> None:
        for node in self.deck.nodes(card, place, row[0]):
            loaded, component = freedom(self.deck, node, whole_number(row[1], place), place)
            scale = self.units.force * (self.units.length if component > 2 else 1.0)
            self.state.add(
                card.keyword, ("node", loaded, component), scale * real_number(row[2], place)
            )

    def _temperature(self, card: Card, place: Place, row: list[str]) -> None:
        if any(real_number(entry, place) for entry in row[2:]):
            raise UnrepresentableError("that varies through the thickness")
        nodes, value = self.deck.nodes(card, place, row[0]), real_number(row[1], place)
        if card.keyword == "TEMPERATURE":
            self.state.loads[card.keyword] |= {("heat", node): value for node in nodes}
            self.heating = self.heating or place
        else:
            self.start[nodes] = value

    def _on_surface(self, card: Card, place: Place, row: list[str]) -> None:
        group = self.deck.surface(card, row[0])
        faces = by_type(self.deck.built.cell_sets.get(group, ()))
        has_shells = any(part.keys["type"] == "shell" for part in self.stated.parts)
        if row[1].upper() != "P" or (has_shells and any(name.startswith("line") for name in faces)):
            raise UnrepresentableError("that is no pressure on faces")
        pressure = real_number(row[2], place) * self.units.stress
        self.state.add(card.keyword, ("surface", group), pressure)

    def _distributed(self, card: Card, place: Place, row: list[str]) -> None:
        label, value = row[1].upper(), real_number(row[2], place)
        if self.stated.refusals.skips(label):
            return
        if label == "GRAV":
            pull = value * unit(np.array([real_number(entry, place) for entry in row[3:6]]))
            for name in self._weighed(card, place, row[0]):
                scale = self.units.force / self.units.mass / STANDARD_GRAVITY
                self.state.add(
                    card.keyword, ("gravity", name, *unit(pull).round(9) ** 2), scale * pull
                )
            return
        if not re.fullmatch("P[1-6XYZ]?", label):
            self.stated.refusals.add(place, label[:40], f"loads of {card.name}")
            return
        for cell in self.deck.cells(card, place, row[0]):
            shape = SHAPES.get(cell[0])
            if not cell[0]:
                self.stated.notes.append(
                    "The loads on elements that are left out are left out too."
                )
                continue
            if shape and shape.dimension == 1:
                line = value * self.units.force / self.units.length * self._across(cell, label)
                self.state.add(card.keyword, ("line", cell, label), line)
            elif shape and label == "P" and self.deck.is_shell(cell):
                self.state.add(card.keyword, ("face", cell, -1), -value * self.units.stress)
            elif (
                shape
                and not self.deck.is_shell(cell)
                and "1" <= label[1:] <= str(len(shape.facets))
            ):
                self.state.add(
                    card.keyword, ("face", cell, int(label[1]) - 1), value * self.units.stress
                )
            else:
                raise UnrepresentableError(f"of type {label} on these elements")

    def _across(self, cell: Cell, label: str) -> Floats:
        """The direction of a load on a beam. CalculiX's P1 and P2 are pressures on its faces."""
        if label in ("PX", "PY", "PZ"):
            return np.eye(3)["XYZ".index(label[1])]
        if label not in ("P1", "P2") or self.deck.is_calculix:
            raise UnrepresentableError(f"of type {label} on beams")
        mesh, cells = self.stated.mesh, self.stated.mesh.cells[cell[0]]
        start, end = mesh.points[cells.nodes[cell[1], :2]]
        side = mesh.fittings.details["direction"][cells.details[cell[1]]]
        return axes_of(end - start, side)[int(label[1])]

    def _weighed(self, card: Card, place: Place, entry: str) -> list[str]:
        """The parts in a set of elements, or '' for the whole with its point masses."""
        if not entry:
            return [""]
        cells = self.deck.cells(card, place, entry)
        chosen, names = by_type(cells), []
        for part in self.stated.parts:
            inside = np.concatenate([np.isin(r, chosen.get(k, ())) for k, r in part.cells.items()])
            if inside.any() and not inside.all():
                raise UnrepresentableError("of GRAV on a part of a section's elements")
            names += [part.name] if inside.all() else []
        masses = {cell for _, block in self.deck.blocks for cell in block if cell[0] == "MASS"}
        if len(names) == len(self.stated.parts) and masses <= set(cells):
            return [""]
        if masses & set(cells):
            raise UnrepresentableError("of GRAV on point masses but not on everything")
        return names

    def _gathered(self, state: _State) -> Loads:
        loads, temperatures = Loads(), self.start.copy()
        for (kind, target, *rest), value in (
            i for some in state.loads.values() for i in some.items()
        ):
            if kind == "heat":
                temperatures[target] = value
            elif kind == "node":
                loads.nodal[target] += value * self.deck.built.motion(target, rest[0])
            elif kind in ("face", "surface"):
                loads.pressures[(target, rest[0]) if rest else target] += value
            else:
                (loads.lines if kind == "line" else loads.gravity)[target] += value
        rises = self.stated.rises(temperatures - self.start, from_materials=False)
        if rises is None and self.heating:
            self.stated.refusals.add(self.heating, "*TEMPERATURE", "that varies within a section")
        loads.rises = rises or {}
        return loads

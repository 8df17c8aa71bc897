"""An Abaqus or CalculiX deck's sections and materials, as regions and materials."""

import re

import numpy as np

from pipeline.importing import properties
from pipeline.importing.properties import kilograms, without_zeros
from pipeline.importing.stated import Keys, Part, Stated, free_name
from pipeline.mesh.decks.abaqus import sections
from pipeline.mesh.decks.abaqus.cards import Card
from pipeline.mesh.decks.abaqus.deck import Deck
from pipeline.mesh.decks.numbered import by_type
from pipeline.mesh.decks.refusals import UnrepresentableError
from pipeline.mesh.mesh import Selection, merged
from pipeline.mesh.shapes import SHAPES

_TYPES = {"C3D": "solid", "CPS": "plane_stress", "CPE": "plane_strain", "T3D": "rod"}
_TYPES |= {"S": "shell", "STRI": "shell", "B3": "beam"}
_SECTIONS = {
    "SHELLSECTION": ["shell"],
    "SOLIDSECTION": ["solid", "plane_stress", "plane_strain", "rod"],
}
_FORMULATIONS = {"reduced": r"(C3D20|CP[SE]8)RH?", "plain": r"(C3D8|CP[SE]4)H?"}


class Parts:
    def __init__(self, deck: Deck, stated: Stated) -> None:
        self.deck, self.stated, self.units = deck, stated, stated.units
        self.names: dict[str, str] = {}

    def add_all(self) -> None:
        deck, stated, covered = self.deck, self.stated, []
        for card in deck.every(
            *_SECTIONS, *sections.BEAM_SECTIONS, "MEMBRANESECTION", "SHELLGENERALSECTION"
        ):
            covered.append(cells := by_type(deck.cells_of(card)))
            if cells and card.keyword in (*_SECTIONS, *sections.BEAM_SECTIONS):
                with stated.refusals.of(card.place, card.name):
                    name = deck.set_name(card, card.require("ELSET"))
                    stated.parts.append(
                        Part(
                            name,
                            cells,
                            self._keys(card, cells),
                            min(self._types(cells)),
                            card.place,
                        )
                    )
        known = merged(covered)
        for card, block in deck.blocks:
            for name, rows in by_type(block).items():
                if bare := len(np.setdiff1d(rows, known.get(name, []))):
                    stated.refusals.add(
                        card.place, card.word("TYPE"), "elements without a section", bare
                    )

    def _types(self, cells: Selection) -> set[str]:
        blocks = [self.stated.mesh.cells[name].patches[rows] for name, rows in cells.items()]
        return {self.deck.blocks[n][0].word("TYPE") for n in np.unique(np.concatenate(blocks))}

    def _keys(self, card: Card, cells: Selection) -> Keys:
        types = self._types(cells)
        kinds = {_TYPES.get(re.sub(r"(?<!B)\d+[A-Z]*5?$", "", name)) for name in types}
        if len(kinds) > 1 or (kind := kinds.pop()) not in _SECTIONS.get(card.keyword, ["beam"]):
            raise UnrepresentableError(f"on {', '.join(sorted(types))} elements")
        if kind in ("shell", "beam"):
            return self._shell(card, cells) if kind == "shell" else self._beam(card)
        keys: Keys = {"type": kind, "material": self._material(card, card.require("MATERIAL"))}
        size = card.line(0, 1)[0] or 1.0
        if kind == "rod":
            return keys | {"area": size * self.units.length**2}
        if kind != "solid":
            keys["thickness"] = size * self.units.length
        for formulation, pattern in _FORMULATIONS.items():
            if any(re.fullmatch(pattern, name) for name in types):
                keys["formulation"] = formulation
        if reduced := sorted(t for t in types if re.fullmatch(r"C3D6H?|(C3D8|CP[SE]4)RH?", t)):
            self.stated.notes.append(
                f"{', '.join(reduced)} elements are fully integrated here, so on a coarse mesh the "
                "results differ from the deck's solver's."
            )
        if "orthotropic" in self.stated.materials[keys["material"]]:
            axes = card.placement.axes[None]
            if name := card.parameters.get("ORIENTATION"):
                points = (
                    self.stated.mesh.points[self.stated.mesh.nodes_in(cells)] / self.units.length
                )
                axes = sections.orientation(self.deck, card, name, points)[0]
            elif card.scope:
                axes = np.eye(3)[None]
            if np.ptp(axes, axis=0).max() > 1e-9:
                raise UnrepresentableError("with material axes that vary from place to place")
            keys |= {"direction": axes[0, 0]} | ({"normal": axes[0, 2]} if kind == "solid" else {})
        return keys

    def _shell(self, card: Card, cells: Selection) -> Keys:
        plies: list[Keys] = [
            {"material": self._material(card, material), "thickness": thickness * self.units.length}
            | without_zeros({"angle": self._angle(card, cells, turn)})
            for thickness, material, turn in sections.shell_layers(card)
        ]
        keys: Keys = {
            "type": "shell",
            **({"plies": plies} if "COMPOSITE" in card.parameters else plies[0]),
        }
        if "plies" in keys or "orthotropic" in self.stated.materials[plies[0]["material"]]:
            keys["direction"] = "deck"
            if name := card.parameters.get("ORIENTATION"):  # Refuses one that was not read.
                sections.orientation(self.deck, card, name, np.ones((1, 3)))
        return keys | without_zeros(
            {"added_mass": card.number("DENSITY") * kilograms(self.units, 2)}
        )

    def _angle(self, card: Card, cells: Selection, turn: str) -> float:
        """Of a ply that gives an angle, or names an orientation of its own."""
        if re.fullmatch(r"[-+\d.eE]*", turn):
            return float(turn or 0)
        mesh, angles = self.stated.mesh, []
        for name, rows in cells.items():
            corners = mesh.points[mesh.cells[name].nodes[rows, : len(SHAPES[name].corners)]]
            own = sections.shell_directions(self.deck, card, turn, corners / self.units.length)
            first = mesh.fittings.details["direction"][mesh.cells[name].details[rows]]
            second = np.cross(
                np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]), first
            )
            across = (own * second).sum(axis=1) / np.linalg.norm(second, axis=1)
            angles.append(np.arctan2(across, (own * first).sum(axis=1)))
        doubled = np.exp(2j * np.concatenate(angles))
        if np.abs(doubled - doubled[0]).max() > 0.01:
            raise UnrepresentableError("whose plies turn against each other from place to place")
        return round(float(np.degrees(np.angle(doubled.mean())) / 2), 6)

    def _beam(self, card: Card) -> Keys:
        if profile := sections.beam_profile(card):
            section = properties.section_of(profile, self.units.length)
        elif card.word("SECTION") == "HEX":
            raise UnrepresentableError("with SECTION=HEX")
        else:
            area, iy, product, iz, j = card.line(0, 5)
            values = area, iy, iz, product, j
            section = properties.general_section(
                values, (1, 1), np.zeros((0, 2)), self.units.length
            )
        if card.keyword == "BEAMSECTION" or "MATERIAL" in card.parameters:
            material = self._material(card, card.require("MATERIAL"))
        else:
            young, shear, expansion = card.line(max(len(card.texts()) - 1, 1), 3)
            keys = {"young": young * self.units.stress, "shear": shear * self.units.stress}
            keys["density"] = card.number("DENSITY") * kilograms(self.units, 3)
            keys |= without_zeros({"expansion": expansion})
            known = [name for name, other in self.stated.materials.items() if other == keys]
            material = known[0] if known else free_name("material", self.stated.materials)
            self.stated.materials[material] = keys
        return {"type": "beam", "material": material, "section": section, "up": "deck"}

    def _material(self, user: Card, name: str) -> str:
        if name.upper() not in self.names:
            card = self.deck.named(user, "MATERIAL", name)
            keys: Keys = {}
            for option in sorted(card.options, key=lambda option: option.keyword != "ELASTIC"):
                with self.stated.refusals.of(option.place, option.name):
                    self._add_option(keys, option)
            self.names[name.upper()] = card.require("NAME")
            self.stated.materials[card.require("NAME")] = keys | {
                "density": keys.get("density", 0.0)
            }
        return self.names[name.upper()]

    def _add_option(self, keys: Keys, card: Card) -> None:
        kind, rows, stress = card.word("TYPE", "ISO"), card.numbers(), self.units.stress
        values = [value for row in rows for value in row] + [0.0] * 21
        lines = {"ORT": 2, "ENG": 2, "ANI": 3}.get(kind[:3], 1) if card.keyword == "ELASTIC" else 1
        if card.keyword == "PLASTIC":
            if len({tuple(row[2:]) for row in rows}) != 1 or not rows[0][0]:
                raise UnrepresentableError("that depends on temperature")
            hardening = [[[*row, 0][1], row[0] * stress] for row in rows[1:]]
            keys |= without_zeros({"yield_stress": rows[0][0] * stress, "hardening": hardening})
        elif len(rows) > lines:
            raise UnrepresentableError("that depends on temperature")
        elif card.keyword == "DENSITY":
            keys["density"] = values[0] * kilograms(self.units, 3)
        elif card.keyword == "ELASTIC":
            keys |= _elastic(kind, values, stress)
        elif kind.startswith("ISO"):
            keys["expansion"] = values[0]
        elif kind.startswith("ORT") and "orthotropic" in keys:
            keys["orthotropic"]["expansion"] = values[:3]
        else:
            raise UnrepresentableError(f"with TYPE={kind[:40]}")


def _elastic(kind: str, values: list[float], stress: float) -> Keys:
    moduli = [value * stress for value in values]
    if kind.startswith("ISO"):
        return {"young": moduli[0], "poisson": values[1]}
    if kind == "LAMINA":
        shear = [value or moduli[3] for value in moduli[3:6]]
        return {"orthotropic": {"young": moduli[:2], "poisson": values[2], "shear": shear}}
    if kind.startswith("ENG"):
        return {"orthotropic": {"young": moduli[:3], "poisson": values[3:6], "shear": moduli[6:9]}}
    if kind.startswith("ORT"):
        matrix = properties.symmetric(moduli[:6] + [0.0] * 15, True) + np.diag(
            [0, 0, 0, *moduli[6:9]]
        )
    elif kind.startswith("ANI"):
        matrix = properties.symmetric(moduli[:21], True)
    else:
        raise UnrepresentableError(f"with TYPE={kind[:40]}")
    return {"orthotropic": properties.orthotropic(matrix)}

"""A Nastran deck's properties and materials, as regions and materials."""

import numpy as np

from pipeline.importing import properties
from pipeline.importing.properties import kilograms, without_zeros
from pipeline.importing.stated import Keys, Part, Stated, free_name
from pipeline.mesh.decks.nastran import properties as cards
from pipeline.mesh.decks.nastran.cards import Card
from pipeline.mesh.decks.nastran.deck import Deck
from pipeline.mesh.decks.nastran.elements import rod_groups
from pipeline.mesh.decks.numbered import by_type
from pipeline.mesh.decks.refusals import UnrepresentableError

_STRESS_FREE = {"MAT1": 6, "MAT8": 10, "MAT9": 29}
# Times G12, for a ply that Nastran takes as rigid in transverse shear.
_RIGID_IN_SHEAR = 1000


class Parts:
    def __init__(self, deck: Deck, stated: Stated) -> None:
        self.deck, self.stated, self.units = deck, stated, stated.units
        self.names: dict[int, str] = {}
        self.stress_free = 0.0

    def add_all(self) -> None:
        deck, stated = self.deck, self.stated
        for (number, dimension), (group, cells) in deck.owners.items():
            card = deck.by_number(*cards.BY_DIMENSION[dimension]).get(number)
            if card is None:
                raise deck.missing_property(number, cards.BY_DIMENSION[dimension])
            name = deck.names.get(("property", number), group)
            name = name if deck.built.cell_sets.get(name) == cells else group
            with stated.refusals.of(card.place, card.name):
                keys = {1: self._line, 2: self._shell, 3: self._solid}[dimension](card)
                stated.parts.append(
                    Part(name, by_type(cells), keys, card.name, card.place, self.stress_free)
                )
        for group, (card, *_) in rod_groups(deck).items():
            with stated.refusals.of(card.place, card.name):
                keys = self._rod(card, 3, card.real(4), card.real(5), card.real(7))
                cells_of_group = by_type(deck.built.cell_sets[group])
                stated.parts.append(
                    Part(group, cells_of_group, keys, card.name, card.place, self.stress_free)
                )

    def _added(self, mass: float, per: int) -> Keys:
        factor = self.deck.parameter("WTMASS", 1.0) * kilograms(self.units, per)
        return without_zeros({"added_mass": mass * factor})

    def _solid(self, card: Card) -> Keys:
        keys: Keys = {"type": "solid", "material": self._material(card, card.whole(1))}
        material = self.stated.materials[keys["material"]]
        # A solid with a yield stress would be plastic, and the deck's is only an allowable.
        material.pop("yield_stress", None)
        if "orthotropic" in material and card.whole(2, 0):
            if (
                card.whole(2) < 0
                or (system := self.deck.system(card.whole(2), card.place)).kind != "R"
            ):
                raise UnrepresentableError("with material axes that vary from place to place")
            keys |= {"direction": system.axes[0], "normal": system.axes[2]}
        return keys

    def _shell(self, card: Card) -> Keys:
        length = self.units.length
        if card.name != "PSHELL":
            if card.text(7) not in ("", "SYM"):
                raise UnrepresentableError(f"with LAM={card.text(7)}")
            plies = [
                {"material": self._material(card, material), "thickness": thickness * length}
                | without_zeros({"angle": angle})
                for material, thickness, angle in cards.layers(card)
            ]
            self.stress_free = card.real(5)
            keys: Keys = {"type": "shell", "plies": plies, "direction": "deck"}
            return keys | self._added(card.real(2), 2)
        membrane, bending, shear = (card.whole(index, 0) for index in (1, 3, 5))
        if not membrane or bending != membrane or shear not in (0, membrane):
            raise UnrepresentableError("without one material for both membrane and bending")
        if abs(card.real(4, 1.0) - 1) > 1e-4 or not card.real(2):
            raise UnrepresentableError("without a thickness, or with a factor on its bending")
        name = self._material(card, membrane)
        keys = {"type": "shell", "material": name, "thickness": card.real(2) * length}
        if "orthotropic" in self.stated.materials[name]:
            keys["direction"] = "deck"
        return keys | self._added(card.real(7), 2)

    def _rod(self, card: Card, material: int, area: float, j: float, mass: float) -> Keys:
        name, length = self._material(card, card.whole(material), True), self.units.length
        keys = {"type": "rod", "material": name, "area": area * length**2}
        return keys | without_zeros({"j": j * length**4}) | self._added(mass, 1)

    def _line(self, card: Card) -> Keys:
        if card.name == "PROD":
            return self._rod(card, 1, card.real(2), card.real(3), card.real(5))
        if card.name == "PTUBE":
            outer = card.real(2) / 2
            inner = outer - (card.real(3) or outer)
            if card.real(5, 2 * outer) != 2 * outer:
                raise UnrepresentableError("with a taper")
            area, j = np.pi * (outer**2 - inner**2), np.pi / 2 * (outer**4 - inner**4)
            return self._rod(card, 1, area, j, card.real(4))
        if card.name.endswith("L"):
            profile, mass = cards.profile(card)
            section = properties.section_of(profile, self.units.length)
        else:
            section, mass = self._tabulated(card)
        material = self._material(card, card.whole(1), True)
        keys = {"type": "beam", "material": material, "section": section, "up": "deck"}
        return keys | self._added(mass, 1)

    def _tabulated(self, card: Card) -> tuple[Keys, float]:
        given = cards.tabulated(card)
        if given.is_tapered or np.ptp(given.centroids, axis=0).any():
            raise UnrepresentableError("with a taper")
        points = (given.points - given.centroids[0] * given.points.any())[:, ::-1]
        section = properties.general_section(
            given.values[:5].tolist(), given.shear_factors[::-1].tolist(), points, self.units.length
        )
        if given.centroids.any():
            section["shear_centre"] = given.centroids[0, ::-1] * [1, -1] * self.units.length
        return section, given.values[5]

    def _material(self, user: Card, number: int, of_line: bool = False) -> str:
        if number not in self.deck.by_number(*_STRESS_FREE) and number in self.deck.by_number(
            "MAT2"
        ):
            raise UnrepresentableError("of a MAT2")
        card = self.deck.referred(user, number, *_STRESS_FREE)
        self.stress_free = card.real(_STRESS_FREE[card.name])
        if number not in self.names:
            if card.name == "MAT1":
                keys = self._isotropic(card, of_line)
            else:
                keys = self._ply(card) if card.name == "MAT8" else self._anisotropic(card)
            keys["density"] *= self.deck.parameter("WTMASS", 1.0) * kilograms(self.units, 3)
            name = self.deck.names.get(("material", number), f"material_{number}")
            self.names[number] = free_name(name, self.stated.materials)
            self.stated.materials[self.names[number]] = keys
        return self.names[number]

    def _isotropic(self, card: Card, of_line: bool) -> Keys:
        young, shear = card.real(1) * self.units.stress, card.real(2) * self.units.stress
        keys = without_zeros({"young": young, "shear": shear}) | {"poisson": card.real(3)}
        if young and shear:
            fits = abs(young / (2 * shear) / (1 + card.real(3)) - 1) < 1e-4
            # Beams use E and G. So must a foam, which no Poisson's ratio fits.
            by_moduli = not fits and (of_line or not card.text(3) or young >= 3 * shear)
            del keys["poisson" if by_moduli else "shear"]
            if card.text(3) and abs(young / (2 * shear) / (1 + card.real(3)) - 1) > 0.01:
                self.stated.notes.append(
                    f"E, G and NU of MAT1 {card.text(0)} do not fit one another, so "
                    f"{'NU' if by_moduli else 'G'} is left out."
                )
        strength = min(filter(None, np.abs(card.reals(8, 2))), default=0.0) * self.units.stress
        keys["density"] = card.real(4)
        return keys | without_zeros({"expansion": card.real(5), "yield_stress": strength})

    def _ply(self, card: Card) -> Keys:
        first, second, _, shear, *transverse = card.reals(1, 6) * self.units.stress
        constants = {
            "young": [first, second],
            "poisson": card.real(3),
            "shear": [shear, *(value or _RIGID_IN_SHEAR * shear for value in transverse)],
        }
        if card.reals(8, 2).any():
            constants["expansion"] = card.reals(8, 2)
        return {"orthotropic": constants, "density": card.real(7)}

    def _anisotropic(self, card: Card) -> Keys:
        order = [0, 1, 2, 3, 5, 4]
        matrix = properties.symmetric((card.reals(1, 21) * self.units.stress).tolist(), False)
        constants = properties.orthotropic(matrix[np.ix_(order, order)])
        if card.reals(26).any():
            raise UnrepresentableError("of a MAT9 that shears when heated")
        if card.reals(23).any():
            constants["expansion"] = card.reals(23)
        return {"orthotropic": constants, "density": card.real(22)}

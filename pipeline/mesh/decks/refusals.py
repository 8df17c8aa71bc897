"""What becomes of each kind of card, and the list of those that cannot be represented."""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto

from pipeline.errors import InputError, Problem
from pipeline.mesh.decks.numbered import Place


class Treatment(Enum):
    HONOURED = auto()
    """Part of the structure, and read with the mesh."""
    CARRIED = auto()
    """A config takes its place, and `import` writes it there."""
    REPLACED = auto()
    """A config takes its place, but `import` cannot write it."""
    HARMLESS = auto()
    """It changes neither the structure nor its static loads."""
    REFUSED = auto()


class UnrepresentableError(Exception):
    """Raised with words that follow a card's name, such as 'with nodal thicknesses'."""


def plain_name(card: str) -> str:
    return "".join(card.split()).upper().lstrip("*")


@dataclass
class Refusals:
    """Gathers them, so that the user sees all at once. `skip` names cards to leave out."""

    skip: Collection[str] = ()
    skipped: Counter[str] = field(default_factory=Counter)
    _first: dict[tuple[str, str], tuple[Place, str]] = field(default_factory=dict)
    _counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def skips(self, card: str, count: int = 1) -> bool:
        if found := plain_name(card) in map(plain_name, self.skip):
            self.skipped[card] += count
        return found

    def add(
        self, place: Place, card: str, fault: str = "", count: int = 1, remedy: str = ""
    ) -> None:
        """Without a `remedy`, it offers to skip the card."""
        self._first.setdefault((card, fault), (place, remedy))
        self._counts[card, fault] += count

    @contextmanager
    def of(self, place: Place, card: str) -> Iterator[None]:
        try:
            yield
        except UnrepresentableError as error:
            self.add(place, card, str(error))

    @property
    def is_empty(self) -> bool:
        """Whether the deck is whole: nothing is refused or left out."""
        return not self._first and not self.skipped

    @property
    def notes(self) -> list[str]:
        kinds = ", ".join(f"{count} {card}" for card, count in (+self.skipped).items())
        return [f"Left out of the deck on purpose: {kinds}."] if kinds else []

    def _problems(self) -> Iterator[Problem]:
        for (card, fault), (place, remedy) in self._first.items():
            count = self._counts[card, fault]
            where = ", the first here" if count > 1 and place.line else ""
            message = (
                f"{card} {fault}".strip() + f" cannot be represented ({count} in the deck{where})"
            )
            skipping = (
                f"Change the file, or leave out every {plain_name(card)} on purpose: by --skip on "
                "import, or by a model's mesh.skip."
            )
            yield from place.error(message, remedy or skipping).problems

    def raise_any(self) -> None:
        if self._first:
            raise InputError(*self._problems())

    @contextmanager
    def joining_errors(self) -> Iterator[None]:
        """A faulty line ends the reading, but what was refused before it is still reported."""
        try:
            yield
        except InputError as error:
            raise InputError(*self._problems(), *error.problems) from None

"""A config before it is written, with what is to be said about it."""

from collections import Counter
from dataclasses import dataclass, field

from pipeline.importing.stated import Keys
from pipeline.results import Highlight


@dataclass
class Draft:
    """`size` is the structure's in mm, and `mass` in kg. `units` are those that the file states.

    `remarks` become comments beside keys, and `ending` is added as it is. One that `is_whole`
    should run as it stands.
    """

    config: Keys
    carried: Counter[str]
    size: float
    mass: float | None = None
    units: str | None = None
    skipped: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    tables: list[Highlight] = field(default_factory=list)
    remarks: dict[str, str] = field(default_factory=dict)
    ending: str = ""
    is_whole: bool = True

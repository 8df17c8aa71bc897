"""Where members meet, and what the config says about each such place."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.geometry.copies import copies
from pipeline.analyses.body.layout.geometry.paths import TOLERANCE, point_text
from pipeline.analyses.body.layout.loading import Parts
from pipeline.analyses.body.layout.members import Member
from pipeline.analyses.body.schema.junctions import JunctionEntry, JunctionSprings, StressFactors
from pipeline.errors import InputError, KeyPath, ProblemCollector, listed

Value = TypeVar("Value")


@dataclass(eq=False)
class Meeting:
    """Members are given by their numbers. The one of highest `precedence` runs through."""

    precedence: dict[int, int] = field(default_factory=dict)
    springs: dict[int, JunctionSprings] | None = None
    stress_factors: dict[int, StressFactors] = field(default_factory=dict)


def find_meetings(layout: Layout) -> dict[int, Meeting]:
    """By station; a member's own kink is one too. Of two entries, the later one counts."""
    config, lattice, problems = layout.config, layout.lattice, ProblemCollector()
    parts, numbers = Parts(layout.members, []), {m: n for n, m in enumerate(layout.members)}
    at, kinks = defaultdict(list), set()
    for member, path in zip(layout.members, lattice.member_paths, strict=True):
        kinks |= {lattice.station_at(point, member.module) for point in member.kinks}
        for station in dict.fromkeys(path.tolist()):
            at[station].append(numbers[member])

    def called(name: str, key: KeyPath) -> set[int]:
        return {numbers[part] for part in parts.called([name], key) if isinstance(part, Member)}

    def here(given: Mapping[str, Value], station: int, key: KeyPath) -> dict[int, Value]:
        found: dict[int, Value] = {}
        for name, value in given.items():
            if not (own := called(name, key) & set(at[station])):
                message = f"'{name}' does not reach {point_text(lattice.stations[station])}"
                others = listed([f"'{layout.members[number].name}'" for number in at[station]])
                raise InputError.at(key, message, f"The members there are {others}.")
            found |= dict.fromkeys(own, value)
        return found

    precedence: dict[int, int] = {}
    for rank, name in enumerate(reversed(config.frame.runs_through), start=1):
        with problems:
            precedence |= dict.fromkeys(called(name, ("frame", "runs_through")), rank)
    meetings = {s: Meeting(precedence) for s in sorted(at) if len(at[s]) > 1 or s in kinks}
    for name, entry in config.junctions.items():
        key = ("junctions", name)
        with problems:
            for station in _stations(layout, entry, key, meetings):
                meeting = meetings[station]
                if entry.through:
                    first = {entry.through: len(config.frame.runs_through) + 1}
                    meeting.precedence = precedence | here(first, station, (*key, "through"))
                if entry.springs is not None:
                    meeting.springs = here(entry.springs, station, (*key, "springs"))
                    _refuse_springs_given_twice(layout, meeting.springs, station, key)
                factors = here(entry.stress_factors, station, (*key, "stress_factors"))
                meeting.stress_factors |= factors
    problems.raise_any()
    return meetings


def _refuse_springs_given_twice(
    layout: Layout, numbers: Iterable[int], station: int, key: KeyPath
) -> None:
    for number in numbers:
        member = layout.members[number]
        if station in layout.lattice.member_paths[number][member.entry.end_springs.ends]:
            message = f"'{member.name}' has end_springs at this junction too"
            raise InputError.at((*key, "springs"), message, "Keep one of the two.")


def _stations(
    layout: Layout, entry: JunctionEntry, key: KeyPath, meetings: Container[int]
) -> Iterator[int]:
    for copy in copies(layout.config, entry, key):
        for point in copy.placed(layout.locator.points(entry, key)):
            station = layout.lattice.station_at(point, copy.module)
            missed = np.linalg.norm(layout.lattice.stations[station] - point) > TOLERANCE
            if missed or station not in meetings:
                message = f"no two members meet at {point_text(point)}"
                raise InputError.at(key, message, "Give the point where their lines meet.")
            yield station


def review_junctions(layout: Layout) -> list[str]:
    """Refuses what cannot be done, and warns of keys that a rigid frame has no use for."""
    frame, entries = layout.config.frame, layout.config.junctions
    if entries or frame.runs_through:
        find_meetings(layout)
    gives = frame.junctions == "flexible" or any(entry.springs for entry in entries.values())
    if gives and layout.config.submodels:
        message = (
            "a submodel joins its tubes rigidly, so a frame whose junctions give cannot drive it"
        )
        raise InputError.at(("submodels",), message, "Run it apart, with rigid junctions.")
    if frame.junctions == "flexible":
        return []
    unused = [f"junctions.{name}.through" for name, entry in entries.items() if entry.through]
    idle = {"runs_through", "junction_refinement"}
    if not any(entry.stress_factors for entry in entries.values()):
        idle.add("hot_spot_category")
    given = frame.model_dump(exclude_defaults=True)
    unused += [f"frame.{name}" for name in sorted(idle & given.keys())]
    return [f"{key} is not used, because frame.junctions is rigid." for key in unused]

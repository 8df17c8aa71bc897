"""A body config with every name resolved and its geometry checked. Nothing is meshed yet."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.lattice import Lattice, build_lattice
from pipeline.analyses.body.load_schema import SELF_WEIGHT
from pipeline.analyses.body.members import Member, resolve_members
from pipeline.analyses.body.panels import Panel, resolve_panels
from pipeline.analyses.body.places import INSTANCE_LIMIT, Place, instances, points_of
from pipeline.analyses.body.rectangles import Rectangle
from pipeline.analyses.body.schema import BodyConfig
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath, ProblemCollector, suggest
from pipeline.inputs.schema import lookup

ELEMENT_LIMIT = 1_000_000
_ELEMENTS_ON_AN_EDGE = 4
_SMALLEST_BODY = 50.0  # mm


@dataclass(frozen=True, eq=False)
class Opening:
    name: str
    key: KeyPath
    rectangle: Rectangle
    distortion_limit: float | None


@dataclass(frozen=True, eq=False)
class Layout:
    """`points` holds the points of each support, point mass and force, under its key.

    `carriers` holds the members, or else the panels, that each spread mass lies on.
    """

    config: BodyConfig
    members: list[Member]
    panels: list[Panel]
    openings: list[Opening]
    points: dict[KeyPath, Floats]
    carriers: dict[str, list[Member | Panel]]
    lattice: Lattice

    @property
    def mesh_size(self) -> float:
        sides = [min(panel.rectangle.size) / _ELEMENTS_ON_AN_EDGE for panel in self.panels]
        return min([self.config.mesh.size, *sides])

    @property
    def warnings(self) -> list[str]:
        return [*self.lattice.warnings, *_range_warnings(self.panels), *_omissions(self)]


def lay_out(config: BodyConfig) -> Layout:
    problems = ProblemCollector()
    members, panels = resolve_members(config, problems), resolve_panels(config, problems)
    parts_are_whole = not problems.problems
    openings = _openings(config, problems)
    points = {}
    for key, place in _places(config):
        with problems:
            points[key] = np.array(points_of(place, config.grid, key))
    carriers = _carriers(config, [*members, *panels], problems) if parts_are_whole else {}
    _check_load_names(config, problems)
    _check_part_names([*members, *panels], problems)
    problems.raise_any()

    anchors = [(key, point) for key, located in points.items() for point in located]
    anchors += [(each.key, corner) for each in openings for corner in each.rectangle.corners]
    _check_overlaps(members, panels, openings, problems)
    with problems:
        lattice = build_lattice(members, panels, anchors)
    problems.raise_any()
    layout = Layout(config, members, panels, openings, points, carriers, lattice)
    _check_mesh_size(layout)
    return layout


def listed(names: Sequence[str]) -> str:
    """A few of the names, for a message."""
    rest = f" and {len(names) - 3} more" if len(names) > 4 else ""
    return ", ".join(names[:3] if rest else names) + rest


def _openings(config: BodyConfig, problems: ProblemCollector) -> list[Opening]:
    openings = []
    for group, entry in config.openings.items():
        key = ("openings", group)
        with problems:
            openings += [
                Opening(each.name, key, Rectangle.spanning(each, key), entry.distortion_limit)
                for each in instances(group, entry, config.grid, key)
            ]
    return openings


def _places(config: BodyConfig) -> Iterator[tuple[KeyPath, Place]]:
    for name, support in config.supports.items():
        yield ("supports", name), support
    for name, mass in config.masses.items():
        if mass.at is not None:
            yield ("masses", name, "at"), mass.at
    for name, load in config.loads.items():
        for index, force in enumerate(load.forces):
            yield ("loads", name, "forces", index), force


def _carriers(
    config: BodyConfig, parts: Sequence[Member | Panel], problems: ProblemCollector
) -> dict[str, list[Member | Panel]]:
    named = defaultdict(list)
    for part in parts:
        named[part.group].append(part)
        named[part.name].append(part)
    carriers = {}
    for name, mass in config.masses.items():
        key = ("masses", name, "over")
        with problems:
            found = [part for over in mass.over for part in lookup(named, over, key, "part")]
            if len({type(part) for part in found}) > 1:
                raise InputError.at(key, "names both members and panels", "Make it two masses.")
            carriers[name] = list(dict.fromkeys(found))
    return carriers


def _check_load_names(config: BodyConfig, problems: ProblemCollector) -> None:
    if SELF_WEIGHT in config.masses:
        message = "this name stands for the frame's and panels' own mass"
        problems.add(("masses", SELF_WEIGHT), message, "Choose another.")
    masses = [SELF_WEIGHT, *config.masses]
    for name, load in config.loads.items():
        for mass in set(load.masses or ()) - set(masses):
            message = f"there is no mass named '{mass}'"
            problems.add(("loads", name, "masses"), message, suggest(mass, masses))
    for name, case in config.cases.items():
        for part in ("loads", "alternating"):
            for load_name in getattr(case, part):
                with problems:
                    lookup(config.loads, load_name, ("cases", name, part, load_name), "load")


def _check_part_names(parts: Sequence[Member | Panel], problems: ProblemCollector) -> None:
    if len(parts) > INSTANCE_LIMIT:
        message = f"there are over {INSTANCE_LIMIT} members and panels"
        problems.add(("members",), message, "Model one module at a time.")
    counts = Counter(part.name for part in parts)
    for part in parts:
        if counts[part.name] > 1:
            problems.add(part.key, f"the name '{part.name}' is used twice", "Rename one.")


def _check_overlaps(
    members: list[Member], panels: list[Panel], openings: list[Opening], problems: ProblemCollector
) -> None:
    areas: list[Panel | Opening] = [*panels, *openings]
    corners = np.array([area.rectangle.corners for area in areas])
    for index, area in enumerate(areas):
        for other in np.flatnonzero(area.rectangle.overlaps(corners[:index])):
            problems.add(area.key, f"'{area.name}' overlaps '{areas[other].name}'", "Move one.")
    starts, ends = np.array([[member.start, member.end] for member in members]).swapaxes(0, 1)
    for opening in openings:
        for index in np.flatnonzero(opening.rectangle.is_crossed_by(starts, ends)):
            message = f"'{members[index].name}' runs through the opening '{opening.name}'"
            problems.add(members[index].key, message, "End it at the opening's edge.")


def _check_mesh_size(layout: Layout) -> None:
    length = sum(float(np.linalg.norm(member.end - member.start)) for member in layout.members)
    area = sum(panel.area for panel in layout.panels)
    count = (length + area / layout.mesh_size) / layout.mesh_size
    if count > ELEMENT_LIMIT:
        message = f"gives about {count:.2g} elements, over the limit of {ELEMENT_LIMIT}"
        raise InputError.at(("mesh", "size"), message, "Make it larger: a bare number is in mm.")


def _range_warnings(panels: Sequence[Panel]) -> list[str]:
    warnings, outside = [], defaultdict(list)
    for panel in panels:
        for joint in panel.joints:
            warnings += joint.screw.size_warnings() if joint.pitch else []
            extremes = (min(joint.gaps), max(joint.gaps))
            faults = [
                text for gap in extremes for text in joint.screw.outside_range(gap, joint.pitch)
            ]
            for fault in dict.fromkeys(faults):
                outside[fault].append(f"{panel.name} {joint.name}")
    warnings += [f"There is a {fault}: {listed(edges)}." for fault, edges in outside.items()]
    return list(dict.fromkeys(warnings))


def _omissions(layout: Layout) -> Iterator[str]:
    """What the config describes but never uses, or leaves unchecked."""
    config = layout.config
    used = {name for case in config.cases.values() for name in (*case.loads, *case.alternating)}
    for name in config.loads:
        if name not in used:
            yield f"No case uses the load '{name}'."
    moving = [
        load for name, load in config.loads.items() if name in used and any(load.acceleration)
    ]
    for name in config.masses:
        if not any(load.masses is None or name in load.masses for load in moving):
            yield f"No case accelerates the mass '{name}', so it has no weight."
    if np.ptp(layout.lattice.stations, axis=0).max() < _SMALLEST_BODY:
        yield f"The whole body is under {_SMALLEST_BODY:g} mm long. Bare numbers are mm, not metres."

"""A body config with every name resolved and its geometry checked. Nothing is meshed yet."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from pipeline.analyses.body.layout.cautions import joint_warnings, omissions
from pipeline.analyses.body.layout.lattice import Lattice, build_lattice
from pipeline.analyses.body.layout.members import Member, resolve_members
from pipeline.analyses.body.layout.panels import Panel, resolve_panels
from pipeline.analyses.body.layout.rectangles import Rectangle
from pipeline.analyses.body.layout.spectra import read_spectra
from pipeline.analyses.body.layout.survey import apply_survey
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.loads import SELF_WEIGHT
from pipeline.analyses.body.schema.panels import Survey
from pipeline.analyses.body.schema.places import INSTANCE_LIMIT, Place, instances, points_of
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath, ProblemCollector, listed, suggest
from pipeline.inputs.schema import lookup
from pipeline.joints.spectrum import Spectrum

ELEMENT_LIMIT = 1_000_000
_ELEMENTS_ON_AN_EDGE = 4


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
    spectra: dict[str, Spectrum]
    unmeasured: list[str]
    table_warnings: list[str]

    @property
    def mesh_size(self) -> float:
        sides = [min(panel.rectangle.size) / _ELEMENTS_ON_AN_EDGE for panel in self.panels]
        return min([self.config.mesh.size, *sides]) / self.config.mesh.refinement

    @property
    def warnings(self) -> list[str]:
        of_joints = joint_warnings(self.panels)
        return [
            *self.table_warnings,
            *self.lattice.warnings,
            *of_joints,
            *omissions(self.config, self.lattice),
        ]


def lay_out(config: BodyConfig) -> Layout:
    problems = ProblemCollector()
    members, panels = resolve_members(config, problems), resolve_panels(config, problems)
    parts_are_whole = not problems.problems
    spectra, warnings = read_spectra(config, problems)
    unmeasured: list[str] = []
    if config.survey and parts_are_whole:
        with problems:
            panels, unmeasured = _measured(config.survey, panels, warnings)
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
    layout = Layout(
        config, members, panels, openings, points, carriers, lattice, spectra, unmeasured, warnings
    )
    _check_mesh_size(layout)
    return layout


def _measured(
    survey: Survey, panels: list[Panel], warnings: list[str]
) -> tuple[list[Panel], list[str]]:
    found = apply_survey(survey, panels)
    unknown = [
        f"{p.name} {joint.name}" for p in found.panels for joint in p.joints if not joint.gaps
    ]
    if unknown:
        remedy = "Measure them, or give the gap to assume under 'joint'."
        raise InputError.at(("survey",), f"has no gap for {listed(unknown)}", remedy)
    warnings += found.warnings
    if found.unmeasured:
        warnings.append(f"Not measured, so the config's gap is used: {listed(found.unmeasured)}.")
    if found.only_at_ends:
        warnings.append(f"Measured only at a corner: {listed(found.only_at_ends)}.")
    return found.panels, found.unmeasured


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
    uses: dict[KeyPath, list[str] | None] = {("analysis", "masses"): config.analysis.masses}
    uses |= {("loads", name, "masses"): load.masses for name, load in config.loads.items()}
    for key, used in uses.items():
        for mass in set(used or ()) - set(masses):
            problems.add(key, f"there is no mass named '{mass}'", suggest(mass, masses))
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
        for member in compress(members, opening.rectangle.is_crossed_by(starts, ends)):
            message = f"'{member.name}' runs through the opening '{opening.name}'"
            problems.add(member.key, message, "End it at the opening's edge.")


def _check_mesh_size(layout: Layout) -> None:
    length = sum(float(np.linalg.norm(member.end - member.start)) for member in layout.members)
    area = sum(panel.area for panel in layout.panels)
    count = (length + area / layout.mesh_size) / layout.mesh_size
    if count > ELEMENT_LIMIT:
        message = f"gives about {count:.2g} elements, over the limit of {ELEMENT_LIMIT}"
        raise InputError.at(("mesh", "size"), message, "Make it larger: a bare number is in mm.")

"""What each support, coupling, mass and load acts on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analyses.body.layout.geometry.coordinates import Locator
from pipeline.analyses.body.layout.geometry.copies import copies
from pipeline.analyses.body.layout.geometry.paths import TOLERANCE, point_text
from pipeline.analyses.body.layout.members import Member
from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.loads import SELF_WEIGHT, LoadEntry
from pipeline.analyses.body.schema.places import InModules, Place
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath, ProblemCollector, suggest
from pipeline.inputs.materials import use_material
from pipeline.inputs.schema import lookup

Part = Member | Panel


@dataclass(frozen=True, eq=False)
class Located:
    """(n, 3) points of the frame, and the module of each."""

    points: Floats
    modules: list[str]


@dataclass(frozen=True)
class Spread:
    """What one load puts on whole parts. `lines` follows its `line_loads`."""

    lines: list[list[Member]]
    pressed: list[Panel]
    temperatures: dict[Part, float]
    warped: list[Panel]


def locate_points(
    config: BodyConfig, locator: Locator, problems: ProblemCollector
) -> dict[KeyPath, Located]:
    found = {}
    for key, place, where in _places(config):
        with problems:
            own, placed = locator.points(place, key), copies(config, where, key)
            points = np.vstack([copy.placed(own) for copy in placed])
            found[key] = Located(points, [copy.module for copy in placed for _ in own])
    for name, coupling in config.couplings.items():
        key = ("couplings", name)
        with problems:
            for module in coupling.between:
                lookup(config.modules, module, (*key, "between"), "module")
            if len(set(coupling.between)) < 2:
                raise InputError.at((*key, "between"), "names one module twice", "Name two.")
            sides = copies(config, InModules(modules=list(coupling.between)), key)
            ends = [locator.point(corner, (*key, "at")) for corner in coupling.at]
            points = np.array([side.placed(end) for side, end in zip(sides, ends, strict=True)])
            found[key] = Located(points, list(coupling.between))
    return found


def _places(config: BodyConfig) -> Iterator[tuple[KeyPath, Place, InModules]]:
    for name, support in config.supports.items():
        yield ("supports", name), support, support
    for name, mass in config.masses.items():
        if mass.at is not None:
            yield ("masses", name, "at"), mass.at, mass
    for name, load in config.loads.items():
        for part in ("forces", "displacements"):
            for index, each in enumerate(getattr(load, part)):
                yield ("loads", name, part, index), each, each


def check_displacements(
    config: BodyConfig, located: Mapping[KeyPath, Located], problems: ProblemCollector
) -> None:
    """Only what a support holds or springs can be moved."""
    for name, load in config.loads.items():
        for index, imposed in enumerate(load.displacements):
            key = ("loads", name, "displacements", index)
            for point in located[key].points:
                restrained = {
                    component
                    for own, support in config.supports.items()
                    for offsets in [located["supports", own].points - point]
                    if np.linalg.norm(offsets, axis=1).min() <= TOLERANCE
                    for component in (*support.hold, *support.springs.rates)
                }
                for component in imposed.given.keys() - restrained:
                    message = f"no support holds or springs {component} at {point_text(point)}"
                    problems.add((*key, component), message, "Add one there, or use a force.")


class Parts:
    """Members and panels by their own names, their entries' and their modules'."""

    def __init__(self, members: Sequence[Member], panels: Sequence[Panel]) -> None:
        self.all: list[Part] = [*members, *panels]
        self._named: dict[str, list[Part]] = defaultdict(list)
        for part in self.all:
            inner = part.name.removeprefix(f"{part.module}/")
            for name in filter(None, {part.group, part.name, inner, part.module}):
                self._named[name].append(part)

    def called(self, names: Sequence[str], key: KeyPath) -> list[Part]:
        found = (part for name in names for part in lookup(self._named, name, key, "part"))
        return list(dict.fromkeys(found))


def carriers_of(
    config: BodyConfig, parts: Parts, problems: ProblemCollector
) -> dict[str, list[Part]]:
    """The members, or else the panels, that each spread mass lies on."""
    carriers = {}
    for name, mass in config.masses.items():
        key = ("masses", name, "over")
        with problems:
            modules = {copy.module for copy in copies(config, mass, key[:2])}
            found = [part for part in parts.called(mass.over, key) if part.module in modules]
            if len({type(part) for part in found}) > 1:
                raise InputError.at(key, "names both members and panels", "Make it two masses.")
            if mass.over and not found:
                raise InputError.at(key, "names no part of its modules", "Check 'modules'.")
            carriers[name] = found
    return carriers


def spreads_of(config: BodyConfig, parts: Parts, problems: ProblemCollector) -> dict[str, Spread]:
    spreads = {}
    for name, load in config.loads.items():
        with problems:
            spreads[name] = spread = _spread(load, parts, ("loads", name))
            for part in [*spread.temperatures, *spread.warped]:
                _require_expansion(config, part, name)
    return spreads


def _spread(load: LoadEntry, parts: Parts, key: KeyPath) -> Spread:
    chosen = parts.called(load.over, (*key, "over")) if load.over else parts.all
    panels = [part for part in chosen if isinstance(part, Panel)]
    for name in ("pressure", "temperature_difference"):
        if getattr(load, name) and not panels:
            raise InputError.at((*key, name), "acts on no panel", "Name panels under 'over'.")
    rises = dict.fromkeys(chosen, 0.0 if isinstance(load.temperature, dict) else load.temperature)
    for name, rise in load.temperature.items() if isinstance(load.temperature, dict) else ():
        rises |= dict.fromkeys(parts.called([name], (*key, "temperature", name)), rise)
    lines = []
    for index, each in enumerate(load.line_loads):
        own = (*key, "line_loads", index, "over")
        lines.append([part for part in parts.called(each.over, own) if isinstance(part, Member)])
        if not lines[-1]:
            raise InputError.at(own, "names no member", "For a panel, use 'pressure'.")
    heated = {part: rise for part, rise in rises.items() if rise}
    pressed, warped = (
        panels if acts else [] for acts in (load.pressure, load.temperature_difference)
    )
    return Spread(lines, pressed, heated, warped)


def _require_expansion(config: BodyConfig, part: Part, load: str) -> None:
    if isinstance(part, Member):
        uses = [use_material(config.materials, part.stock.material, part.key, "")]
    else:
        uses = [each.use for each in part.layup.faces]
    for use in uses:
        if not (use.given.orthotropic and use.given.orthotropic.expansion):
            replace(use, role=f"a part that the load '{load}' heats").require("expansion")


def check_load_names(config: BodyConfig, problems: ProblemCollector) -> None:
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

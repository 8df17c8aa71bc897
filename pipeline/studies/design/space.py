"""The layouts that `design` may choose from, and how good each one is."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.panels import EdgeJoint, Panel
from pipeline.analyses.body.models.equivalence import EquivalentSkin
from pipeline.analyses.body.reanalysis import Reanalysis, State
from pipeline.analyses.body.schema import BodyConfig
from pipeline.errors import InputError
from pipeline.inputs.schema import lookup
from pipeline.results import Check, worst_first

Choice = tuple[int, ...]  # For one panel: each edge's option.
Plan = tuple[Choice, ...]
CheckKey = str | tuple[str, str | None, str]


def edge_options(config: BodyConfig, joint: EdgeJoint, room: float) -> list[EdgeJoint]:
    """The joint with each screw and pitch that fit in `room`, fewest screws first."""
    settings, key = config.design, ("design", "screws")
    options = [replace(joint, pitch=None)] if settings.unscrewed and joint.is_bonded else []
    for pitch in sorted(set(settings.pitches), reverse=True):
        for name in dict.fromkeys(settings.screws or [joint.screw_name]):
            screw = config.screw if name is None else lookup(config.screws, name, key, "screw")
            if screw.margin <= pitch <= room and 2 * screw.margin <= min(joint.width, room):
                options.append(replace(joint, pitch=pitch, screw_name=name, screw=screw))
    if not options:
        message = f"no screw and pitch keep the edge distance on a {joint.width:g} mm bond"
        raise InputError.at(("design",), message, "Allow other pitches or screws, or none.")
    return options


def screw_count(panels: Iterable[Panel]) -> int:
    return sum(len(joint.screw_positions) for panel in panels for joint in panel.joints)


@dataclass(frozen=True)
class Trial:
    """A solved layout. `utilisation` is the highest, with the space's corrections."""

    plan: Plan
    screws: int
    utilisation: float

    @property
    def holds(self) -> bool:
        return self.utilisation <= 1.0

    @property
    def rank(self) -> tuple[float, int, float]:
        """Layouts that hold come first, by their screws; the rest by how far they miss."""
        return round(max(self.utilisation, 1.0), 9), self.screws, self.utilisation


@dataclass
class Space:
    """`corrections` multiply utilisations that a finer model has found too low.

    With `most_loaded`, an edge is judged by its most loaded screw instead of its central one.
    """

    layout: Layout
    corrections: dict[CheckKey, float] = field(default_factory=dict)
    most_loaded: bool = False

    def __post_init__(self) -> None:
        config, panels = self.layout.config, self.layout.panels
        self.per_panel = config.design.per == "panel"
        self.options = [
            [
                edge_options(config, joint, min(size) if self.per_panel else joint.length)
                for joint in panel.joints
            ]
            for panel in panels
            for size in [panel.rectangle.size]
        ]
        self.counts = [
            [np.array([len(option.screw_positions) for option in edge]) for edge in panel]
            for panel in self.options
        ]
        self.edge_places = [f"{p.name} {joint.name}" for p in panels for joint in p.joints]
        self.body = Reanalysis(self.layout)
        self._skins: dict[tuple[int, Choice], EquivalentSkin] = {}
        self._utilisations: dict[Plan, dict[CheckKey, float]] = {}
        self._last: tuple[Plan, State] | None = None

    def panel(self, number: int, choice: Choice) -> Panel:
        joints = tuple(edge[i] for edge, i in zip(self.options[number], choice, strict=True))
        return replace(self.layout.panels[number], joints=joints)

    def panels(self, plan: Plan) -> list[Panel]:
        return [self.panel(number, choice) for number, choice in enumerate(plan)]

    def skin(self, number: int, choice: Choice) -> EquivalentSkin:
        if (number, choice) not in self._skins:
            (self._skins[number, choice],) = self.body.equivalents([self.panel(number, choice)])
        return self._skins[number, choice]

    def state(self, plan: Plan) -> State:
        if self._last is None or self._last[0] != plan:
            self._last = plan, self.body.solve(self.panels(plan))
        return self._last[1]

    def trial(self, plan: Plan) -> Trial:
        if plan not in self._utilisations:
            state = self.state(plan)
            self._utilisations[plan] = self.utilisations(
                state.checks(self.most_loaded), state.panels
            )
        return Trial(plan, screw_count(self.panels(plan)), max(self.usage(plan).values()))

    def usage(self, plan: Plan) -> dict[CheckKey, float]:
        """The corrected utilisations of a plan that was tried."""
        return self.corrected(self._utilisations[plan])

    def judge_every_screw(self, starts: Iterable[Plan]) -> None:
        """Switch to `most_loaded`, forgetting all trials but those to start from."""
        self.most_loaded = True
        self._utilisations.clear()
        for plan in starts:
            self.trial(plan)

    @property
    def trials(self) -> list[Trial]:
        return [self.trial(plan) for plan in self._utilisations]

    def governing(self, plan: Plan) -> Check:
        return worst_first(self.state(plan).checks())[0]

    def utilisations(
        self, checks: Iterable[Check], panels: Sequence[Panel]
    ) -> dict[CheckKey, float]:
        """The worst of each panel edge under its name, and of each other check by its key."""
        joints = {f"{panel.name} {joint.name}": joint for panel in panels for joint in panel.joints}
        worst: dict[CheckKey, float] = defaultdict(float)
        for check in checks:
            # A place may end in the coordinates of its worst point, which move between layouts.
            name = check.place if check.place in joints else check.place.rsplit(" (", 1)[0]
            value = check.utilisation
            if check.name == "screw_damage":  # As a share of the force, like the other checks.
                value **= 1 / joints[name].screw.fatigue.exponent
            if check.name in ("deflection", "frame_buckling"):
                name = ""
            key = name if name in joints else (check.name, check.load_case, name)
            worst[key] = max(worst[key], value)
        return worst

    def corrected(self, utilisations: dict[CheckKey, float]) -> dict[CheckKey, float]:
        return {key: value * self.corrections.get(key, 1.0) for key, value in utilisations.items()}

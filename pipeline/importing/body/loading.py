"""A deck's supports, masses, loads and cases, in a body's keys."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from pipeline.analyses.model.schema.loads import COMPONENT_KEYS
from pipeline.arrays import Floats
from pipeline.importing.body.attachments import Attachments
from pipeline.importing.body.folding import Grid
from pipeline.importing.body.junctions import Frame
from pipeline.importing.body.members import Members
from pipeline.importing.body.panels import Panels
from pipeline.importing.model import alike
from pipeline.importing.stated import Holds, Keys, Loads, Stated, free_name, is_chosen
from pipeline.mesh.fittings import Held


@dataclass
class Loading:
    stated: Stated
    attachments: Attachments
    frame: Frame
    grid: Grid
    members: Members
    tolerance: float
    panels: Panels
    loads: dict[str, Keys] = field(default_factory=dict)

    def _places(self, points: Floats) -> list[tuple[Keys, int]]:
        return self.grid.points(self.frame.nearest(point, self.tolerance) for point in points)

    def held(self, holds: Holds) -> dict[int, tuple[str, dict[int, float]]]:
        """By node of the frame or foot of a spring: a name, and values in the body's axes."""
        found: dict[int, tuple[str, dict[int, float]]] = {}
        sets, attached = dict(holds.sets), self.attachments
        for index, part in enumerate(self.stated.mesh.fittings.of(Held)):
            sets[f"held_{index + 1}"] = dict.fromkeys(
                part.nodes.tolist(), dict.fromkeys(part.components, 0.0)
            )
        for name, nodes in sets.items():
            for node, values in nodes.items():
                motions = self.stated.mesh.fittings.node_axes(node)[list(values)]
                shares = (motions**2).sum(axis=0)
                if not np.allclose(shares, shares.round(), atol=1e-6):
                    attached.refuse("A support", "that is askew to the axes", node)
                elif attached.on_frame[node] or node in attached.feet:
                    imposed = np.array(list(values.values())) @ motions
                    own = found.setdefault(node, (name, {}))[1]
                    own |= {c: float(imposed[c]) for c in np.flatnonzero(shares > 0.5).tolist()}
                elif values and node not in attached.of_panels:
                    attached.refuse("A support", "off the frame", node)
        return found

    def supports(self, holds: Holds) -> Keys:
        held, attached = self.held(holds), self.attachments
        kinds = defaultdict(list)
        named_feet = {own: held[foot][0] for foot, own in attached.feet.items() if foot in held}
        for node in sorted({*held, *attached.springs} - attached.feet.keys()):
            name, values = held.get(node) or (named_feet.get(node, "springs"), {})
            rates = attached.springs.get(node, np.zeros(6))
            springs = tuple(
                (COMPONENT_KEYS[c], float(rates[c]))
                for c in np.flatnonzero(rates > 1e-9 * rates.max())
                if c not in values
            )
            kinds[
                name if is_chosen(name) else self._name_of(node, name),
                tuple(COMPONENT_KEYS[c] for c in sorted(values)),
                springs,
            ].append(node)
        entries: Keys = {}
        for (name, hold, springs), nodes in kinds.items():
            for place, _ in self._places(self.stated.mesh.points[nodes]) if hold or springs else ():
                keys = {"hold": list(hold), "springs": dict(springs)}
                entries[free_name(name, entries)] = place | {k: v for k, v in keys.items() if v}
        return entries

    def _name_of(self, node: int, fallback: str) -> str:
        """The smallest named set of nodes that has it."""
        sets = [
            (len(group.nodes), name)
            for name, group in self.stated.named_groups.items()
            if group.nodes is not None and len(group.nodes) <= 50 and node in group.nodes
        ]
        return min(sets)[1] if sets else fallback

    def masses(self) -> Keys:
        entries: Keys = {}
        spread: dict[tuple[float, bool], list[tuple[list[str], float]]] = defaultdict(list)
        for name, bars in self.members.bars.items():
            spread[bars[0].make.added_mass, False].append(
                ([name], sum(b.length for b in bars) / 1e3)
            )
        for names, sheets in self.panels.families:
            kilograms, moment = np.sum([sheet.carried for sheet in sheets], axis=0).tolist()
            if kilograms:
                keys = {"mass": float(f"{kilograms:.7g}"), "over": names}
                keys |= {"height": round(moment / kilograms, 1)} if moment else {}
                entries[free_name(f"on_{names[0]}", entries)] = keys
            intensity = sheets[0].part.keys.get("added_mass", 0.0)
            spread[intensity, True].append((names, sum(sheet.area for sheet in sheets) / 1e6))
        for (intensity, _), carriers in spread.items():
            if mass := float(f"{intensity * sum(size for _, size in carriers):.7g}"):
                over = [name for names, _ in carriers for name in names]
                entries[free_name(f"on_{over[0]}", entries)] = {"mass": mass, "over": over}
        at_points: dict[tuple[float, ...], float] = defaultdict(float)
        for point, mass, height in self.attachments.masses:
            at_points[*self.frame.nearest(point, self.tolerance), height] += mass
        kinds = defaultdict(list)
        for (*where, height), mass in at_points.items():
            kinds[float(f"{mass:.7g}"), height].append(where)
        for (mass, height), points in kinds.items():
            node = int(np.linalg.norm(self.stated.mesh.points - points[0], axis=1).argmin())
            for place, count in self._places(np.array(points)):
                keys = {"mass": mass * count, "at": place} | ({"height": height} if height else {})
                entries[free_name(self._name_of(node, "mass"), [*entries, "structure"])] = keys
        return entries

    def cases(self) -> Keys:
        """It fills `loads`. A body has one set of supports: that of the first case."""
        stated, cases = self.stated, {}
        parts = {name: self._add_loads(name, loads) for name, loads in stated.loads.items()}
        helds = {name: self.held(case.holds) for name, case in stated.cases.items()}
        patterns = {name: {n: set(v) for n, (_, v) in held.items()} for name, held in helds.items()}
        for name, case in stated.cases.items():
            if patterns[name] != next(iter(patterns.values())):
                stated.notes.append(
                    f"The case '{name}' is left out: it has other supports than the first."
                )
                continue
            factors = {own: f for load, f in case.factors.items() for own in parts[load]}
            if moved := self._displacements(helds[name]):
                factors[own := free_name(f"{name}_displacements", self.loads)] = 1.0
                self.loads[own] = {"displacements": moved}
            if factors:
                cases[name] = {"mode": "static", "loads": factors}
        return cases

    def _displacements(self, held: dict[int, tuple[str, dict[int, float]]]) -> list[Keys]:
        kinds = defaultdict(list)
        for node, (_, values) in held.items():
            moved = tuple(
                (COMPONENT_KEYS[c], np.degrees(v) if c > 2 else v) for c, v in values.items() if v
            )
            kinds[moved].append(self.stated.mesh.points[self.attachments.feet.get(node, node)])
        return [
            p | dict(moved)
            for moved, at in kinds.items()
            if moved
            for p, _ in self._places(np.array(at))
        ]

    def _add_loads(self, name: str, loads: Loads) -> list[str]:
        """Returns the names of the entries that it makes."""
        attached, keys = self.attachments, dict[str, object]()
        if loads.gravity.keys() - {""}:
            self.stated.refusals.add(attached.place, "GRAV", "on some parts only, in a body,")
        elif loads.gravity:
            keys["acceleration"] = [float(f"{value:.7g}") for value in loads.gravity[""]]
        nodal: dict[int, Floats] = defaultdict(lambda: np.zeros(6))
        for node, load in loads.nodal.items():
            for at, share in attached.spread(node, load).items():
                nodal[at] += share
        for node in (
            node for node, load in nodal.items() if load.any() and not attached.on_frame[node]
        ):
            attached.refuse("A force or a moment", "off the frame", node)
        keys["forces"] = [
            place
            | {
                k: count * np.array(v)
                for k, v in (("force", load[:3]), ("moment", load[3:]))
                if any(v)
            }
            for load, nodes in alike(nodal).items()
            for place, count in self._places(self.stated.mesh.points[nodes])
        ]
        lines = {
            entry: dict(make.loads).get(name, 0.0) for entry, make in self.members.makes.items()
        }
        keys["line_loads"] = [
            {"over": over, "force": force} for force, over in alike(lines).items()
        ]
        owners = {entry: make.name for entry, make in self.members.makes.items()}
        owners |= {
            entry: sheets[0].part.name for names, sheets in self.panels.families for entry in names
        }
        rises = {entry: loads.rises[part] for entry, part in owners.items() if part in loads.rises}
        is_even = len(rises) == len(owners) and len(set(rises.values())) == 1
        keys["temperature"] = next(iter(rises.values())) if is_even else rises
        entries = [{key: value for key, value in keys.items() if value}]
        entries += [
            {"pressure": p, "over": over}
            for (p,), over in alike(self.panels.pressures[name]).items()
        ]
        names = []
        for entry in filter(None, entries):
            names.append(free_name(name, self.loads))
            self.loads[names[-1]] = entry
        return names

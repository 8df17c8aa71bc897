"""What becomes of a deck's links, springs and masses in a body."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from pipeline.arrays import Bools, Floats
from pipeline.importing.body.bars import SAME
from pipeline.importing.body.beams import LINK, Beams
from pipeline.importing.stated import Holds, Stated
from pipeline.mesh.decks.numbered import Place
from pipeline.mesh.decks.refusals import plain_name
from pipeline.mesh.fittings import Bush, Fitting, Held, Mass, Rigid, Spread, Spring
from pipeline.mesh.mesh import place_text


@dataclass
class Attachments:
    """`springs` are rates to the ground by node, and `feet` the held nodes at their far ends.

    `masses` are points with kg and a height, and `on_panels` kg and kg times height by node.
    `hubs` are the nodes of distributing links.
    `joints` counts the cards that join panels, and `of_panels` are the nodes that only they use.
    `beneath` holds the frame's nodes to which they join each node of a panel.
    """

    stated: Stated
    place: Place
    on_frame: Bools
    springs: dict[int, Floats] = field(default_factory=lambda: defaultdict(lambda: np.zeros(6)))
    feet: dict[int, int] = field(default_factory=dict)
    hubs: dict[int, Spread] = field(default_factory=dict)
    masses: list[tuple[Floats, float, float]] = field(default_factory=list)
    on_panels: dict[int, Floats] = field(default_factory=lambda: defaultdict(lambda: np.zeros(2)))
    joints: Counter[str] = field(default_factory=Counter)
    of_panels: set[int] = field(default_factory=set)
    beneath: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    _refused: set[tuple[str, str, int]] = field(default_factory=set)

    def refuse(self, what: str, fault: str, node: int) -> None:
        """`what` is a card, or words for several."""
        if (what, fault, node) in self._refused:
            return
        self._refused.add((what, fault, node))
        remedy = f"The first is at {place_text(self.stated.mesh.points[node])}. Change the deck, "
        remedy += f"give --skip {plain_name(what)}, " if what.isupper() else ""
        remedy += "or import it as a model."
        self.stated.refusals.add(self.place, what, f"{fault}, in a body,", remedy=remedy)

    def add_all(self, beams: Beams, on_shells: Bools, holds: Holds) -> None:
        parts = self._without_joints(on_shells & ~self.on_frame)
        for part in parts:
            if isinstance(part, Rigid):
                self._rigid(beams, part)
        for part in parts:
            if (
                isinstance(part, Spread)
                and self.on_frame[part.nodes[1:]].all()
                and not self.on_frame[part.nodes[0]]
            ):
                self.hubs[part.nodes[0]] = part
            elif isinstance(part, Bush | Spring):
                self._spring(part, holds)
            elif not isinstance(part, Rigid | Mass | Held):
                self.refuse(part.card, "between members", part.nodes[0])
        for part in parts:
            if (
                isinstance(part, Mass)
                and on_shells[part.nodes[0]]
                and not self.on_frame[part.nodes[0]]
            ):
                self.on_panels[part.nodes[0]] += 1000 * part.mass * np.array([1.0, part.offset[2]])
                self.stated.notes.append(
                    "Point masses on shells are spread evenly over their panel."
                )
            elif isinstance(part, Mass):
                self._mass(beams, part)
        if LINK in beams.sections:
            self.stated.notes.append(
                f"Rigid links and arms became stiff members without mass, named {LINK}."
            )

    def _without_joints(self, on_panels: Bools) -> list[Fitting]:
        """Links and springs that lead to a panel are its joints, which the config describes."""
        from scipy.cluster.hierarchy import DisjointSet

        parts, is_between = self.stated.mesh.fittings.parts, ~(on_panels | self.on_frame)
        links = [part for part in parts if not isinstance(part, Mass | Held)]
        chains, joints = DisjointSet(links), set()
        first: dict[int, Fitting] = {}
        for part in links:
            for node in part.nodes[is_between[part.nodes]].tolist():
                chains.merge(first.setdefault(node, part), part)
        for chain in chains.subsets():
            nodes = np.unique(np.concatenate([part.nodes for part in chain]))
            if on_panels[nodes].any():
                joints |= chain
                self.of_panels.update(nodes[is_between[nodes]].tolist())
                for node in nodes[on_panels[nodes]].tolist():
                    self.beneath[node].update(nodes[self.on_frame[nodes]].tolist())
        self.joints.update(part.card for part in links if part in joints)
        return [part for part in parts if part not in joints]

    def _rigid(self, beams: Beams, part: Rigid) -> None:
        points, master = self.stated.mesh.points, int(part.nodes[0])
        for node in part.nodes[1:].tolist():
            is_apart = np.linalg.norm(points[node] - points[master]) > SAME
            if part.components != tuple(range(6)) and (
                part.components != (0, 1, 2) or not is_apart
            ):
                self.refuse(part.card, "that joins only some components", part.nodes[0])
            elif is_apart:
                beams.add_link(points[[master, node]], [master, node], len(part.components) == 3)
        self.on_frame[part.nodes] = True

    def _spring(self, part: Bush | Spring, holds: Holds) -> None:
        points = self.stated.mesh.points
        if isinstance(part, Bush):
            axes = np.kron(np.eye(2), part.axes)
            rates, places = axes.T * part.rates @ axes, np.vstack([points[part.nodes], part.at])
        else:
            rates, places = (
                part.rate * np.outer(part.motions[0], part.motions[0]),
                points[part.nodes],
            )
        own = [node for node in part.nodes.tolist() if self.on_frame[node]]
        feet = [node for node in part.nodes.tolist() if not self.on_frame[node]]
        active = set(np.flatnonzero(np.diag(rates) > 1e-9 * rates.max()).tolist())
        held = {c for some in holds.sets.values() for node in feet for c in some.get(node, ())}
        permanent = self.stated.mesh.fittings.of(Held)
        held |= {
            c for some in permanent if np.isin(feet, some.nodes).any() for c in some.components
        }
        arms = np.cross((places - places[0])[:, None], np.eye(3)[[c for c in active if c < 3]])
        if len(own) != 1 or (feet and not active <= held):
            self.refuse(part.card, "that does not lead from the frame to the ground", part.nodes[0])
        elif np.abs(rates - np.diag(np.diag(rates))).max() > 1e-6 * rates.max():
            self.refuse(part.card, "that is askew to the axes", part.nodes[0])
        elif isinstance(part, Bush) and np.abs(arms).max(initial=0) > SAME:
            self.refuse(part.card, "that acts across an arm", part.nodes[0])
        else:
            self.springs[own[0]] += np.diag(rates)
            self.feet |= dict.fromkeys(feet, own[0])

    def _mass(self, beams: Beams, part: Mass) -> None:
        node, points = int(part.nodes[0]), self.stated.mesh.points
        centre, shares = points[node] + part.offset, {node: 1.0}
        if part.inertia.any():
            self.stated.notes.append("A body has no rotary inertias, so the deck's are left out.")
        if node in self.hubs:
            weight = np.array([0, 0, 1, *np.cross(part.offset, [0, 0, 1])], dtype=float)
            shares = {at: load[2] for at, load in self.spread(node, weight).items()}
            if min(shares.values()) < -1e-9 or np.abs(_mean(points, shares) - centre)[:2].max() > 1:
                self.refuse(
                    part.card, "that overhangs the nodes of its distributing link", part.nodes[0]
                )
        elif not self.on_frame[node]:
            self.refuse(part.card, "off the frame", part.nodes[0])
        elif np.abs(part.offset[:2]).max() > SAME and part.mass:
            beams.add_link(np.array([points[node], centre]), [node])
            self.masses.append((centre, 1000 * part.mass, 0.0))
            return
        height = round(float(centre[2] - _mean(points, shares)[2]), 2)
        if len(shares) > 1:
            self.stated.notes.append(
                "A mass on a distributing link is shared by the points under it, about the same "
                "centre. Pulled sideways, it loads each of them a little otherwise than the link."
            )
        for at, share in shares.items():
            self.masses += [(points[at], 1000 * part.mass * share, height)] * bool(
                part.mass * share > 1e-12
            )

    def spread(self, node: int, load: Floats) -> dict[int, Floats]:
        """A (6,) load at a node, as loads on the frame."""
        if node not in self.hubs:
            return {node: load}
        nodes, points = self.hubs[node].nodes[1:], self.stated.mesh.points
        weights = self.hubs[node].weights[:, :3].max(axis=1)
        weights = weights / weights.sum()
        arms = points[nodes] - weights @ points[nodes]
        moment = load[3:] + np.cross(points[node] - weights @ points[nodes], load[:3])
        spread = arms.T * weights @ arms
        inertia = np.trace(spread) * np.eye(3) - spread
        turn = np.linalg.pinv(inertia, rcond=1e-8) @ moment
        rest = np.broadcast_to(moment - inertia @ turn, arms.shape)
        loads = weights[:, None] * np.hstack([load[:3] + np.cross(turn, arms), rest])
        return dict(zip(nodes.tolist(), loads, strict=True))


def _mean(points: Floats, shares: dict[int, float]) -> Floats:
    return np.array(list(shares.values())) @ points[list(shares)]

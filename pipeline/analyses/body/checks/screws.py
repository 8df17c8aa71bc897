"""An edge's checks where the force on every screw is known. All forces here include k3."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.analyses.body.checks.method import bond_check, fatigue_law, screw_check, swing_scale
from pipeline.analyses.body.layout.panels import EdgeJoint, Panel
from pipeline.analyses.body.models.response import Case
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.panel.joint_forces import JointForces, in_plane
from pipeline.arrays import Floats
from pipeline.results import Check, Row


@dataclass(frozen=True, eq=False)
class EdgeLoad:
    """One edge in one case: forces at each of `stations`, or in fatigue their amplitudes.

    `together` and `screws` are (stations, 3). `central` is the force along the edge over its
    central pitch, which is what the method's F stands for.
    """

    panel: Panel
    index: int
    case: Case
    stations: Floats
    together: Floats
    screws: Floats
    central: float
    utilisations: Floats
    check: Check

    @property
    def joint(self) -> EdgeJoint:
        return self.panel.joints[self.index]

    @property
    def bond(self) -> Floats:
        """(stations,): the size of the bond's force."""
        return in_plane(self.together - self.screws)

    def summary(self) -> dict[str, Any]:
        joint, screwed = self.joint, self.joint.pitch is not None
        bond, own = self.bond, in_plane(self.screws)
        carried = bond.sum() + own.sum()
        fatigued = screwed and self.case.is_fatigue
        return {
            "F_central": self.central if screwed else None,
            "F_explicit": float(in_plane(self.together).max()) if screwed else None,
            "F_screw": float(own.max()) if screwed else None,
            "worst_position": float(self.stations[self.utilisations.argmax()]),
            "bond_share": float(bond.sum() / carried) if carried else None,
            "bond_strain_explicit": float(bond.max()) * joint.strain_per_force,
            "cycles_explicit": fatigue_law(joint).cycles(self.check.demand) if fatigued else None,
        }

    def screw_rows(self) -> list[Row]:
        if self.joint.pitch is None:
            return []
        bond, own = self.bond, in_plane(self.screws)
        points = self.panel.rectangle.on_edge(self.index, self.stations)
        columns = {
            "position": self.stations,
            **dict(zip("xyz", points.T, strict=True)),
            "gap": self.joint.gap_at(self.stations),
            **dict(zip(("along", "across", "pull"), self.screws.T, strict=True)),
            "screw_force": own,
            "joint_force": in_plane(self.together),
            "bond_share": bond / np.maximum(bond + own, np.finfo(float).tiny),
            "utilisation": self.utilisations,
        }
        names = {"panel": self.panel.name, "edge": self.joint.name, "load_case": self.case.name}
        table = np.column_stack(list(columns.values())).tolist()
        return [names | dict(zip(columns, row, strict=True)) for row in table]


def load_edge(
    config: BodyConfig, panel: Panel, index: int, forces: JointForces, case: Case, prefix: str = ""
) -> EdgeLoad:
    """`forces` are those of every basic load."""
    joint = panel.joints[index]
    screws = forces.screws if joint.pitch else 0 * forces.together
    alone = joint.pitch is not None and config.explicit.checked_force == "screw"
    reversing = _reversing_loads(joint, case)
    factors = config.k3 * worst_factors(reversing, (screws if alone else forces.together)[..., :2])
    together, own = (np.einsum("sl,lsk->sk", factors, each) for each in (forces.together, screws))
    demands = in_plane(own if alone else together)

    place, largest = f"{prefix}{panel.name} {joint.name}", float(demands.max())
    if joint.pitch:
        check = screw_check(config, joint, largest, place, case)
    else:
        check = bond_check(config, joint, largest / config.k3, place, case)
    central = config.k3 * float(np.abs(reversing @ forces.central).sum())
    utilisations = demands * (check.utilisation / largest if largest else 0.0)
    return EdgeLoad(
        panel, index, case, forces.stations, together, own, central, utilisations, check
    )


def _reversing_loads(joint: EdgeJoint, case: Case) -> Floats:
    """(parts, loads). Only the size of the sum counts, so a steady part may reverse too."""
    only_swing = case.is_fatigue and case.entry.amplitude == "alternating"
    return np.vstack(
        [*([] if only_swing else [case.steady]), swing_scale(joint, case) * case.swings]
    )


def worst_factors(parts: Floats, effects: Floats) -> Floats:
    """(stations, loads): the ± sum of `parts` with the longest resultant at each station.

    `effects` is (loads, stations, 2). The best signs are those of the parts' components along some
    direction, and they change only where that direction turns square to a part.
    """
    vectors = np.einsum("pl,lsk->spk", parts, effects)
    turns = np.sort(np.arctan2(vectors[..., 0], -vectors[..., 1]) % np.pi, axis=1)
    between = (turns + np.hstack([turns[:, 1:], turns[:, :1] + np.pi])) / 2
    directions = np.stack([np.cos(between), np.sin(between)], axis=-1)
    signs = np.where(directions @ vectors.mT < 0, -1.0, 1.0)
    best = signs[np.arange(len(signs)), np.linalg.norm(signs @ vectors, axis=-1).argmax(axis=1)]
    return (best * best[:, :1]) @ parts

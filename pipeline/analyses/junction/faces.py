"""Where each branch bears on another tube, and how much of that face's strength it uses."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from pipeline.analyses.junction.arms import Arm
from pipeline.analyses.junction.capacities import Landing, Profile, mitre
from pipeline.analyses.junction.tubes import STRAIGHT, Tube, tube_of
from pipeline.analyses.junction.walls import section_of
from pipeline.arrays import Floats
from pipeline.fem.elements.axes import unit

# A branch bears on each tube that takes this share of its weld.
_BEARING_SHARE = 0.2
# Flatter branches get no more credit than the formulas' limit of 30°.
_LEAST_SINE = 0.5


@dataclass(frozen=True, eq=False)
class Face:
    """The arm `branch` bears on the tube with the arms `hosts`.

    `actions` (3, 6) takes the branch's forces to those that `Landing` states capacities for, at the
    face. `moduli` are the host's area and two section moduli, times its yield stress. A mitre
    has `strength` in place of a `landing`.
    """

    branch: int
    hosts: tuple[int, ...]
    actions: Floats
    moduli: Floats
    landing: Landing | None = None
    strength: Floats | None = None

    def capacities(self, forces: Floats) -> dict[str, Floats]:
        """Under (arms, 6) forces, for each way to fail."""
        if self.landing is None:
            return {"yielding": np.asarray(self.strength)}
        axial, *bending = (forces[list(self.hosts)][:, [0, 4, 5]] / self.moduli).T
        bent = np.hypot(*bending) if self.landing.chord.is_round else np.abs(bending).sum(axis=0)
        squeeze, is_pushed = max((bent - axial).max(), 0.0), forces[self.branch, 0] < 0
        return {
            "yielding": self.landing.yielding(squeeze, is_pushed),
            "punching": self.landing.punching(),
        }

    def usage(self, forces: Floats) -> dict[str, float]:
        """The share of each capacity that is used."""
        acting = np.abs(self.actions @ forces[self.branch])
        return {way: float((acting / own).sum()) for way, own in self.capacities(forces).items()}


def faces_of(arms: Sequence[Arm], tubes: Sequence[Tube], seams: Floats) -> list[Face]:
    """A branch that is in line with the tube it meets has no face."""
    faces = []
    for number, tube in enumerate(tubes):
        welds = seams[number, :number] + seams[:number, number]
        for host in compress(tubes, welds > _BEARING_SHARE * welds.sum()):
            if abs(host.axes[0] @ tube.axes[0]) < STRAIGHT:
                faces += [_face(arms, index, host, tube.mitred) for index in tube.arms]
    return faces


def _face(arms: Sequence[Arm], index: int, host: Tube, mitred: bool) -> Face:
    arm, chord_arm = arms[index], arms[host.arms[0]]
    branch, chord, along = tube_of([arm]), tube_of([chord_arm]), arm.axes[0]
    across = unit(np.cross(host.axes[0], along))
    outwards = np.cross(across, host.axes[0])
    sine = float(along @ outwards)
    normal = outwards if chord.is_round else max(chord.axes[1:], key=lambda n: abs(n @ outwards))
    depth = chord.extent(normal) + chord.wall / 2 + (chord.centre - arm.offset) @ outwards
    moment_axes = np.array([across, np.cross(along, across)]) @ arm.axes.T
    actions = np.zeros((3, 6))
    actions[0, 0], actions[1:, 3:] = 1.0, moment_axes
    if not mitred:
        actions[1:, :3] = depth / sine * np.cross([1.0, 0, 0], moment_axes)
    section = section_of(chord)
    moduli = np.array([section.area, section.inertia_y, section.inertia_z])
    moduli = moduli * chord_arm.yield_stress / [1, *(chord.half[::-1] + chord.wall / 2)]
    own = _profile(arm, branch, across)
    if mitred:
        angle = float(np.arccos(along @ host.axes[0]))
        return Face(index, host.arms, actions, moduli, strength=mitre(own, angle))
    opposed = any(other.axes[0] @ outwards < -_LEAST_SINE for other in arms)
    seat = _profile(chord_arm, chord, np.cross(chord.axes[0], normal))
    return Face(
        index, host.arms, actions, moduli, Landing(seat, own, max(sine, _LEAST_SINE), opposed)
    )


def _profile(arm: Arm, tube: Tube, across: Floats) -> Profile:
    """A twisted branch counts as its sides that are nearest to those directions."""
    width, height = np.roll(2 * tube.half + tube.wall, np.abs(tube.axes[1:] @ across).argmax())
    return Profile(
        float(width), float(height), tube.wall, tube.is_round, arm.yield_stress, arm.young
    )

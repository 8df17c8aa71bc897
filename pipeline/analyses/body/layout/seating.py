"""How panels sit on their members: on the outside of them, each with its share of their face."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pipeline.analyses.body.layout.lattice import Lattice
from pipeline.analyses.body.layout.members import Member
from pipeline.analyses.body.layout.panels import Panel, Seat
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.arrays import Floats
from pipeline.errors import InputError
from pipeline.inputs.sections.outlines import wall_thickness

# Panels whose normals are nearer than 45° lie on the same face of a member.
_SAME_FACE = 0.72


@dataclass(frozen=True, eq=False)
class _Footing:
    """One line on one segment of a member. `axes` are the line's there."""

    joint: EdgeJoint
    member: Member
    axes: Floats
    outline: Floats

    @property
    def face(self) -> float:
        return self.member.entry.seat or float(np.ptp(self.outline @ self.axes[1]))

    @property
    def reach(self) -> float:
        """Under the panel."""
        across = self.outline @ -self.axes[1]
        return float(across.max() + across.min() + self.face) / 2


def seated(panels: Sequence[Panel], lattice: Lattice, inside: Floats | None) -> list[Panel]:
    """With their seats, and with no bond wider than its share. They face away from `inside`.

    One that comes with an `outward` of -1 faces towards it.
    """
    on_segment: dict[frozenset[int], list[_Footing]] = defaultdict(list)
    footings, facing = [], []
    for panel, patch in zip(panels, lattice.patches, strict=True):
        surface, middle = panel.shape.surface, panel.shape.middle
        normal = surface.normals_at(surface.flat(middle[None])[:, 1])[0]
        away = (middle - (lattice.centre(panel.module) if inside is None else inside)) @ normal
        facing.append(-panel.outward if away < -1e-6 else panel.outward)
        for line, joint, path in zip(panel.lines, panel.joints, patch.lines, strict=True):
            points = lattice.stations[path]
            lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
            axes, own = line.axes(lengths.cumsum() - lengths / 2, facing[-1]), {}
            for index, pair in enumerate(map(frozenset, pairwise(path.tolist()))):
                member = lattice.owners[pair]
                outline = member.outline_at(points[index : index + 2].mean(axis=0))
                own[pair] = _Footing(joint, member, axes[index], outline)
                on_segment[pair].append(own[pair])
            footings.append(own)

    found, of_lines = [], iter(footings)
    for panel, outward in zip(panels, facing, strict=True):
        seats = tuple(_seat(next(of_lines), on_segment) for _ in panel.lines)
        joints = tuple(
            replace(joint, width=min(joint.width, seat.share))
            for joint, seat in zip(panel.joints, seats, strict=True)
        )
        found.append(replace(panel, outward=outward, seats=seats, joints=joints))
    return found


def _seat(own: dict[frozenset[int], _Footing], every: dict[frozenset[int], list[_Footing]]) -> Seat:
    shares = []
    for pair, footing in own.items():
        others = [
            other.joint.width
            for other in every[pair]
            if other is not footing and other.axes[2] @ footing.axes[2] > _SAME_FACE
        ]
        shares.append(max(footing.face / (1 + len(others)), footing.face - sum(others)))
    footings = list(own.values())
    reaches = [footing.reach for footing in footings]
    return Seat(
        members=tuple(dict.fromkeys(footing.member for footing in footings)),
        height=max(float((footing.outline @ -footing.axes[2]).max()) for footing in footings),
        landing=min(reaches),
        clearance=max(reaches),
        share=round(min(shares), 3),
        given_width=footings[0].joint.width,
    )


def with_predicted_laws(config: BodyConfig, panel: Panel) -> tuple[Panel, list[str]]:
    """Each predicted screw gets the laws of its own line: its layers and its widest gap."""
    joints, warnings = list(panel.joints), list[str]()
    for index, (joint, seat) in enumerate(zip(panel.joints, panel.seats, strict=True)):
        name = joint.screw_name
        given, key = (config.screws[name], ("screws", name)) if name else (config.screw, ("screw",))
        if joint.pitch is None or given.laws != "predicted":
            continue
        from pipeline.analyses.fastener_laws import predicted_screw

        walls = [
            (wall_thickness(each.stock.shape) or 0.0, each.stock.material) for each in seat.members
        ]
        wall, material = min(walls)
        if not wall:
            member = seat.members[walls.index((wall, material))]
            message = f"'{member.name}' has no wall thickness to predict its laws from"
            raise InputError.at(key, message, "Give the screw tested laws, or the section a wall.")
        face = [(each.use.name, each.thickness) for each in panel.layup.outer]
        found = predicted_screw(
            given, config.materials, face, [(material, wall)], max(joint.gaps), key
        )
        joints[index] = replace(joint, screw=found.screw)
        warnings += found.warnings
    return replace(panel, joints=tuple(joints)), warnings

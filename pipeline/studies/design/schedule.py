"""Where the shop drills."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.arrays import Floats
from pipeline.errors import listed
from pipeline.results import Row


@dataclass(frozen=True, eq=False)
class HoleRow:
    """One edge's holes. `landing` is how far the members under it reach in under the panel."""

    panel: Panel
    edge: int
    landing: float

    @property
    def joint(self) -> EdgeJoint:
        return self.panel.joints[self.edge]

    @property
    def inset(self) -> float:
        """From the panel's outline: the middle of what is both bonded and backed by steel."""
        return round(max(min(self.joint.width, self.landing), 0.0) / 2, 1)

    @property
    def points(self) -> Floats:
        return self.panel.rectangle.on_edge(self.edge, self.joint.screw_positions, self.inset)


def hole_rows(layout: Layout, panels: Sequence[Panel]) -> list[HoleRow]:
    rows = []
    for number, panel in enumerate(panels):
        for edge in range(len(panel.joints)):
            under, inward = layout.lattice.members_under(number, edge), panel.rectangle.inward(edge)
            rows.append(HoleRow(panel, edge, min(member.reach(inward) for member in under)))
    return rows


def cramped_rows(rows: Sequence[HoleRow]) -> Iterator[str]:
    cramped = [row for row in rows if row.joint.pitch and row.inset < row.joint.screw.margin]
    if cramped:
        places = [f"{row.panel.name} {row.joint.name}" for row in cramped]
        yield (
            f"The member is too narrow for the screws' edge distance on {listed(places)}: the "
            f"holes are as little as {min(row.inset for row in cramped):g} mm from an edge."
        )


def drilling_schedule(rows: Sequence[HoleRow]) -> list[Row]:
    """A row for each edge. Positions count from its rear, right or lower end."""
    schedule: list[Row] = []
    for row in rows:
        joint = row.joint
        positions = joint.screw_positions.round(1).tolist()
        holes = {
            "first_hole": positions[0] if positions else None,
            "row_inset": row.inset,
            "screw_diameter": joint.screw.diameter,
            "pilot_diameter": joint.screw.pilot,
            "resin_filling": "yes" if joint.screw.hole == "filled" else "no",
            "hole_positions": " ".join(f"{position:g}" for position in positions),
        }
        schedule.append(
            {"panel": row.panel.name, "edge": joint.name, "length": joint.length}
            | {"pitch": joint.pitch, "count": len(positions)}
            | (holes if positions else dict.fromkeys(holes))
        )
    return schedule


def hole_list(rows: Sequence[HoleRow]) -> list[Row]:
    """A row for each hole, in the body's axes."""
    return [
        {"panel": row.panel.name, "edge": row.joint.name, "position": round(position, 1)}
        | dict(zip("xyz", point.round(1).tolist(), strict=True))
        | {"pilot_diameter": row.joint.screw.pilot}
        for row in rows
        for position, point in zip(row.joint.screw_positions, row.points, strict=True)
    ]

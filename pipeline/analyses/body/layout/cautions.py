"""What is valid in a body config, but may not be what its author meant."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from pipeline.analyses.body.layout.lattice import Lattice
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.schema import BodyConfig
from pipeline.errors import listed

_SMALLEST_BODY = 50.0  # mm


def joint_warnings(panels: Sequence[Panel]) -> list[str]:
    warnings, outside = [], defaultdict(list)
    for panel in panels:
        for joint in panel.joints:
            warnings += joint.screw.size_warnings() if joint.pitch else []
            if joint.pitch and joint.width < 2 * joint.screw.margin:
                outside["bond too narrow for its screws' edge distance"].append(
                    f"{panel.name} {joint.name}"
                )
            if joint.pitch and joint.screw.hole == "plain":
                warnings.append(
                    "Only the endurance load of plain holes was measured. Lives other than 1e7 "
                    "cycles take the slope of filled holes."
                )
            extremes = (min(joint.gaps), max(joint.gaps))
            faults = [
                text for gap in extremes for text in joint.screw.outside_range(gap, joint.pitch)
            ]
            for fault in dict.fromkeys(faults):
                outside[fault].append(f"{panel.name} {joint.name}")
    warnings += [f"There is a {fault}: {listed(edges)}." for fault, edges in outside.items()]
    return list(dict.fromkeys(warnings))


def omissions(config: BodyConfig, lattice: Lattice) -> Iterator[str]:
    """What the config describes but never uses."""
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
    if np.ptp(lattice.stations, axis=0).max() < _SMALLEST_BODY:
        yield f"The whole body is under {_SMALLEST_BODY:g} mm long. Is it in metres?"

"""Where a solution of two bonded plates leaves the model's range."""

import math
from itertools import product

import numpy as np

from pipeline.analyses.bonded_plates.layout.meshing import Sizes
from pipeline.analyses.bonded_plates.models.boundary import on_edge
from pipeline.analyses.bonded_plates.models.model import Solution
from pipeline.analyses.bonded_plates.schema import LAYERS
from pipeline.arrays import Floats


def solution_warnings(solution: Solution, fields: dict[str, Floats]) -> list[str]:
    joint, config, warnings = solution.joint, solution.joint.config, []
    nodes = solution.space.nodes
    thickness = sum(joint.extent(layer, nodes)[1] for layer in range(2))
    if (deflection := np.abs(fields["deflection"]).max()) > np.min(thickness) / 2:
        warnings.append(
            f"The deflection of {deflection:.3g} mm is more than half the plates' thickness. "
            "The model is linear, and leaves out the membrane forces that this would cause."
        )
    corners = [
        corner
        for corner in product((0, config.size[0]), (0, config.size[1]))
        if any(len(on_edge(config, one.edge, np.array([corner]))) for one in config.supports)
    ]
    for name in LAYERS:
        peaks = nodes[[fields[f"{name}_{array}"].argmax() for array in ("von_mises", "strain")]]
        if any(math.dist(*pair) <= Sizes.of(joint).edge for pair in product(peaks, corners)):
            warnings.append(
                f"The {name} layer is worst at the end of a supported edge, where the stress can "
                "be singular: its peak may grow as the mesh is refined."
            )
    if config.screws and config.screws.pitch and max(config.screws.pitch) > joint.decay_length:
        warnings.append(
            f"The screws' pitch is more than the {joint.decay_length:.3g} mm over which the shear "
            "decays, so spreading them overstates their relief of the bond. Give screws.positions."
        )
    return warnings

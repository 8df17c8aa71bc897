"""E_eq and k2 from the detailed panel model."""

from dataclasses import replace

import numpy as np

from pipeline.analyses.cache import Arrays, cached_arrays
from pipeline.analyses.panel.construction import Construction, Tube
from pipeline.analyses.panel.equivalence import Equivalence, from_joint_forces


def detailed_equivalence(construction: Construction, tube: Tube, size: float) -> Equivalence:
    """From the cache, where the same panel has been solved before."""
    nameless = tuple(
        replace(joint, name="", screw_name=None, adhesive="") for joint in construction.joints
    )
    inputs = replace(construction, joints=nameless), tube, size

    def solve() -> Arrays:
        from pipeline.analyses.panel.detailed.racking import rack_in_detail

        panel = rack_in_detail(*inputs)
        found = from_joint_forces(panel.stiffness, panel.forces)
        return {"numbers": np.array([found.stiffness, *found.central, *found.peak])}

    sources = ("analyses/panel", "fem", "joints")
    stiffness, *ratios = cached_arrays(sources, repr(inputs), solve)["numbers"].tolist()
    return Equivalence(stiffness, tuple(ratios[:4]), tuple(ratios[4:]))

"""The shear on the two loaded ends, against one-dimensional theory."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.bonded_plates.layout.joint import Joint
from pipeline.analyses.bonded_plates.models.boundary import on_edge
from pipeline.analyses.bonded_plates.models.strip import solve_strip
from pipeline.analyses.bonded_plates.schema import Edge
from pipeline.arrays import Floats

# Below this share of the peak, one-dimensional theory says nothing that a ratio could use.
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True, eq=False)
class EndProfile:
    """Along rising `y`. NaN where there is no bond, or no one-dimensional value."""

    edge: Edge
    y: Floats
    shear: Floats
    one_dimensional: Floats

    @property
    def ratio(self) -> Floats:
        return self.shear / self.one_dimensional

    @property
    def summary(self) -> dict[str, float]:
        return {
            "one_dimensional_shear": np.interp(self.y[-1] / 2, self.y, self.one_dimensional),
            "middle_ratio": np.interp(self.y[-1] / 2, self.y, self.ratio),
            "corner_ratio": np.fmax(self.ratio[0], self.ratio[-1]),
            "greatest_ratio": np.fmax.reduce(self.ratio),
        }


def end_profile(joint: Joint, edge: Edge, nodes: Floats, shear: Floats) -> EndProfile:
    chosen = on_edge(joint.config, edge, nodes)
    chosen = chosen[np.argsort(nodes[chosen, 1])]
    y, x = nodes[chosen, 1], np.array([joint.config.size[0] * (edge == "right")])
    strips = [solve_strip(joint, at) for at in (y if any(one.y for one in joint.maps) else y[:1])]
    theory = np.abs([strip.shear(x)[0] if strip else np.nan for strip in strips]) + 0 * y
    theory[theory <= _NEGLIGIBLE * np.nanmax(shear)] = np.nan
    return EndProfile(edge, y, shear[chosen], theory)

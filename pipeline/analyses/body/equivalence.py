"""E_eq and k2 of each of a body's panels, from the membrane model with that panel's own edges."""

from dataclasses import dataclass
from functools import lru_cache

from pipeline.analyses.body.panels import EdgeJoint, Panel
from pipeline.analyses.panel.membrane import Sheet, shared_sheet


@dataclass(frozen=True)
class EquivalentSkin:
    """For each edge, `k2` and `peak` are its central and its largest force over the skin's F0."""

    modulus: float
    k2: tuple[float, ...]
    peak: tuple[float, ...]


def equivalent_skin(panel: Panel, skin_thickness: float) -> EquivalentSkin:
    sandwich = panel.sandwich
    sheet = Sheet(
        panel.rectangle.size, sandwich.young, sandwich.poisson, 2 * sandwich.faces.thickness
    )
    return _racked(shared_sheet(sheet), panel.joints, skin_thickness)


@lru_cache(maxsize=4096)
def _racked(sheet: Sheet, joints: tuple[EdgeJoint, ...], skin_thickness: float) -> EquivalentSkin:
    racking = sheet.rack(
        [joint.stiffness_at(at) for joint, at in zip(joints, sheet.edge_positions, strict=True)]
    )
    pairs = list(zip(joints, racking.edges, strict=True))
    central = [flow.central(joint.window) for joint, flow in pairs]
    is_long = [joint.length == max(sheet.size) for joint in joints]
    # A short edge's own centre is its least loaded place, so it takes the panel's k2 if larger.
    panel_k2 = max(k2 for k2, long in zip(central, is_long, strict=True) if long)
    return EquivalentSkin(
        racking.equivalent_modulus(sheet.poisson, skin_thickness),
        tuple(k2 if long else max(k2, panel_k2) for k2, long in zip(central, is_long, strict=True)),
        tuple(flow.peak(joint.window) for joint, flow in pairs),
    )

"""E_eq and k2 of each of a body's panels, with that panel's own edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from pipeline.analyses.body.layout.equivalence_table import equivalence_table
from pipeline.analyses.body.layout.needs import racking_tube
from pipeline.analyses.body.layout.panels import EdgeJoint, Panel, construction_of
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.panel.detailed.equivalence import detailed_equivalence
from pipeline.analyses.panel.equivalence import (
    Equivalence,
    membrane_equivalence,
)
from pipeline.analyses.panel.membrane import Sheet
from pipeline.progress import report_progress


@dataclass(frozen=True)
class EquivalentSkin:
    """For each edge, `k2` and `peak` are its central and its largest force over the skin's F0."""

    modulus: float
    k2: tuple[float, ...]
    peak: tuple[float, ...]


def equivalent_skins(config: BodyConfig, panels: Sequence[Panel]) -> list[EquivalentSkin]:
    """From the source that the config names."""
    source, thickness = config.equivalence, config.skin_thickness
    if source.model == "membrane":
        skins = [equivalent_skin(panel, thickness) for panel in panels]
    else:
        skins = _detailed_skins(config, panels)
    if source.table is None:
        return skins
    table = equivalence_table(source.table)
    return [
        EquivalentSkin(
            table.modulus(panel, thickness) or skin.modulus,
            k2 := table.k2(panel) or skin.k2,
            tuple(map(max, skin.peak, k2)),
        )
        for panel, skin in zip(panels, skins, strict=True)
    ]


def equivalent_skin(panel: Panel, skin_thickness: float) -> EquivalentSkin:
    """From the membrane model."""
    sandwich = panel.sandwich
    sheet = Sheet(
        panel.rectangle.size, sandwich.young, sandwich.poisson, 2 * sandwich.faces.thickness
    )
    return _racked(sheet, panel.joints, skin_thickness)


@lru_cache(maxsize=4096)
def _racked(sheet: Sheet, joints: tuple[EdgeJoint, ...], skin_thickness: float) -> EquivalentSkin:
    return _skin(membrane_equivalence(sheet, joints), joints, sheet.poisson, skin_thickness)


def _detailed_skins(config: BodyConfig, panels: Sequence[Panel]) -> list[EquivalentSkin]:
    keys = [(construction_of(config, panel), racking_tube(config, panel)) for panel in panels]
    distinct, skins = dict.fromkeys(keys), {}
    for done, (construction, tube) in enumerate(distinct):
        report_progress("Detailed panels", done, len(distinct))
        size = config.equivalence.element_size(construction.size)
        found = detailed_equivalence(construction, tube, size)
        skins[construction, tube] = _skin(
            found, construction.joints, construction.poisson, config.skin_thickness
        )
    report_progress("Detailed panels", len(distinct), len(distinct))
    return [skins[key] for key in keys]


def _skin(
    found: Equivalence, joints: Sequence[EdgeJoint], poisson: float, skin_thickness: float
) -> EquivalentSkin:
    longest = max(joint.length for joint in joints)
    pairs = [(k2, joint.length == longest) for k2, joint in zip(found.central, joints, strict=True)]
    # A short edge's own centre is its least loaded place, so it takes the panel's k2 if larger.
    panel_k2 = max(k2 for k2, is_long in pairs if is_long)
    return EquivalentSkin(
        found.modulus(poisson, skin_thickness),
        tuple(k2 if is_long else max(k2, panel_k2) for k2, is_long in pairs),
        found.peak,
    )

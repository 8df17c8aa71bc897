"""E_eq and k2 of each of a body's panels, with that panel's own joints."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pipeline.analyses.body.layout.equivalence_table import equivalence_table
from pipeline.analyses.body.layout.needs import racking_tube
from pipeline.analyses.body.layout.panels.panel import Panel, construction_of
from pipeline.analyses.body.models.laminates import shell_section
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.method.racking import Outline
from pipeline.analyses.body.models.skins import Skin
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.panel.detailed.equivalence import detailed_equivalence
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.panel.equivalence import Equivalence, membrane_equivalence
from pipeline.analyses.panel.membrane import Sheet
from pipeline.progress import report_progress


@dataclass(frozen=True)
class EquivalentSkin:
    """For each line, `k2` and `peak` are its central and its largest force over the skin's F0."""

    modulus: float
    k2: tuple[float, ...]
    peak: tuple[float, ...]


class Equivalents:
    """From the source that the config names. Equal panels with equal joints are racked once."""

    def __init__(self, model: BodyModel) -> None:
        self._model, self._config = model, model.config
        source = self._config.equivalence
        self._table = source.table and equivalence_table(source.table)
        known: dict[object, Sheet | Outline] = {}
        self._membranes = []
        for panel, skin in zip(model.layout.panels, model.skins, strict=True):
            key = panel.layup, panel.outward, skin.key(skin.flat)
            if key not in known:
                known[key] = self._membrane(panel, skin)
            self._membranes.append(known[key])
        self._racked = lru_cache(maxsize=4096)(self._rack)

    def _membrane(self, panel: Panel, skin: Skin) -> Sheet | Outline:
        layup = panel.layup
        if panel.is_plain_rectangle and layup.isotropic_faces:
            thickness = sum(each.thickness for each in layup.faces)
            return Sheet(panel.shape.size, *layup.isotropic_faces, thickness)
        # Plies' angles are seen from outside, and the flat mesh from the surface's normal.
        seen = np.diag([1.0, 1.0, panel.outward])
        rigidity = seen @ shell_section(replace(layup, core=None)).abd[:3, :3] @ seen
        return Outline(skin, rigidity, self._model.skin_section(panel, 1.0).abd[:3, :3])

    def _rack(self, membrane: Sheet | Outline, joints: tuple[EdgeJoint, ...]) -> EquivalentSkin:
        if isinstance(membrane, Outline):
            return _skin(*membrane.rack(joints), joints)
        found = membrane_equivalence(membrane, joints)
        return _from(found, joints, membrane.poisson, self._config.skin_thickness)

    def of(self, panels: Sequence[Panel]) -> list[EquivalentSkin]:
        """`panels` are the model's, or the same with other joints."""
        if self._config.equivalence.model == "membrane":
            pairs = zip(self._membranes, panels, strict=True)
            skins = [self._racked(membrane, panel.joints) for membrane, panel in pairs]
        else:
            skins = _detailed_skins(self._config, panels)
        if not (table := self._table):
            return skins
        return [
            EquivalentSkin(
                table.modulus(panel, self._config.skin_thickness) or skin.modulus,
                k2 := table.k2(panel) or skin.k2,
                tuple(map(max, skin.peak, k2)),
            )
            for panel, skin in zip(panels, skins, strict=True)
        ]


def _detailed_skins(config: BodyConfig, panels: Sequence[Panel]) -> list[EquivalentSkin]:
    use = "the detailed model"
    keys = [(construction_of(config, panel, use), racking_tube(config, panel)) for panel in panels]
    distinct, skins = dict.fromkeys(keys), {}
    for done, (construction, tube) in enumerate(distinct):
        report_progress("Detailed panels", done, len(distinct))
        size = config.equivalence.element_size(construction.size)
        found = detailed_equivalence(construction, tube, size)
        skins[construction, tube] = _from(
            found, construction.joints, construction.poisson, config.skin_thickness
        )
    report_progress("Detailed panels", len(distinct), len(distinct))
    return [skins[key] for key in keys]


def _from(
    found: Equivalence, joints: Sequence[EdgeJoint], poisson: float, skin_thickness: float
) -> EquivalentSkin:
    return _skin(found.modulus(poisson, skin_thickness), found.central, found.peak, joints)


def _skin(
    modulus: float,
    central: Sequence[float | None],
    peak: Sequence[float],
    joints: Sequence[EdgeJoint],
) -> EquivalentSkin:
    own = [(joint.length, k2) for joint, k2 in zip(joints, central, strict=True) if k2 is not None]
    longest, panel_k2 = max(own, default=(0.0, 1.0))
    # A short edge's own centre is its least loaded place, so it takes the panel's k2 if larger.
    k2 = [
        value if value is not None and joint.length == longest else max(value or 0.0, panel_k2)
        for value, joint in zip(central, joints, strict=True)
    ]
    return EquivalentSkin(modulus, tuple(k2), tuple(peak))

"""The checks, without solving, of what the models beyond the method's own need."""

from collections.abc import Iterator, Sequence

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.equivalence_table import equivalence_table
from pipeline.analyses.body.layout.panels.panel import Panel, construction_of
from pipeline.analyses.body.layout.submodels import review_submodel
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.models import ExplicitSettings
from pipeline.analyses.panel.construction import Tube
from pipeline.errors import ProblemCollector, listed
from pipeline.inputs.screws import Screw


def review_models(layout: Layout) -> list[str]:
    config, problems, warnings = layout.config, ProblemCollector(), []
    source = config.equivalence
    for panel in layout.panels:
        with problems:
            if config.model != "equivalent" and (core := panel.layup.core):
                given = core.material
                if not given.orthotropic and None in (given.young, given.shear):
                    core.use.isotropic()
            if source.model == "detailed":
                size, key = source.element_size(panel.shape.size), ("equivalence", "mesh_size")
                width = racking_tube(config, panel).width
                construction_of(config, panel, "the detailed model").check_room(
                    width, size, panel.key, key
                )
    if source.table:
        with problems:
            warnings += equivalence_table(source.table).review(layout.panels)
    for name in config.submodels:
        with problems:
            warnings += review_submodel(layout, name)
    problems.raise_any()
    if (
        config.model == "equivalent"
        and not config.submodels
        and config.explicit != ExplicitSettings()
    ):
        warnings.append("The equivalent model does not use: explicit.")
    return [*warnings, *_lost_bond_warnings(layout.panels)]


def _lost_bond_warnings(panels: Sequence[Panel]) -> Iterator[str]:
    lost = [
        (f"{panel.name} {joint.name}", joint)
        for panel in panels
        for joint in panel.joints
        if not joint.is_bonded
    ]
    if loose := [place for place, joint in lost if not joint.pitch]:
        yield f"With no bond and no screws, nothing is carried on: {listed(loose)}."
    tested = Screw().static_strength
    if alone := [place for place, j in lost if j.pitch and j.screw.static_strength == tested]:
        yield (
            "The default screw's strength and life were tested with the bond intact, and may be "
            f"lower without it. Give a screw with laws of its own for: {listed(alone)}."
        )


def racking_tube(config: BodyConfig, panel: Panel) -> Tube:
    widest = max(joint.width for joint in panel.joints)
    return Tube.of(config.materials, config.equivalence.frame, widest, ("equivalence", "frame"))

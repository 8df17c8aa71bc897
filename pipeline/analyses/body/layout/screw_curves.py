"""Room for screws that follow their curves: one more basic load for each static case.

That load has no forces. The explicit model puts there what the screws shed in the case, so that
every check, table and picture of the case combines it like any other load.
"""

from dataclasses import replace

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.loading import Spread
from pipeline.analyses.body.schema.loads import LoadEntry
from pipeline.errors import InputError

_KEY = ("explicit", "screw_law")


def shed_load(case: str) -> str:
    return f"shed by the screws in '{case}'"


def review_screw_curves(layout: Layout) -> list[str]:
    config = layout.config
    if config.explicit.screw_law == "linear":
        return []
    if config.model == "equivalent":
        raise InputError.at(_KEY, "'curve' needs the model with every screw", "Use 'model: both'.")
    if config.submodels:
        message = "'curve' cannot go with submodels, whose screws are linear"
        raise InputError.at(_KEY, message, "Solve the two in separate runs.")
    if not any(screw.curve_sources for screw in (config.screw, *config.screws.values())):
        remedy = "Give a screw its 'curve', or include the laws that 'bondline screw-laws' writes."
        raise InputError.at(_KEY, "is 'curve', but no screw has one", remedy)
    screws = [joint.screw for panel in layout.panels for joint in panel.joints if joint.pitch]
    warnings = []
    if not all(screw.curve_sources for screw in screws):
        warnings.append("Screws that have no curve stay linear, and are checked by their force.")
    if all(case.mode != "static" for case in config.cases.values()):
        warnings.append("Screws follow their curves in static cases only, and there is none.")
    return warnings


def with_shed_loads(layout: Layout) -> Layout:
    config = layout.config
    if config.explicit.screw_law == "linear":
        return layout
    loads, cases, spreads = dict(config.loads), dict(config.cases), dict(layout.spreads)
    for name, case in config.cases.items():
        if case.mode == "static":
            own = shed_load(name)
            loads[own], spreads[own] = LoadEntry.model_construct(), Spread([], [], {}, [])
            cases[name] = case.model_copy(update={"loads": case.loads | {own: 1.0}})
    wider = config.model_copy(update={"loads": loads, "cases": cases})
    return replace(layout, config=wider, spreads=spreads)

"""The main job: a body, from its layout to its verdict."""

from pipeline.analyses.body.checks.table import Verdict
from pipeline.analyses.body.findings import tables
from pipeline.analyses.body.findings.explicit import add_explicit_findings
from pipeline.analyses.body.findings.fields import add_case_fields
from pipeline.analyses.body.findings.figures import body_figures
from pipeline.analyses.body.findings.junctions import add_junctions
from pipeline.analyses.body.findings.lines import line_results
from pipeline.analyses.body.findings.panels import add_panels
from pipeline.analyses.body.findings.screw_breaks import add_screw_breaks
from pipeline.analyses.body.findings.stability import add_buckling, add_frequencies
from pipeline.analyses.body.findings.workings import balance, workings
from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.reanalysis import Reanalysis
from pipeline.results import Highlight, Result


def solve(layout: Layout) -> Result:
    verdict = Reanalysis(layout, thorough=True).judge(layout.panels)
    body, lines = verdict.governing[1], line_results(verdict)
    result = Result(
        _values(verdict),
        checks=list(verdict.checks),
        not_checked=verdict.not_checked,
        highlights=[tables.worst_joints(body.cases, lines)],
        key_quantities=tables.key_quantities(body, lines),
        tables=tables.tables(verdict, lines),
        solver=body.response.solver,
        workings=workings(verdict),
        evidence=[balance(body)],
    )
    result.values["joints"] = result.tables["joints"]
    add_case_fields(result, body, lines)
    result.figures[:0] = body_figures(result, body.cases, lines)
    if body.jointed:
        add_panels(result, verdict)
        add_screw_breaks(result, verdict)
        add_explicit_findings(result, body, lines)
    else:
        result.warnings += tables.corner_warnings(lines)
    add_junctions(result, verdict)
    if layout.spectra:
        result.values["life"] = tables.life_values(verdict)
        result.highlights.append(tables.life_table(result.values["life"]))
    if (centre := result.values["mass"]["centre"]) is not None:
        row = {
            f"centre {axis}, mm": round(value) for axis, value in zip("xyz", centre, strict=True)
        }
        result.highlights.append(
            Highlight("Mass", [{"total, kg": result.values["mass"]["total"]} | row])
        )
    if body.config.analysis.frequencies:
        add_frequencies(result, body)
    for case in body.cases:
        if case.name in body.frame_buckling:
            add_buckling(result, verdict, case)
    for name in body.config.submodels:
        from pipeline.analyses.body.findings.submodel import add_submodel

        add_submodel(result, body, lines, name)
    return result


def _values(verdict: Verdict) -> dict[str, object]:
    body = verdict.governing[1]
    model, response = body.model, body.response
    values = {
        "model": body.config.model,
        "equilibrium_error": response.balance[1],
        "residual": response.residual,
        "mesh": {
            "size": model.layout.mesh_size,
            "beams": len(model.frame.cells),
            "shells": sum(len(skin.cells) for skin in model.skins),
            "unknowns": body.deciding.body.unknowns,
        },
        "mass": tables.mass_values(body),
        "masses": {name: mass.total for name, mass in model.masses.items()},
        "screw_count": sum(len(j.screw_positions) for panel in body.panels for j in panel.joints),
        "cases": tables.case_values(body),
    }
    return values | ({"unmeasured_edges": model.layout.unmeasured} if body.config.survey else {})

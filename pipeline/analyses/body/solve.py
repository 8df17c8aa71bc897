"""The main job: a body, from its config to its verdict."""

from pipeline.analyses.body.checks.explicit import solve_with_joints
from pipeline.analyses.body.checks.solved import SolvedBody, solve_with_skins
from pipeline.analyses.body.findings import tables as findings
from pipeline.analyses.body.findings.explicit import add_explicit_findings
from pipeline.analyses.body.findings.fields import body_figures, case_fields
from pipeline.analyses.body.findings.presentation import add_presentation
from pipeline.analyses.body.findings.stability import add_buckling, add_frequencies
from pipeline.analyses.body.layout.body import Layout
from pipeline.results import Result


def solve(layout: Layout) -> Result:
    config = layout.config
    body = method = solve_with_skins(layout)
    if config.model == "explicit":
        body, loads = solve_with_joints(method)
        result = body_result(body)
        add_explicit_findings(result, body, method, loads)
    else:
        result = body_result(body)
        result.warnings += findings.corner_warnings(body.assessment)
    add_presentation(result, body)
    for name in config.submodels:
        from pipeline.analyses.body.findings.submodel import add_submodel

        add_submodel(result, body, name)
    return result


def body_result(body: SolvedBody) -> Result:
    model, system, solution, assessment = body.model, body.system, body.solution, body.assessment
    layout, config, shells = model.layout, model.layout.config, body.shells
    tables = findings.tables(model, assessment)
    values = {
        "model": config.model,
        "equilibrium_error": solution.equilibrium_error,
        "residual": solution.residual,
        "mesh": {
            "size": layout.mesh_size,
            "beams": len(model.frame.cells),
            "shells": sum(len(block.cells) for block in shells),
            "unknowns": len(system.reduction.free),
        },
        "masses": {name: mass.total for name, mass in model.masses.items()},
        "screw_count": sum(len(j.screw_positions) for panel in layout.panels for j in panel.joints),
        "cases": findings.case_values(assessment, solution.reactions),
        "joints": tables["joints"],
    }
    if config.survey:
        values["unmeasured_edges"] = layout.unmeasured
    result = Result(
        values,
        checks=assessment.checks,
        highlights=[findings.worst_joints(assessment)],
        key_quantities=findings.key_quantities(assessment),
        tables=tables,
        fields=case_fields(model, shells, body.response, assessment),
        figures=body_figures(assessment),
        solver=system.factor.name,
    )
    if layout.spectra:
        values["life"] = assessment.damage.life(config.limits)
        result.highlights.append(findings.life_table(assessment.damage.life(config.limits)))
    if config.analysis.frequencies:
        add_frequencies(result, model, system.structure)
    for case in assessment.cases:
        if config.analysis.buckling and not case.is_fatigue:
            add_buckling(result, model, system, case)
    return result

"""The main job: a body with equivalent skins, from its config to its verdict."""

from pipeline.analyses.body import findings
from pipeline.analyses.body.assessment import assess
from pipeline.analyses.body.equivalence import equivalent_skin
from pipeline.analyses.body.fields import body_figures, case_fields
from pipeline.analyses.body.layout import lay_out
from pipeline.analyses.body.model import build_model
from pipeline.analyses.body.response import recover
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.stability import add_buckling, add_frequencies
from pipeline.fem.elements.shell import Shells
from pipeline.fem.static import LinearStatic
from pipeline.results import Result


def solve(config: BodyConfig) -> Result:
    layout = lay_out(config)
    model = build_model(layout)
    equivalents = [equivalent_skin(panel, config.skin_thickness) for panel in layout.panels]
    structure = model.structure([skin.modulus for skin in equivalents])
    system = LinearStatic(structure)
    solution = system.solve(model.loads.nodal)
    vectors = structure.dofs.from_nodes(solution.displacements)
    internal_forces = structure.dofs.to_nodes((system.matrix @ vectors.T).T)
    response = recover(model, solution.displacements, internal_forces)
    assessment = assess(model, layout.panels, equivalents, response)

    tables = findings.tables(model, assessment)
    shells = [block for block in structure.blocks if isinstance(block, Shells)]
    values = {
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
        warnings=list(findings.corner_warnings(assessment)),
        highlights=[findings.worst_joints(assessment)],
        key_quantities=findings.key_quantities(assessment),
        tables=tables,
        fields=case_fields(model, shells, response, assessment),
        figures=body_figures(assessment),
        solver=system.factor.name,
    )
    if layout.spectra:
        values["life"] = assessment.damage.life(config.limits)
        result.highlights.append(findings.life_table(assessment.damage.life(config.limits)))
    if config.analysis.frequencies:
        add_frequencies(result, model, structure)
    for case in assessment.cases:
        if config.analysis.buckling and not case.is_fatigue:
            add_buckling(result, model, system, case)
    return result

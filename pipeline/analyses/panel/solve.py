"""C_l, E_eq and k2 of one panel."""

import numpy as np

from pipeline.analyses.failure_modes import not_checked
from pipeline.analyses.panel.equivalence import from_racking, rack_sheet
from pipeline.analyses.panel.failure_modes import failure_modes
from pipeline.analyses.panel.findings import SHOWN_EDGES, panel_result
from pipeline.analyses.panel.membrane import Racking, Sheet
from pipeline.analyses.panel.schema import PanelConfig
from pipeline.figures import Chart, Curve, Plot
from pipeline.results import Result


def solve(config: PanelConfig) -> Result:
    if config.model == "detailed":
        from pipeline.analyses.panel.detailed.solve import solve_detailed

        result = solve_detailed(config)
    else:
        result = _solve_membrane(config)
    result.not_checked = not_checked(failure_modes(config), result.checks)
    return result


def _solve_membrane(config: PanelConfig) -> Result:
    joints = config.edge_joints()
    racking = rack_sheet(membrane_sheet(config), joints)
    result = panel_result(config, from_racking(racking, joints))
    result.tables = {"edge_flows": _flow_rows(racking)}
    result.figures = [_flow_chart(racking)]
    result.solver = "cholesky"
    return result


def membrane_sheet(config: PanelConfig) -> Sheet:
    thickness = 2 * config.faces.thickness
    return Sheet(config.sides, *config.face_elasticity(), thickness, config.mesh.divisions)


def _flow_rows(racking: Racking) -> list[dict[str, object]]:
    return [
        {"edge": name, "x": x, "along": along, "across": across}
        for name, index in SHOWN_EDGES.items()
        for edge in [racking.edges[index]]
        for x, along, across in zip(edge.positions, edge.along, edge.across, strict=True)
    ]


def _flow_chart(racking: Racking) -> Chart:
    plots = []
    for name, index in SHOWN_EDGES.items():
        edge = racking.edges[index]
        curves = [
            Curve("along the edge", edge.positions, edge.along),
            Curve("across the edge", edge.positions, edge.across),
            Curve("resultant", edge.positions, np.hypot(edge.along, edge.across), "dashed"),
        ]
        plots.append(Plot(f"{name} edge", "x, mm", "force per length / mean shear flow", curves))
    return Chart("edge_flows", "The joint's load in a racked panel", plots)

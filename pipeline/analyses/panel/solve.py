"""C_l, E_eq and k2 of one panel."""

import numpy as np

from pipeline.analyses.panel.membrane import Racking, Sheet
from pipeline.analyses.panel.schema import PanelConfig
from pipeline.figures import Chart, Curve, Plot
from pipeline.joints.screw import StiffnessLaw, line_stiffness
from pipeline.results import Highlight, Result

_SHOWN_EDGES = {"long": 1, "short": 3}


def solve(config: PanelConfig) -> Result:
    joint = config.joint
    young, poisson = config.face_elasticity()
    screw_stiffness = StiffnessLaw(**dict(config.screw.stiffness)).at(joint.gap)
    stiffness = line_stiffness(
        screw_stiffness, joint.pitch, joint.width, config.adhesive_modulus(), joint.gap
    )
    size = (max(config.size), min(config.size))
    sheet = Sheet(size, young, poisson, 2 * config.faces.thickness, config.mesh.divisions)
    racking = sheet.rack([stiffness] * 4)

    window = joint.pitch or min(joint.width, size[1])
    long, short = (racking.edges[index] for index in _SHOWN_EDGES.values())
    values = {
        "line_stiffness": stiffness,
        "equivalent_modulus": racking.equivalent_modulus(poisson, config.skin_thickness),
        "k2": long.central(window),
        "k2_short_edge": short.central(window),
        "peak_ratio": max(long.peak(window), short.peak(window)) / long.central(window),
        "aspect_ratio": size[0] / size[1],
        "screw_stiffness": screw_stiffness if joint.pitch else None,
        "racking_stiffness": racking.stiffness,
        "skin_thickness": config.skin_thickness,
    }
    warnings = []
    if joint.pitch and values["peak_ratio"] > 1.02:
        warnings.append(
            f"The most loaded screw carries {values['peak_ratio']:.2f} times the force of the "
            "central one, which the method takes for the worst."
        )
    summary = {
        "C_l, N/mm²": stiffness,
        "E_eq, MPa": values["equivalent_modulus"],
        "k2": values["k2"],
        "k2, short edge": values["k2_short_edge"],
        "most loaded / central": values["peak_ratio"],
    }
    return Result(
        values,
        warnings=warnings,
        highlights=[Highlight("Panel", [summary])],
        key_quantities={name: values[name] for name in ("equivalent_modulus", "k2")},
        tables={"edge_flows": _flow_rows(racking)},
        figures=[_flow_chart(racking)],
        solver="cholesky",
    )


def _flow_rows(racking: Racking) -> list[dict[str, object]]:
    return [
        {"edge": name, "x": x, "along": along, "across": across}
        for name, index in _SHOWN_EDGES.items()
        for edge in [racking.edges[index]]
        for x, along, across in zip(edge.positions, edge.along, edge.across, strict=True)
    ]


def _flow_chart(racking: Racking) -> Chart:
    plots = []
    for name, index in _SHOWN_EDGES.items():
        edge = racking.edges[index]
        curves = [
            Curve("along the edge", edge.positions, edge.along),
            Curve("across the edge", edge.positions, edge.across),
            Curve("resultant", edge.positions, np.hypot(edge.along, edge.across), "dashed"),
        ]
        plots.append(Plot(f"{name} edge", "x, mm", "force per length / mean shear flow", curves))
    return Chart("edge_flows", "The joint's load in a racked panel", plots)

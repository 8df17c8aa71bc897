"""The part of a panel's result that both models share."""

from typing import Any

from pipeline.analyses.panel.equivalence import Equivalence
from pipeline.analyses.panel.schema import PanelConfig
from pipeline.results import Highlight, Result

# The edges that stand for the long and the short ones.
SHOWN_EDGES = {"long": 1, "short": 3}


def panel_result(config: PanelConfig, found: Equivalence) -> Result:
    joint, long, short = config.edge_joints()[0], *SHOWN_EDGES.values()
    values: dict[str, Any] = {
        "line_stiffness": float(joint.stiffness_at(0.0)),
        "equivalent_modulus": found.modulus(config.face_elasticity()[1], config.skin_thickness),
        "k2": found.central[long],
        "k2_short_edge": found.central[short],
        "peak_ratio": max(found.peak) / found.central[long],
        "aspect_ratio": max(config.size) / min(config.size),
        "screw_stiffness": float(joint.screw_stiffness_at(0.0)) if joint.pitch else None,
        "racking_stiffness": found.stiffness,
        "skin_thickness": config.skin_thickness,
    }
    warnings = []
    if joint.pitch and values["peak_ratio"] > 1.02:
        warnings.append(
            f"The most loaded screw carries {values['peak_ratio']:.2f} times the force of the "
            "central one, which the method takes for the worst."
        )
    summary = {
        "C_l, N/mm²": values["line_stiffness"],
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
    )

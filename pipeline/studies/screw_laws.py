"""One fastener through the solid lap joint at several gaps, and its laws for a body."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.analyses.job import Job, prepare
from pipeline.analyses.lap_joint.prediction import predicted_strengths
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.errors import InputError, SolveError
from pipeline.figures import Chart, Curve, Plot
from pipeline.inputs.screws import ScrewStiffness
from pipeline.joints.predicted.stiffness import cubic_through
from pipeline.joints.screw import StiffnessLaw
from pipeline.results import Highlight, NotChecked, Result, Row
from pipeline.studies.running.cases import CaseRunner, Workers

# Of the computed peak: the least of test over prediction, about 0.7, over a partial factor of 1.25.
DESIGN_SHARE = 0.55
_MISFIT = 0.1
_SIZES = {"type", "diameter", "bore", "hole"}


def bare_joint(job: Job, gap: float) -> Job:
    """The solid model with no bond, pulled to failure."""
    changes: dict[str, Any] = {
        "model": "solid",
        "adhesive": None,
        "gap": gap,
        "measured": [],
        "assumptions": [],
    }
    changes |= {"load.force": None, "load.displacement": None, "fasteners.preload": 0}
    document = job.document
    for key, value in changes.items():
        document = document.with_value(key, value)
    return prepare(document)


def pull_at(job: Job, gap: float) -> dict[str, Any]:
    result = bare_joint(job, gap).solve()
    if result.values["ultimate_load"] is None:
        raise SolveError(" ".join(result.warnings))
    return {
        "curve": [(row["displacement"], row["force"]) for row in result.tables["screw_curve"]],
        "stiffness": result.values["screw_stiffness"],
        "failure": result.values["failure"],
        "warnings": result.warnings,
    }


def study_screw_laws(
    job: Job, gaps: Sequence[float], name: str, workers: Workers, journal: Path | None = None
) -> tuple[Result, dict[str, Any]]:
    """The result, and the keys of the file to include."""
    config = _checked(job, gaps)
    with CaseRunner(pull_at, job, workers=workers, journal=journal) as runner:
        outcomes = runner.run(gaps, "Pulling the fastener")
    for gap, outcome in zip(gaps, outcomes, strict=True):
        if outcome.failure is not None:
            raise SolveError(f"At a gap of {gap:g} mm there is no strength. {outcome.failure}")
    pulls = [outcome.value for outcome in outcomes]
    curves = [np.array(pull["curve"]) for pull in pulls]
    stiffnesses = np.array([pull["stiffness"] for pull in pulls])
    law = cubic_through(np.array(gaps), 1 / stiffnesses, ScrewStiffness().load)
    rows: list[Row] = [
        {"gap": gap, "screw_stiffness": pull["stiffness"], "law": law.at(gap)}
        | {"highest_force": float(curve[:, 1].max()), "failure": pull["failure"]["criterion"]}
        for gap, pull, curve in zip(gaps, pulls, curves, strict=True)
    ]
    weakest = min(range(len(gaps)), key=lambda index: rows[index]["highest_force"])
    design = DESIGN_SHARE * rows[weakest]["highest_force"]
    heads = "gap, mm", "stiffness, N/mm", "by the law, N/mm", "highest force, N", "fails by"
    shown = [dict(zip(heads, row.values(), strict=True)) for row in rows]
    summary = {"screw": name, "design strength, N": design, "set by the gap, mm": gaps[weakest]}
    result = Result(
        {"gaps": rows, "stiffness": vars(law), "static_strength": design},
        warnings=list(dict.fromkeys(_warnings(job, rows, pulls))),
        highlights=[Highlight("One fastener", shown), Highlight("In laws.yaml", [summary])],
        tables={"gaps": rows}
        | {
            f"curve_{number}": [{"displacement": u, "force": f} for u, f in pull["curve"]]
            for number, pull in enumerate(pulls, start=1)
        },
        figures=[_chart(gaps, curves, stiffnesses, law)],
        not_checked=[
            NotChecked(
                "fatigue", "It cannot be computed.", "Add a tested fatigue law to the screw."
            )
        ],
    )
    return result, _laws(config, name, law, gaps)


def _checked(job: Job, gaps: Sequence[float]) -> LapJoint:
    if not isinstance(job.config, LapJoint) or job.config.fasteners is None:
        remedy = "'bondline new lap_joint_one_screw' gives one to start from."
        raise InputError.at(("kind",), "must be a lap_joint with fasteners", remedy)
    if job.config.fasteners.fracture_strain is None:
        message = "needs 'fracture_strain' to be pulled to failure"
        raise InputError.at(("fasteners",), message, "Add it.")
    config = [bare_joint(job, gap) for gap in gaps][-1].config
    assert isinstance(config, LapJoint)
    return config


def _warnings(job: Job, rows: Sequence[Row], pulls: Sequence[dict[str, Any]]) -> list[str]:
    assert isinstance(job.config, LapJoint) and job.config.fasteners
    warnings = [warning for pull in pulls for warning in pull["warnings"]]
    if job.config.adhesive or job.config.fasteners.preload:
        warnings.append("The laws are the fastener's alone, with no bond and no preload.")
    if (worst := max(abs(row["law"] / row["screw_stiffness"] - 1) for row in rows)) > _MISFIT:
        warnings.append(f"The stiffness law misses a gap by {worst:.0%}. Use a narrower range.")
    if any(pull["failure"]["mode"] == "net section" for pull in pulls):
        warnings.append("An adherend tears before the fastener fails. Use a wider specimen.")
    return warnings


def _laws(config: LapJoint, name: str, law: StiffnessLaw, gaps: Sequence[float]) -> dict[str, Any]:
    """They are marked as predicted, so that a body takes no other screw's fatigue law for them."""
    grid = config.fasteners
    assert grid is not None and grid.material is not None
    upper, lower = (
        f"{one.depth:g} mm of {one.material or 'plies'}" for one in config.adherends[::-1]
    )
    screw = {"laws": "predicted", "source": f"the solid lap joint, through {upper} into {lower}"}
    screw |= grid.model_dump(include=_SIZES)
    sizes = {"core_diameter": grid.shank, "head_diameter": grid.head_width}
    laws = {"stiffness": vars(law), "gap_range": [min(gaps), max(gaps)]}
    files = [{"gap": gap, "file": f"curve_{n}.csv"} for n, gap in enumerate(gaps, start=1)]
    curve = {"curves": files, "curve_factor": DESIGN_SHARE}
    pulls = {}
    with suppress(InputError):  # The body then predicts them from its own materials.
        found = predicted_strengths(config)
        out = DESIGN_SHARE * grid.pull_out_strength if grid.pull_out_strength else found.pull_out
        pulls = {"pull_out_strength": out, "pull_through_strength": found.pull_through}
    own = f"{name} material"
    material = config.materials[grid.material].model_dump(mode="json", exclude_none=True)
    return {
        "materials": {own: material},
        "screws": {name: {**screw, **sizes, "material": own, **laws, **curve, **pulls}},
    }


def _chart(gaps: Sequence[float], curves: list[Any], stiffnesses: Any, law: StiffnessLaw) -> Chart:
    pulls = [Curve(f"{gap:g} mm gap", *curve.T) for gap, curve in zip(gaps, curves, strict=True)]
    fine = np.linspace(min(gaps), max(gaps), 50)
    fit = [Curve("computed", gaps, stiffnesses, "points"), Curve("law", fine, [*map(law.at, fine)])]
    plots = [
        Plot("force", "slip, mm", "force on one fastener, N", pulls),
        Plot("stiffness", "gap, mm", "stiffness, N/mm", fit),
    ]
    return Chart("screw_laws", "One fastener at each gap", plots)

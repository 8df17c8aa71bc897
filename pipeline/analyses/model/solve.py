"""Solving a model: statics, natural frequencies or buckling.

The nonlinear and the eigenvalue solvers are imported where they are needed, to save the time.
"""

from dataclasses import asdict, dataclass

import numpy as np

from pipeline.analyses.failure_modes import not_checked
from pipeline.analyses.model.failure_modes import failure_modes
from pipeline.analyses.model.layout.building import Model
from pipeline.analyses.model.solutions.cases import combined
from pipeline.analyses.model.solutions.statics import result_of, solve_linear, yields
from pipeline.analyses.model.solutions.yielding import unresolved_yield
from pipeline.fem.solvers.static import LinearStatic
from pipeline.results import Highlight, Result

# Of the model's size. Beyond it, a linear solution's second-order terms reach about 1 %.
_SMALL_DISPLACEMENT = 0.1


@dataclass
class _Systems:
    """Keeps the last factorisation, for the next case on the same structure."""

    few_solves: bool
    last: LinearStatic | None = None

    def of(self, model: Model) -> LinearStatic:
        if self.last is None or self.last.structure is not model.structure:
            self.last = None  # Frees its memory first.
            self.last = LinearStatic(
                model.structure, few_solves=self.few_solves, supported=model.reduction
            )
        return self.last


def solve(model: Model) -> Result:
    systems = _Systems(few_solves=not model.cases)
    if model.cases:
        result = combined({name: _solved(case, systems) for name, case in model.cases.items()})
    else:
        result = _solved(model, systems)
    result.not_checked = not_checked(failure_modes(model), result.checks)
    structure, qualities = model.structure, model.mesh.qualities
    result.values["mesh"] = {
        "nodes": int(structure.dofs.used.any(axis=1).sum()),
        "elements": sum(quality.count for quality in qualities),
        "unknowns": structure.dofs.count,
        "quality": [asdict(quality) for quality in qualities],
        "included_files": model.mesh.included_files,
    }
    rows = [
        {
            "element": quality.cell_type,
            "count": quality.count,
            "least scaled Jacobian": quality.least_scaled_jacobian,
            "largest aspect ratio": quality.largest_aspect_ratio,
            "poor": quality.poor,
        }
        for quality in qualities
    ]
    result.highlights.append(Highlight("Mesh quality", rows))
    result.warnings = [*model.warnings, *result.warnings]
    return result


def _solved(model: Model, systems: _Systems) -> Result:
    kind = model.config.analysis.type
    if kind not in ("modal", "buckling"):
        return _static(model, systems)
    from pipeline.analyses.model.solutions.modes import buckling, modal

    return modal(model) if kind == "modal" else buckling(model)


def _static(model: Model, systems: _Systems) -> Result:
    """Linear where that is exact, and otherwise along the load path."""
    analysis = model.config.analysis
    solved = None
    if not (analysis.large_displacement or analysis.path):
        solved = solve_linear(model, systems.of(model))
    if solved is None or yields(solved.state):
        from pipeline.analyses.model.solutions.load_path import along_path

        systems.last = None
        result = along_path(model)
    else:
        result = result_of(model, solved)
        checks, warnings = unresolved_yield(model, solved.state)
        result.checks += checks
        result.warnings += warnings.values()
    values, size = result.values, np.ptp(model.structure.points, axis=0).max()
    if (
        not analysis.large_displacement
        and values["largest_displacement"] > _SMALL_DISPLACEMENT * size
    ):
        result.warnings.append(
            f"The largest displacement is {values['largest_displacement'] / size:.0%} of the "
            "model's size, but this solution assumes small displacement."
        )
    for name, peak in values["materials"].items():
        if strain := peak.get("peak_plastic_strain"):
            result.warnings.append(f"'{name}' yields: its plastic strain reaches {strain:.3g}.")
    if analysis.type == "limit_load":
        found = values["status"] == "limit reached"
        values["limit_factor"] = values["load_factor"] if found else None
        if values["status"] == "completed":
            result.warnings.append("No limit was reached: the loads are carried. Raise them.")
    return result

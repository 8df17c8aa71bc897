"""Each line in each case: by the published method, and with every screw."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pipeline.analyses.body.checks.demands.joints import JointDemand, LoadedLine, fatigue_law
from pipeline.analyses.body.checks.demands.method import EdgeResult
from pipeline.analyses.body.checks.solved import Solved
from pipeline.analyses.body.checks.table import Verdict
from pipeline.analyses.body.models.cases import Case
from pipeline.analyses.panel.joint_forces import in_plane
from pipeline.arrays import Floats
from pipeline.results import Row

# Below this utilisation a force is round-off, and no ratio is made with it.
_NEGLIGIBLE = 1e-6


def _combined(factors: Floats, effects: Floats, own: slice) -> Floats:
    return np.einsum("sl,lsk->sk", factors[own], effects[:, own, :3])


class LineLoad:
    """One line with every screw: forces at each of `stations`, or in fatigue their amplitudes.

    Those are its screws, or without any the patches of its bond. `together` and `screws` are
    (stations, 3), with k3.
    """

    def __init__(self, demand: JointDemand, line: LoadedLine, of_screws: Floats) -> None:
        """`of_screws` is the demand's `utilisation`."""
        joint, case, limits = line.joint, demand.case, demand.loads.config.limits
        self.demand, self.line, self.joint, self.case = demand, line, joint, case
        self.strains = demand.bond_shear[line.patches] / (joint.adhesive_modulus or 1.0)
        if joint.pitch:
            self.stations, self.utilisations = joint.screw_positions, of_screws[line.screws]
        else:
            limit = limits.bond_strain_amplitude if case.is_fatigue else limits.bond_strain
            self.stations, self.utilisations = line.forces.patch_positions, self.strains / limit
        self.utilisation = float(self.utilisations.max())

    @cached_property
    def together(self) -> Floats:
        demand, line = self.demand, self.line
        if self.joint.pitch:
            return _combined(demand.factors, demand.loads.together, line.screws)
        return self.joint.window * _combined(
            demand.bond_factors, demand.loads.patches, line.patches
        )

    @cached_property
    def screws(self) -> Floats:
        if self.joint.pitch:
            return _combined(self.demand.factors, self.demand.loads.screws, self.line.screws)
        return 0 * self.together

    @cached_property
    def bond(self) -> Floats:
        """(stations,): the size of the bond's force."""
        return in_plane(self.together - self.screws)

    def points(self, positions: Floats, inset: float = 0.0) -> Floats:
        return self.line.panel.lines[self.line.index].points(positions, inset)

    @cached_property
    def summary(self) -> dict[str, Any]:
        joint, case, config = self.joint, self.case, self.demand.loads.config
        bond, own, screwed = self.bond, in_plane(self.screws), joint.pitch is not None
        carried, scale = (
            bond.sum() + own.sum(),
            case.duty.screw_factor(joint.screw.fatigue.exponent),
        )
        central = config.k3 * float(case.largest(self.line.forces.central, scale))
        cycles = None
        if screwed and case.is_fatigue and joint.screw.has_fatigue_law:
            amplitude = float(self.demand.amplitude[self.line.screws].max())
            cycles = fatigue_law(joint).cycles(config.limits.screw_fatigue_factor * amplitude)
        return {
            "F_central": central if screwed else None,
            "F_explicit": float(in_plane(self.together).max()) if screwed else None,
            "F_screw": float(own.max()) if screwed else None,
            "worst_position": float(self.stations[self.utilisations.argmax()]),
            "bond_share": float(bond.sum() / carried) if carried else None,
            "bond_strain_explicit": float(self.strains.max()),
            "cycles_explicit": cycles,
        }

    def screw_rows(self) -> list[Row]:
        if self.joint.pitch is None:
            return []
        bond, own = self.bond, in_plane(self.screws)
        columns = {
            "position": self.stations,
            **dict(zip("xyz", self.points(self.stations).T, strict=True)),
            "gap": self.joint.gap_at(self.stations),
            **dict(zip(("along", "across", "pull"), self.screws.T, strict=True)),
            "screw_force": own,
            "joint_force": in_plane(self.together),
            "bond_share": bond / np.maximum(bond + own, np.finfo(float).tiny),
            "utilisation": self.utilisations,
        }
        names = {
            "panel": self.line.panel.name,
            "edge": self.joint.name,
            "load_case": self.case.name,
        }
        table = np.column_stack(list(columns.values())).tolist()
        return [names | dict(zip(columns, row, strict=True)) for row in table]


@dataclass(frozen=True, eq=False)
class LineResult:
    """`row` is its row of `results.joints`. There is no `load` with equivalent skins alone."""

    edge: EdgeResult
    load: LineLoad | None
    row: dict[str, Any]

    @property
    def place(self) -> str:
        return f"{self.row['panel']} {self.row['edge']}"

    @property
    def utilisation(self) -> float:
        return float(self.row["utilisation"] or 0.0)


def line_results(verdict: Verdict) -> list[LineResult]:
    """By panel, line and case. Each is at the end of its adhesive's range that is worse for it."""
    counts_both, found = verdict.ends[0].config.model == "both", []

    def utilisation(edge: EdgeResult, load: LineLoad | None) -> float:
        by_method = edge.row["utilisation"] or 0.0
        return max(load.utilisation, by_method * counts_both) if load else by_method

    for rivals in zip(*map(_at_one_end, verdict.ends), strict=True):
        edge, load = max(rivals, key=lambda each: utilisation(*each))
        row = edge.row | {"adhesive_modulus": edge.joint.adhesive_modulus}
        found.append(
            LineResult(edge, load, row | _compared(row, load, counts_both) if load else row)
        )
    return found


def worst_lines(lines: Sequence[LineResult], case: Case) -> list[LineResult]:
    return sorted(
        (each for each in lines if each.edge.case is case), key=lambda each: -each.utilisation
    )


def _at_one_end(body: Solved) -> Iterator[tuple[EdgeResult, LineLoad | None]]:
    lines = body.joints[0].loads.lines if body.joints else []
    demands = [(demand, demand.utilisation) for demand in body.joints]
    loads = (LineLoad(demand, line, of_screws) for line in lines for demand, of_screws in demands)
    return ((edge, next(loads, None)) for edge in body.edges)


def _compared(row: Row, load: LineLoad, counts_both: bool) -> dict[str, Any]:
    values, by_method = (
        load.summary | {"method_ratio": None, "method_ratio_screw": None},
        row["utilisation"],
    )
    if load.utilisation > _NEGLIGIBLE and row["F"] is not None:
        values["method_ratio"] = row["F"] / values["F_explicit"]
        values["method_ratio_screw"] = row["F"] / values["F_screw"]
    elif load.utilisation > _NEGLIGIBLE and row["bond_strain"] is not None:
        values["method_ratio"] = row["bond_strain"] / values["bond_strain_explicit"]
    utilisation = max(load.utilisation, (by_method or 0.0) * counts_both)
    if values["cycles_explicit"] is not None:
        values["damage"] = utilisation**load.joint.screw.fatigue.exponent
    is_judged = not (load.joint.pitch and load.case.is_fatigue) or load.joint.screw.has_fatigue_law
    return values | {
        "method_utilisation": by_method,
        "utilisation": utilisation if is_judged else None,
    }

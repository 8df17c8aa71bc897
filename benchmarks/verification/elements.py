"""Published benchmarks for solids, plane elements and shells, run as `kind: model`."""

from collections.abc import Iterator
from typing import Any

from benchmarks.verification import Comparison, run_example

Rows = Iterator[Comparison]


def _moved(results: dict[str, Any], probe: str, axis: int) -> float:
    return results["probes"][probe]["displacement"][axis]


def _unit_force(axis: int) -> dict[str, Any]:
    return {"loads.0.force": [f"{int(index == axis)} mN" for index in range(3)]}


def straight_cantilever() -> Rows:
    case = "straight cantilever, hex20"
    for axis, (label, reference) in enumerate(
        {"axial": 3e-5, "in plane": 0.1081, "out of plane": 0.4321}.items()
    ):
        results = run_example("straight_cantilever", _unit_force(axis))
        yield Comparison(case, f"tip, {label}", reference, _moved(results, "tip", axis), 0.01)
    torque = {"group": "tip", "moment": ["1 mN*mm", 0, 0]}
    results = run_example("straight_cantilever", {"loads.0": torque})
    twist = 3 * (_moved(results, "far", 2) - _moved(results, "near", 2)) / 0.1
    yield Comparison(case, "twist, free warping", 0.03411, twist, 0.01)


def twisted_beam() -> Rows:
    for axis, label, reference in ((2, "width", 5.424e-3), (1, "thickness", 1.754e-3)):
        moved = _moved(run_example("twisted_beam", _unit_force(axis)), "tip", axis)
        yield Comparison("twisted beam, shell", f"tip, along its {label}", reference, moved, 0.01)


def scordelis_lo_roof() -> Rows:
    sag = -_moved(run_example("scordelis_lo_roof"), "edge", 2)
    yield Comparison("Scordelis-Lo roof, shell", "sag of the free edge", 0.302, sag, 0.01)


def hemisphere() -> Rows:
    moved = _moved(run_example("hemisphere"), "pulled", 0)
    yield Comparison("hemisphere with a hole, shell", "under the force", 0.0940, moved, 0.01)


def pinched_cylinder() -> Rows:
    moved = -_moved(run_example("pinched_cylinder"), "pinched", 2)
    yield Comparison("pinched cylinder, shell", "under the force", 1.8249e-5, moved, 0.02)


def cooks_membrane() -> Rows:
    rise = _moved(run_example("cooks_membrane"), "tip", 1)
    yield Comparison("Cook's membrane, quad8", "rise at (48, 52)", 23.97, rise, 0.005)


def nafems_le1() -> Rows:
    stress = run_example("nafems_le1")["probes"]["D"]["stress"][1]
    yield Comparison("NAFEMS LE1, triangle6", "σyy at D, MPa", 92.7, stress, 0.01)


def nafems_le5() -> Rows:
    stress = run_example("nafems_le5")["probes"]["A"]["stress"][0]
    yield Comparison("NAFEMS LE5, shell", "σxx at A, MPa; converged shells", -111, stress, 0.01)
    yield Comparison("NAFEMS LE5, shell", "σxx at A, MPa; beam theory", -108, stress, 0.04)


def thin_plate_modes() -> Rows:
    pairs = zip(
        (2.377, 5.942, 5.942, 9.507), run_example("thin_plate_modes")["frequencies"], strict=True
    )
    for number, (reference, found) in enumerate(pairs, start=1):
        yield Comparison("thin plate, shell", f"frequency {number}, Hz", reference, found, 0.01)


def shear_buckling() -> Rows:
    factor = run_example("shear_buckling")["buckling_factors"][0]
    yield Comparison("plate in shear, shell", "buckling coefficient", 9.33, factor, 0.01)


def thick_cylinder() -> Rows:
    for order, label in ((1, "quad4"), (2, "quad8")):
        results = run_example("thick_cylinder", {"mesh.order": order, "mesh.refine": 3 - order})
        pressure = 200 * results["limit_factor"]
        yield Comparison(f"thick cylinder, {label}", "limit pressure, MPa", 192.09, pressure, 0.005)


def nafems_nl1() -> Rows:
    references = (5, 5, 5, 5, 5, 5, 3.917, 5)
    pairs = zip(references, run_example("nafems_nl1")["stages"], strict=True)
    for number, (reference, stage) in enumerate(pairs, start=1):
        stress, label = stage["probes"]["middle"]["von_mises"], f"von Mises at stop {number}, MPa"
        yield Comparison("NAFEMS NL1, quad4", label, reference, stress, 0.005)


def elastica() -> Rows:
    references = {1: 0.30172, 2: 0.49346, 5: 0.71379, 10: 0.81061}
    pairs = zip(references.items(), run_example("elastica")["stages"], strict=True)
    for (load, reference), stage in pairs:
        share = _moved(stage, "tip", 1) / 1000
        yield Comparison("elastica, quad8", f"w/L at PL²/EI = {load}", reference, share, 0.002)


CASES = (
    straight_cantilever,
    twisted_beam,
    scordelis_lo_roof,
    hemisphere,
    pinched_cylinder,
    cooks_membrane,
    nafems_le1,
    nafems_le5,
    thin_plate_modes,
    shear_buckling,
    thick_cylinder,
    nafems_nl1,
    elastica,
)

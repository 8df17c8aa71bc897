"""The published screw tests as configs. Their tables are read from a folder, and are not ours."""

import csv
from pathlib import Path

CORES, WASHERS = {4.8: 3.51, 5.5: 4.08}, {4.8: 10.15, 5.5: 10.5}
_SCREW = "carbonSteel"


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def cai_material(folder: Path, name: str) -> dict:
    """Its true curve, kept from falling."""
    points = [row for row in rows(folder / "cai_materials.csv") if row["material"] == name]
    curve, highest = {}, 0.0
    for row in points:
        highest = max(highest, float(row["true_stress_MPa"]))
        curve[float(row["plastic_strain"])] = highest
    elastic = {"young": float(points[0]["E_MPa"]), "poisson": float(points[0]["poisson"])}
    return elastic | {"yield_stress": curve.pop(0.0), "hardening": sorted(curve.items())}


def cai_joint(folder: Path, row: dict[str, str]) -> dict:
    """For the closed form."""
    diameter, count = float(row["d_mm"]), int(row["screws"])
    pitch, along = diameter * float(row["spacing_d"]), row["arrangement"] == "L"
    sheets = {side: float(row[f"t_{side}_mm"]) for side in "tc"}
    names = {side: f"T{10 * t:02.0f}_Q{row[f'grade_{side}'][1:]}" for side, t in sheets.items()}
    grid = {"rows": count, "row_pitch": pitch} if along else {}
    if row["arrangement"] == "T":
        grid = {"columns": count, "column_pitch": pitch}
    return {
        "kind": "lap_joint",
        "overlap": 2 * float(row["end_mm"]) + pitch * along,
        "width": float(row["w_c_mm"]),
        "materials": {name: cai_material(folder, name) for name in (*names.values(), _SCREW)},
        "adherends": [{"material": names[side], "thickness": sheets[side]} for side in "tc"],
        "fasteners": grid
        | {"laws": "predicted", "diameter": diameter, "hole": "plain", "material": _SCREW}
        | {"core_diameter": CORES[diameter], "head_diameter": WASHERS[diameter]},
    }


def cai_solid(folder: Path, row: dict[str, str]) -> dict:
    """The free length, the friction and the screw's fracture strain are assumed."""
    joint = cai_joint(folder, row)
    joint["fasteners"] |= {"laws": "tested", "thread": "slipping"}
    joint["fasteners"] |= {"friction": 0.2, "fracture_strain": 0.3}
    return joint | {"model": "solid", "free_length": 150, "load": {"stiffness_force": 200}}

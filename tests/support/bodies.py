"""Small bodies that several tests build."""

from pathlib import Path

from pipeline.analyses.body.reanalysis import Reanalysis
from pipeline.analyses.job import open_job

CONFIGS = Path(__file__).parents[2] / "configs"
PANEL_PARTS = {
    "materials": {
        "steel": {"young": 210000, "poisson": 0.3, "density": 7850, "yield_stress": 300},
        "gfrp": {"young": 12000, "poisson": 0.3, "density": 1600},
        "foam": {"young": 100, "shear": 28, "density": 110},
        "polyurethane": {"shear": 1.0, "poisson": 0.49},
    },
    "faces": {"material": "gfrp", "thickness": 3},
    "core": {"material": "foam", "thickness": 20},
    "joint": {"adhesive": "polyurethane", "width": 40, "gap": 1, "pitch": 25},
}
EVERYTHING = ["ux", "uy", "uz", "rx", "ry", "rz"]


def at(x, y, z, **more):
    return {"x": x, "y": y, "z": z, **more}


def body(**parts):
    return {
        "kind": "body",
        **PANEL_PARTS,
        "sections": {
            "tube": {"shape": "tube", "height": 100, "width": 60, "thickness": 4},
            "light": {"shape": "tube", "height": 40, "width": 40, "thickness": 3},
            "bar": {"shape": "rectangle", "height": 40, "width": 20},
            "rigid": {"shape": "rectangle", "height": 1000, "width": 1000},
        },
        "frame": {"material": "steel"},
        "cases": {"only": {"mode": "static", "loads": {"push": 1}}},
        **parts,
    }


def cantilever(force=(0, 0, -100), moment=(0, 0, 0), **member):
    """A 1000 mm bar, 40 high and 20 wide, clamped at x = 0."""
    return body(
        members={"arm": at("0..1000", 0, 0, section="bar", **member)},
        supports={"root": at(0, 0, 0, hold=EVERYTHING)},
        loads={"push": {"forces": [at(1000, 0, 0, force=force, moment=moment)]}},
    )


def racked_panel(force=3000, **parts):
    """One 1500 x 500 panel between rigid pinned bars: its shear flow is force / 1500."""
    return body(
        members={
            "rail": at("0..1500", 0, [0, 500], section="rigid"),
            "post": at([0, 1500], 0, "0..500", section="rigid", end_springs={"ry": 0}),
        },
        panels={"wall": at("0..1500", 0, "0..500")},
        supports={"ground": at([0, 1500], 0, 0, hold=EVERYTHING)},
        loads={"push": {"forces": [at(0, 0, 500, force=[force, 0, 0])]}},
        **parts,
    )


def two_bay_wall(force=2500, **parts):
    """Two panels side by side in a welded frame, racked to and fro."""
    return (
        body(
            grid={"x": {"A": 0, "B": 1000, "C": 2000}},
            members={
                "rail": at("A..C", 0, [0, 500], section="light"),
                "post": at(["A", "B", "C"], 0, "0..500", section="light"),
            },
            panels={"wall": at("A..B..C", 0, "0..500")},
            supports={"ground": at(["A", "B", "C"], 0, 0, hold=["ux", "uy", "uz", "rx"])},
            loads={"push": {"forces": [at("A", 0, 500, force=[force, 0, 0])]}},
            cases={"service": {"mode": "fatigue", "alternating": {"push": 1}}},
            mesh={"size": 125},
        )
        | parts
    )


def solved(config, *settings):
    return open_job(config, settings).solve()


def solved_body(config, *settings):
    """As the checks are given it."""
    layout = open_job(config, settings).subject
    return Reanalysis(layout, thorough=True).solve(layout.panels)


def worst(result, name):
    return max((each for each in result.checks if each.name == name), key=lambda c: c.utilisation)

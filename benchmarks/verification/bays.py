"""One bay of a body, a panel on four members, and what heat does to it."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from benchmarks.verification import Comparison
from pipeline.analyses.body.checks.solved import Solved
from pipeline.analyses.body.reanalysis import Reanalysis
from pipeline.analyses.job import open_job

Config = dict[str, Any]

MATERIALS = {
    "steel": {"young": 210e3, "poisson": 0.3, "density": 7850, "yield_stress": 300}
    | {"expansion": 12e-6},
    "gfrp": {"young": 12e3, "poisson": 0.3, "density": 1600, "expansion": 25e-6},
    # With no contraction, a strip of these is exactly a beam.
    "plain": {"young": 12e3, "poisson": 0.0, "density": 1600, "expansion": 25e-6},
    "plain_core": {"young": 56, "shear": 28, "density": 110},
    "foam": {"young": 100, "shear": 28, "density": 110},
    "polyurethane": {"shear": 1.0, "poisson": 0.49},
    "stiff": {"shear": 3000, "poisson": 0.3},
}
SECTIONS = {
    "tube": {"shape": "tube", "height": 100, "width": 60, "thickness": 4},
    "light": {"shape": "tube", "height": 40, "width": 40, "thickness": 3},
    "rigid": {"shape": "rectangle", "height": 1000, "width": 1000},
}
CLAMPED = {"adhesive": "stiff", "width": 40, "gap": 1, "pitch": None}
HINGED = CLAMPED | {"width": 0.01, "gap": 0.01}
# These leave a strip that is joined at its two ends, or along its two sides.
BEAM = {"edges": {"top": {"free": True}, "bottom": {"free": True}}}
RIBBON = {"edges": {"front": {"free": True}, "rear": {"free": True}}}
BEAM_SANDWICH = {
    "faces": {"material": "plain", "thickness": 3},
    "core": {"material": "plain_core", "thickness": 20},
}


def bay(
    load: Config,
    size: tuple[float, float] = (1500, 500),
    sections: tuple[str, str] = ("rigid", "rigid"),
    panel: Config | None = None,
    **parts: Any,
) -> Config:
    """It stands in the plane y = 0, faces -y, and is held at one corner. k3 is 1."""
    (length, height), (rail, post) = size, sections
    along, up = f"0..{length}", f"0..{height}"
    held = ["ux", "uy", "uz", "rx", "ry", "rz"]
    return {
        "kind": "body",
        "model": "explicit",
        "materials": MATERIALS,
        "sections": SECTIONS,
        "frame": {"material": "steel"},
        "members": {
            "rail": {"section": rail, "x": along, "y": 0, "z": [0, height]},
            "post": {"section": post, "x": [0, length], "y": 0, "z": up, "up": [0, 1, 0]},
        },
        "faces": {"material": "gfrp", "thickness": 3},
        "core": {"material": "foam", "thickness": 20},
        "joint": {"adhesive": "polyurethane", "width": 40, "gap": 3, "pitch": 50},
        "panels": {"wall": {"x": along, "y": 0, "z": up, **(panel or {})}},
        "k3": 1,
        "explicit": {"eccentric": False, "inside": [0, 1000, 0]},
        "supports": {"corner": {"x": 0, "y": 0, "z": 0, "hold": held}},
        "loads": {"load": load},
        "cases": {"only": {"mode": "static", "loads": {"load": 1}}},
        **parts,
    }


def sheet(thickness: float, material: str = "gfrp") -> Config:
    return {"sheet": {"material": material, "thickness": thickness}}


def solve(config: Mapping[str, Any], *settings: str) -> Solved:
    layout = open_job(config, settings).subject
    return Reanalysis(layout, thorough=True).solve(layout.panels)


def heated_bay() -> Iterator[Comparison]:
    config = bay({"temperature": 40}, sections=("light", "tube"))
    for pitch, force in ((25, 376), (50, 531), (100, 769)):
        found = solve(config, f"joint.pitch={pitch}").joints[0].force.max()
        yield Comparison("body: bay at +40 K", f"joint force at p = {pitch}, N", force, found, 0.03)


def heated_strip() -> Iterator[Comparison]:
    length, width, pitch, mismatch = 1500, 100, 50, 40 * 13e-6
    config = bay(
        {"temperature": 40}, (length, width), ("light", "light"), RIBBON | sheet(6, "plain")
    )
    body = solve(config, "joint.width=20")
    rate = 50 / (1.354e-3 * 3**2 + 0.0145) / pitch + 20 / 3
    give = 1 / (12e3 * 6 * width) + 1 / (2 * 210e3 * (40**2 - 34**2))
    decay = np.sqrt(2 * rate * give)

    def squeeze(x: float) -> float:
        return float(mismatch / give * (1 - np.cosh(decay * x) / np.cosh(decay * length / 2)))

    case, along = "body: heated strip, shear lag", np.abs(body.joints[0].loads.together[0, :, 0])
    end = squeeze(length / 2 - pitch) / 2
    yield Comparison(case, "force over the last pitch, N", end, along.max(), 0.03)
    middle = -body.panel_states[0].membrane_forces[0, :, 0].min() * width
    yield Comparison(case, "force in the panel's middle, N", squeeze(0), middle, 0.03)


def sandwich_in_the_sun() -> Iterator[Comparison]:
    config = bay({"temperature_difference": 30}, (1000, 120), panel=BEAM | BEAM_SANDWICH)
    bow = solve(config | {"joint": HINGED}).panel_demands[0].deflection[0]
    exact = 25e-6 * 30 / 23 * 1000**2 / 8
    yield Comparison("body: sandwich, 30 K between its faces", "bow, mm", exact, bow, 0.02)


CASES = (heated_bay, heated_strip, sandwich_in_the_sun)

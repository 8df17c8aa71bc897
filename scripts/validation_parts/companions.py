"""The doubler and the bonded plates, beside their papers."""

from pipeline.analyses.job import open_job

from .page import CONFIGS, Row, Topic, comparison

TITLE = "The companion methods"


def companion_methods() -> Topic:
    doubler = open_job(CONFIGS / "doubler.yaml").solve().values
    layers = open_job(CONFIGS / "bonded_plates.yaml").solve().values["layers"].values()
    flow = max(layer["peak_shear_flow"] for layer in layers)
    drop = doubler["bending"]["stress_reduction"]
    rows = [
        Row(f"doubler: bond shear in {load}", (19.5,), doubler[load]["peak_shear"], "{:.1f} MPa")
        for load in ("tension", "bending")
    ]
    rows.append(Row("doubler: drop in bending stress", (4,), drop, "{:.3g} times", 1))
    rows.append(Row("bonded plates: in-plane shear flow", (0.15,), flow, "{:.2f} N/mm"))
    notes = """
        These are the papers' calculations, not tests. Their sources are on the pages of the
        [doubler](../method/doubler.md) and of [bonded plates](../method/bonded-plates.md),
        whose paper does not give its adhesive."""
    return Topic("The companion methods", rows, notes)


def text() -> str:
    return comparison([companion_methods()])

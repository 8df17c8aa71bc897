"""The lap joints of Shakirov (2016)."""

from pipeline.analyses.job import open_job

from .page import CONFIGS, Row, Topic, comparison

TITLE = "The thesis's lap joints"


def lap_joints() -> Topic:
    rows = []
    for name, ultimate, compliance in (("screwed", 3720, 7.5), ("riveted", 2985, 3.4)):
        found = open_job(CONFIGS / f"lap_joint_{name}.yaml").solve().values
        rows += [
            Row(
                f"{name} lap joint: ultimate load", (ultimate,), found["ultimate_load"], "{:.0f} N"
            ),
            Row(
                f"{name} lap joint: compliance",
                (compliance,),
                1e4 / found["stiffness"],
                "{:.1f}e-7 m/N",
            ),
        ]
    notes = """
        These are predictions for an assumed specimen. The bond was fitted to the paper's bonded
        specimens, which are therefore not listed. [Lap joints](../method/lap-joint.md) says
        what else was fitted, and sets the results against the tests' scatter."""
    return Topic("Lap joints", rows, notes)


def text() -> str:
    return comparison([lap_joints()])

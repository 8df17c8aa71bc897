"""The lap joints of Shakirov (2016)."""

from pipeline.analyses.job import open_job

from .page import CONFIGS, paragraphs, table

TITLE = "The thesis's lap joints"
# Means and standard deviations: of the ultimate load in N, and of the compliance in 1e-7 m/N.
TESTS = {"screwed": ((3720, 454), (7.5, 2.6)), "riveted": ((2985, 970), (3.4, 0.6))}
BONDED, BAND = 2390, 0.15


def agrees(ours: float, tested: float) -> bool:
    return abs(ours / tested - 1) <= BAND


def text() -> str:
    rows = []
    for name, tests in TESTS.items():
        found = open_job(CONFIGS / f"lap_joint_{name}.yaml").solve().values
        values = {"ultimate load, N": found["ultimate_load"]}
        values["compliance, 1e-7 m/N"] = 1e4 / found["stiffness"]
        for (quantity, ours), (mean, deviation) in zip(values.items(), tests, strict=True):
            finding = "agrees" if agrees(ours, mean) else "**disagrees**"
            cells = (
                f"{mean:g} ({deviation:g})",
                f"{ours:.{int(ours < 100)}f}",
                f"{ours / mean - 1:+.0%}",
            )
            rows.append((f"{name}: {quantity}", *cells, finding))
    shortfalls = " and ".join(f"{1 - BONDED / tests[0][0]:.0%}" for tests in TESTS.values())
    notes = f"""
        These are predictions for an assumed specimen. The bond was fitted to the paper's bonded
        specimens, which are therefore not listed. [Lap joints](../method/lap-joint.md) says what
        else was fitted, and why the compliances are missed.

        The band is {BAND:.0%} of the tests' mean. The bond alone carries {BONDED} N, which is
        {shortfalls} below the two means, so a model whose fasteners carried nothing would
        disagree. A band of standard deviations could not tell that for the rivets."""
    heads = "result", "test (SD)", "ours", "difference", "finding"
    return f"{table(heads, rows)}\n\n{paragraphs(notes)}"

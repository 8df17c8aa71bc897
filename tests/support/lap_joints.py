"""Lap joints that several test files start from."""

from pathlib import Path

from pipeline.analyses.job import prepare
from pipeline.inputs.documents.document import read_document

CONFIGS = Path(__file__).parents[2] / "configs"

SKETCH = {
    "kind": "lap_joint",
    "model": "closed_form",
    "overlap": 25,
    "width": 25,
    "materials": {
        "aluminium": {"young": 70000, "poisson": 0.33},
        "epoxy": {"young": 2000, "poisson": 0.35},
    },
    "adherends": [{"material": "aluminium", "thickness": 2}] * 2,
    "adhesive": {"material": "epoxy", "thickness": 0.2},
    "load": {"force": 3000},
}

# One 2 mm pin across a gap, between plates that are far stiffer and stronger than it.
PIN = {
    "kind": "lap_joint",
    "model": "solid",
    "overlap": 12,
    "width": 12,
    "free_length": 10,
    "gap": 3,
    "materials": {
        "plate": {"young": 2e6, "poisson": 0.3},
        "pin": {"young": 200000, "poisson": 0.3, "yield_stress": 400},
    },
    "adherends": [{"material": "plate", "thickness": 3}] * 2,
    "fasteners": {"material": "pin", "diameter": 2},
    "load": {"force": 50},
    "mesh": {"refinement": 0.5},
}


def job(source, changes=None, **keys):
    document = read_document(source)
    for key, value in (keys | (changes or {})).items():
        document = document.with_value(key, value)
    return prepare(document)


def solved(source, changes=None, **keys):
    return job(source, changes, **keys).solve()


def column(result, table, name):
    return [row[name] for row in result.tables[table]]

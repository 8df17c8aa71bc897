"""Panel configs that several tests build, and a cache that leaves the user's alone."""

import pytest

from pipeline.analyses.cache import CACHE_VARIABLE

SKETCH = {
    "kind": "panel",
    "model": "detailed",
    "size": [1500, 500],
    "materials": {
        "gfrp": {"young": "12 GPa", "poisson": 0.3},
        "foam": {"young": 100, "shear": 28},
        "polyurethane": {"shear": 1.0, "poisson": 0.49},
    },
    "faces": {"material": "gfrp", "thickness": 3},
    "core": {"material": "foam", "thickness": 20},
    "joint": {"adhesive": "polyurethane", "width": 40, "gap": 1, "pitch": 25},
}


def screw_stiffness(gap):
    return 50 / (1.354e-3 * gap**2 + 0.0145)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"

"""The examples of release 0.1.0 are still valid, and give the results and columns that they did."""

import csv
import json
from pathlib import Path

import pytest

import pipeline
from pipeline.analyses.job import open_job

STORED = Path(__file__).parents[1] / "stored" / "released_configs"
CONFIGS = sorted((STORED / "configs").rglob("*.yaml"))
# The result keys and table columns that the release wrote for its quick examples.
NAMES = json.loads((STORED / "names.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("config", CONFIGS, ids=lambda config: config.stem)
def test_a_released_config_is_valid(config):
    assert f"kind: {open_job(config, quickly=True).config.kind}" in config.read_text("utf-8")


@pytest.mark.parametrize("name", NAMES)
def test_a_released_config_keeps_its_result_keys_and_table_columns(tmp_path, name):
    pipeline.run(STORED / "configs" / f"{name}.yaml", out=tmp_path, figures=False)
    assert set(NAMES[name]["results"]) <= set(pipeline.load(tmp_path).results)
    for table, columns in NAMES[name]["tables"].items():
        with (tmp_path / table).open(encoding="utf-8-sig") as stream:
            assert set(columns) <= set(next(csv.reader(stream))), table

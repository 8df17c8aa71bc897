from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from pipeline.analyses import cache as module
from pipeline.analyses.cache import CACHE_VARIABLE, cached_arrays
from pipeline.analyses.job import open_job
from pipeline.analyses.panel.detailed import equivalence, racking
from tests.support.panels import SKETCH, cache  # noqa: F401


def cached_numbers(inputs, compute):
    return cached_arrays(("fem",), inputs, lambda: {"all": np.array(compute())})["all"].tolist()


def fresh():
    return [1 / 3, 2.0]


def other():
    return [7.0]


def test_numbers_come_back_exactly_and_only_for_their_own_inputs():
    assert cached_numbers("a", fresh) == cached_numbers("a", other) == fresh()
    assert cached_numbers("b", other) == other()


def test_another_version_solves_again(monkeypatch):
    cached_numbers("a", fresh)
    monkeypatch.setattr(module, "__version__", "99")
    assert cached_numbers("a", other) == other()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data[:400],
        lambda data: b"",
        lambda data: b"[1]",
        lambda data: b"\x80\x04K\x01.",
        lambda data: data.replace(np.float64(2).tobytes(), np.float64(3).tobytes()),
    ],
)
def test_a_spoilt_entry_is_solved_again_and_mended(tmp_path, spoil):
    cached_numbers("a", fresh)
    (file,) = (tmp_path / "cache").iterdir()
    file.write_bytes(spoil(file.read_bytes()))
    assert cached_numbers("a", other) == cached_numbers("a", fresh) == other()
    assert list((tmp_path / "cache").iterdir()) == [file]


@pytest.mark.parametrize("place", ["off", "a file/cache"])
def test_a_cache_that_is_off_or_unwritable_only_costs_time(tmp_path, monkeypatch, place):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a file").touch()
    monkeypatch.setenv(CACHE_VARIABLE, place)
    assert (cached_numbers("a", fresh), cached_numbers("a", other)) == (fresh(), other())
    assert [path.name for path in tmp_path.iterdir()] == ["a file"]


def test_every_input_of_the_detailed_panel_is_in_the_key(monkeypatch):
    solves = []
    found = equivalence.Equivalence(1.0, (1.0,) * 4, (1.0,) * 4)
    panel = SimpleNamespace(stiffness=1.0, forces=[])
    monkeypatch.setattr(racking, "rack_in_detail", lambda *inputs: solves.append(inputs) or panel)
    monkeypatch.setattr(equivalence, "from_joint_forces", lambda *_: found)
    settings = [
        *("title=same", "size=[1500, 501]", "faces.thickness=3.1", "core.thickness=21"),
        *("joint.gap=1.000001", "joint.pitch=null", "joint.width=39", "mesh.size=26"),
        *("materials.gfrp.young=1", "materials.gfrp.poisson=0.2", "materials.foam.young=99"),
        *("materials.foam.shear=27", "materials.polyurethane.shear=2", "screw.diameter=3"),
        *("materials.polyurethane.poisson=0.4", "screw.stiffness.load=51", "frame.material=gfrp"),
        *(
            "screw.edge_distance=30",
            "frame.section={shape: tube, height: 9, width: 40, thickness: 3}",
        ),
    ]
    for setting in settings * 2:
        config = open_job(SKETCH, [setting]).config
        built = config.construction()
        renamed = tuple(replace(joint, name=str(len(solves))) for joint in built.joints)
        size = built.element_size(config.mesh.size)
        equivalence.detailed_equivalence(replace(built, joints=renamed), config.tube(), size)
    assert len(solves) == len(settings)

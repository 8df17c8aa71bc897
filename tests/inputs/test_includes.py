"""The key `include`."""

import json
import shutil

import pytest

import pipeline
from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from pipeline.inputs.documents.document import read_document
from pipeline.inputs.schema import input_files
from pipeline.output import examples
from pipeline.output.files.summary import resolved_config

PANEL = examples.ROOT / "configs" / "panel.yaml"


def write(folder, **files):
    """Returns the first. Two underscores in a name stand for a slash."""
    paths = [folder / f"{name.replace('__', '/')}.yaml" for name in files]
    for path, text in zip(paths, files.values(), strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return paths[0]


def problems(config, *settings):
    with pytest.raises(InputError) as caught:
        open_job(config, settings)
    return caught.value.problems


def test_the_including_file_wins_and_then_the_later_include(tmp_path):
    config = write(
        tmp_path,
        main="materials: {a: {young: 1}}\ninclude: [lib\\one.yaml, two.yaml]\n"
        "masses:\nscrew: null\njoint: {gap: 1}\nassumptions: [joint.gap]",
        lib__one="include: base.yaml\nmaterials: {b: {young: 2}, c: {young: 2}}",
        two="include: lib/base.yaml\nmaterials: {c: {young: 3}}\npitches: [3]",
        lib__base="materials: {a: {shear: 4}, b: {young: 4}, d: {young: 4}}\npitches: [4, 4]\n"
        "masses: {m: 4}\nscrew: {diameter: 4}\njoint: {gap: 4, width: 4}\n"
        "assumptions: [materials.a.shear, joint.width]",
    )
    data = read_document(config).data
    assert len(data.pop("include")) == 3
    assert data == {
        "materials": {"a": {"young": 1}, "b": {"young": 2}, "c": {"young": 3}, "d": {"young": 4}},
        "pitches": [3],
        "masses": {"m": 4},
        "screw": None,
        "joint": {"gap": 1, "width": 4},
        "assumptions": ["joint.width", "joint.gap"],
    }


def test_mistakes_name_their_own_file_and_line(tmp_path):
    config = write(
        tmp_path,
        main=f"include: [{PANEL.as_posix()}, lib.yaml]\nmaterials:\n  mine: {{young: -1}}\n"
        "  both: {poisson: 7}",
        lib="materials:\n  both: {young: 1, poisson: 0.3}\n\n\n  theirs:\n    E: 1\n    E: 2",
    )
    found = [(problem.file, problem.line) for problem in problems(config)]
    library = str(tmp_path / "lib.yaml")
    assert found == [(str(config), 3), (str(config), 4), (library, 6), (library, 7)]
    write(
        tmp_path,
        main=f"include: [{PANEL.as_posix()}, lib.yaml]\nassumptions: [kind, mine]",
        lib="\n\nassumptions:\n- kind\n- theirs",
    )
    assert [(each.file, each.line) for each in problems(config)] == [(str(config), 2), (library, 5)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("include: main.yaml", "main.yaml includes lib.yaml includes main.yaml"),
        ("include: [./lib.yaml]", "circle: lib.yaml includes lib.yaml"),
        ("include: none.yaml", "there is no file"),
        ("include: {materials: a.yaml}", "must name a file"),
        ("- steel", "holds no keys"),
    ],
)
def test_a_bad_include_is_refused_where_it_is_written(tmp_path, text, cause):
    (problem,) = problems(write(tmp_path, main="kind: panel\ninclude: lib.yaml", lib=text))
    assert cause in problem.message
    assert (problem.file, problem.line) == (str(tmp_path / "lib.yaml"), 1)


def test_include_cannot_be_set_and_then_ignored():
    assert "cannot be set" in problems(PANEL, f"include={PANEL}")[0].message


@pytest.mark.parametrize("name", ["tram_survey", "bracket", "fatigue_test", "wall_spectrum"])
def test_an_included_config_finds_its_files_from_elsewhere(tmp_path, name):
    example = examples.example_files()[name]
    direct = open_job(example, quickly=True)
    job = open_job(
        write(tmp_path, main=f"include: {example}"), ["kind=" + direct.config.kind], quickly=True
    )
    assert resolved_config(job) == resolved_config(direct)
    assert set(input_files(job.config)) == {example, *input_files(direct.config)}


def test_results_record_included_files_and_stand_without_them(tmp_path):
    library = shutil.copy(PANEL, tmp_path / "lib.yaml")
    first = pipeline.run(
        write(tmp_path, main="include: lib.yaml"), out=tmp_path / "out", figures=False
    )
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert len(summary["provenance"]["input_hashes"][str(library)]) == 64
    library.unlink()
    assert pipeline.run(tmp_path / "out" / "config.resolved.yaml").results == first.results


def test_new_copies_included_files_and_lists_none_as_an_example(tmp_path, monkeypatch):
    root = tmp_path / "root"
    write(
        root,
        configs__deep__job="include: ../include/firm.yaml",
        configs__include__firm="include: more.yaml",
        configs__include__more="mesh: ../../meshes/part.yaml",
        meshes__part="a mesh",
    )
    monkeypatch.setattr(examples, "ROOT", root)
    assert list(examples.example_files()) == ["deep/job"]
    config, *others = examples.copy_example("job", tmp_path / "mine")
    shutil.rmtree(root)
    mesh = read_document(config).data["mesh"]
    assert len(others) == 3
    assert (mesh.folder / mesh).read_text() == "a mesh"

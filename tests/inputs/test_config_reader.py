"""Configs as people save them, and as they get them wrong."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.analyses.job import open_job, prepare
from pipeline.errors import InputError, dotted
from pipeline.inputs.documents.document import Document, read_document
from pipeline.inputs.documents.includes import SIZE_LIMIT
from pipeline.inputs.documents.yaml_reader import parse_yaml
from pipeline.inputs.text import decode
from pipeline.inputs.units import to_bare
from pipeline.output.files.formats import yaml_text
from tests.support.bodies import CONFIGS, two_bay_wall

PANEL = """kind: panel
title: Панель стены
size: [1500, 500]
materials:
  gfrp: {young: 12 GPa, poisson: 0.3}
  foam: {young: 100, shear: 28}
  polyurethane:
    shear: 1.0
    poisson: 0.49
faces: {material: gfrp, thickness: 3}
core: {material: foam, thickness: 20}
joint: {adhesive: polyurethane, width: 40, gap: 1, pitch: 25}
"""
TABBED = PANEL.replace("\n    ", "\n\t\t").replace("\n  ", "\n\t")


def opened(tmp_path, content):
    path = tmp_path / "мой файл.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return open_job(path)


def mistakes(tmp_path, content):
    with pytest.raises(InputError) as caught:
        opened(tmp_path, content)
    return caught.value.problems


SAVED = {
    **{name: PANEL.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1251")},
    "Windows line ends": PANEL.replace("\n", "\r\n") + "\x1a",
    "tabs to indent": TABBED,
    "tabs after colons": PANEL.replace(": ", ":\t").replace("\n", "\t\n"),
    "pasted from a page": PANEL.replace(" ", "\u00a0").replace("gap", "\u200bgap"),
    "document marks": f"---\n{PANEL}---\n",
    "Russian units": PANEL.replace("12 GPa", "12 ГПа").replace("[1500", "[1.5 м"),
    "an emptied block": PANEL + "assumptions:\n#  - joint.width\n",
    "JSON": json.dumps(parse_yaml(PANEL, "")[0], indent="\t"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_config_reads_the_same_however_it_is_saved(tmp_path, form):
    assert opened(tmp_path, SAVED[form]).config == opened(tmp_path, PANEL).config


@pytest.mark.parametrize("title", ["프레임", "문 옆 벽", "재료", "두께", "샌드위치 패널"])
def test_korean_is_not_taken_for_a_cyrillic_or_western_code_page(title):
    with pytest.raises(InputError, match=r"a.yaml:2: its encoding is not UTF-8.*Save it as UTF-8"):
        decode(f"kind: panel\ntitle: {title}\n".encode("cp949"), Path("a.yaml"))


@pytest.mark.parametrize("text", ["БАЗА", "Да", "Бак, °С", "Ед. «Вал»"])
def test_short_russian_is_not_taken_for_korean(text):
    assert decode(text.encode("cp1251"), Path("a.yaml")) == text


@pytest.mark.parametrize(
    ("text", "bare", "value"),
    [
        ("7.85 т/м³", "kg/m**3", 7850),
        ("2 кН·м", "N*mm", 2e6),
        ("100 кгс", "N", 980.665),
        ("–40 °С", "K", -40),
        ("12e-6 1/К", "1/K", 12e-6),
        ("1 rad", "degree", 57.29578),
    ],
)
def test_units_as_typed(text, bare, value):
    assert to_bare(text, bare) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "bare"), [("2 ton", "kg"), ("10 %", "degree"), ("5 deg", ""), ("3 кг", "N")]
)
def test_a_unit_that_could_be_misread_is_refused(text, bare):
    with pytest.raises(ValueError, match=r"wrong kind|metric"):
        to_bare(text, bare)


def test_mistakes_of_syntax_schema_and_name_come_together(tmp_path):
    wrong = PANEL
    for old, new in {
        "shear: 28": "shear: 28,5",
        "poisson: 0.49": "poisson: 0.49\n    poisson: 0.4",
        "material: gfrp": "material: gfpr",
        "thickness: 20": "thickness: -20",
        "width": "widht",
    }.items():
        wrong = wrong.replace(old, new)
    assert [(found.line, dotted(found.key)) for found in mistakes(tmp_path, wrong)] == [
        (6, "materials.foam.shear"),
        (10, "materials.polyurethane.poisson"),
        (11, "faces.material"),
        (12, "core.thickness"),
        (13, "joint.widht"),
    ]


def test_a_bodys_wrong_names_come_with_its_schema_mistakes():
    changes = ["joint.gap=-1", "mesh.sise=100", "cases.service.alternating={psuh: 1}"]
    with pytest.raises(InputError) as caught:
        open_job(two_bay_wall(), changes)
    assert len(caught.value.problems) == 3
    assert "Did you mean 'push'?" in str(caught.value)


BOMB = "a: &a [x, x]\n" + "".join(
    f"{new}: &{new} [{', '.join(['*' + old] * 9)}]\n"
    for old, new in zip("abcdefghij", "bcdefghijk", strict=True)
)
REFUSED = {
    "larger than the limit": "#" * (SIZE_LIMIT + 1),
    "nested over 40": "kind: " + "[" * 2000 + "]" * 2000,
    "over 40 deep": "kind: &self [*self]",
    "expands to": BOMB,
    "both tabs and spaces": PANEL.replace("\n  foam", "\n\tfoam"),
    "Windows path": 'kind: "data\\gaps.csv"',
    "control character here": 'kind: panel\ntitle: "data\\april.csv"',
    "second document": f"{PANEL}---\n{PANEL}",
    "space after the colon": PANEL.replace("gap: 1", "gap:1"),
    "not supported": PANEL.replace("Панель", "!!python/name:os.getcwd"),
    "Did you mean 'kind'": PANEL.replace("kind", "Kind"),
    "has no value": PANEL.replace("width: 40", "width: "),
    "holds no keys": "",
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_refusal_names_its_cause(tmp_path, words):
    assert any(words in str(found) for found in mistakes(tmp_path, REFUSED[words]))


@pytest.mark.parametrize("setting", ["joint.pitch=", "joint..pitch=1", "=1", "size.2=1", "a=[1"])
def test_a_malformed_setting_is_refused(setting):
    with pytest.raises(InputError, match="--set"):
        open_job(CONFIGS / "panel.yaml", [setting])


@pytest.mark.parametrize(
    ("setting", "key"),
    [
        ("materials.steel.young=210", "materials.steel.young"),
        ("materials.steel.young=2.1e11", "materials.steel.young"),
        ("materials.steel.density=7.85e-9", "materials.steel.density"),
        ("materials.gfrp.young=12", "materials.gfrp.young"),
        ("materials.foam.density=0.11", "materials.foam.density"),
        ("materials.Сталь_20={young: 210, poisson: 0.3}", "materials.Сталь_20.young"),
        ("materials.bar={young: 210, yield_stress: 345}", "materials.bar.young"),
        ("materials.steel.expansion=12", "materials.steel.expansion"),
    ],
)
def test_an_implausible_material_gets_a_warning(setting, key):
    assert not any("implausibl" in warning for warning in open_job(two_bay_wall()).warnings)
    warning = open_job(two_bay_wall(), [setting]).warnings[0]
    assert warning.startswith(key) and "implausibl" in warning


NAMES = st.text(st.characters(categories=("L", "N", "P", "S")) | st.just(" "), max_size=8)
SCALARS = st.none() | st.booleans() | st.integers(-(10**9), 10**9) | NAMES
DATA = st.recursive(
    SCALARS | st.floats(allow_nan=False, allow_infinity=False),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(NAMES, inner, max_size=4),
    max_leaves=12,
)


@given(DATA)
@settings(max_examples=100)
def test_what_is_written_is_read_back(data):
    assert parse_yaml(yaml_text({"key": data}), "")[0] == {"key": data}


@given(
    st.integers(0, len(PANEL)),
    st.integers(0, 6),
    st.text("-:,[]{}&*!|>'\"%#?\\\t\n 0.e<", max_size=4),
)
@settings(max_examples=200)
def test_a_mistyped_config_is_read_or_refused_with_its_file(tmp_path_factory, place, cut, typed):
    try:
        job = opened(tmp_path_factory.getbasetemp(), PANEL[:place] + typed + PANEL[place + cut :])
    except InputError as error:
        assert error.problems and all(found.file for found in error.problems)
    else:
        assert job.config.kind == "panel"


def keys_of(value, key=()):
    if isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield dotted((*key, step))
            yield from keys_of(item, (*key, step))


@pytest.mark.parametrize("name", ["wall", "panel", "hopper_flange", "doubler_repair", "half_loop"])
@given(st.data())
@settings(max_examples=25)
def test_any_value_at_any_key_is_refused_or_resolves_to_a_valid_config(name, data):
    document = read_document(two_bay_wall() if name == "wall" else CONFIGS / f"{name}.yaml")
    key = data.draw(st.sampled_from(list(keys_of(document.data))))
    try:
        config = prepare(document.with_value(key, data.draw(DATA))).config
    except InputError as error:
        assert error.problems
    else:
        resolved = config.model_dump(mode="json", by_alias=True)
        again = prepare(Document(resolved, document.folder)).config
        assert again.model_dump(mode="json", by_alias=True) == resolved

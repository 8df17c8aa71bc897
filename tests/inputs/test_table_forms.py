"""Units stated away from the header, second tables, long tables, and what a refusal says."""

import json
from pathlib import Path

import numpy as np
import pytest

from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from pipeline.inputs.screw_data import fit_stiffness, read_curve
from pipeline.inputs.tables import long_tables
from pipeline.inputs.tables.reading import Column, TableFile, read_table

CURVE = [Column("slip", "mm", ("weg",)), Column("load", "N", ("force", "kraft"))]
ROWS = "1;2\n2;4\n3;5\n"
BY_NUMBER = {"columns": {"slip": 1, "load": 2}}


@pytest.fixture
def saved(tmp_path):
    def saved(text, saved_as="utf-8", **keys):
        (tmp_path / "t.csv").write_bytes(text.encode(saved_as))
        return TableFile(file=tmp_path / "t.csv", **keys)

    return saved


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Units: cm, kN\nslip;load\n" + ROWS, {}),
        ("Einheiten;cm;kN\n\nWeg;Kraft\n" + ROWS, {}),
        ("cm;kN\nslip;load\n" + ROWS, {}),
        ("# Slip in cm, force in kN. Rate 2 mm/min\nslip;load\n" + ROWS, {}),
        ("Force unit;kN\nLength unit;cm\nWidth (in);2\nslip;load\n" + ROWS, {}),
        ("Ед. изм.: см, кН\nslip;load\n" + ROWS, {}),
        ("slip;load\n" + ROWS + "# All values are in cm and kN.\n", {}),
        ("slip;unit;load;unit\n1;cm;2;kN\n20;mm;4000;N\n3;cm;5000;\n", {}),
        ("slip;;load;\n1;cm;2;kN\n2;cm;4;kN\n3;cm;5;kN\n", {}),
        ("# units: cm kN\n# slip load\n1 2\n# 9 9\n2 4\n3 5\n", {}),
        ("slip:cm;load:kN\n" + ROWS, {}),
        ("S (cm) left;F_kN_1\n" + ROWS, BY_NUMBER),
        ("cm;kN\n" + ROWS, BY_NUMBER),
    ],
)
def test_a_unit_stated_anywhere_is_used(saved, text, keys):
    table = read_table(saved(text, **keys), CURVE)
    assert table.numbers["slip"].tolist() == [10, 20, 30]
    assert table.numbers["load"].tolist() == [2000, 4000, 5000]
    assert table.warnings == []


@pytest.mark.parametrize(
    ("note", "warns"),
    [
        ("Force;100 kN cell", False),
        ("Max. force (kN);5", False),
        ("Data taken in the lab", False),
        ("Units in mm", False),
        ("M", False),
        ("Unit of the specimen's width: in", True),
    ],
)
def test_a_unit_of_something_else_is_not_used(saved, note, warns):
    table = read_table(saved(f"{note}\nslip;load\n{ROWS}"), CURVE)
    assert (table.numbers["slip"][0], table.numbers["load"][0]) == (1, 2)
    assert bool(table.warnings) == warns


def test_a_setting_above_columns_without_labels_gives_them_no_unit(saved):
    source = saved("Cell 100 kN\n0 1 2\n0 2 4\n", columns={"slip": 2, "load": 3})
    assert read_table(source, CURVE).numbers["load"].tolist() == [2, 4]


def test_notes_that_disagree_are_refused_until_the_config_settles_it(saved):
    text = "Units: kN\nUnits: N\nslip;load\n" + ROWS
    with pytest.raises(InputError, match="line 1 gives the unit kN, and line 2 gives N"):
        read_table(saved(text), CURVE)
    assert read_table(saved(text, units={"load": "N"}), CURVE).numbers["load"][0] == 2


@pytest.mark.parametrize(
    ("text", "keys", "warning"),
    [
        ("slip;load\n" + ROWS + "\nMean;Deviation\n4;1\n", {}, "lines 6 to 7 hold another"),
        ("slip;load\n" + ROWS + "Results\nFmax;smax\nN;mm\n5;3\n", {}, "lines 5 to 8 hold"),
        ("slip;load\n" + ROWS + "Peak load;5\nEnergy;9\n", {}, ":5: 'Peak load 5'"),
        ("a;b\n7;7\n8;8\nslip;load\n" + ROWS, {}, "lines 2 to 3 hold another"),
        ("slip;load\nSpecimen 4;Specimen 4\nmm;N\n" + ROWS, {}, ":2: 'Specimen 4"),
        ("s;F;name\n1;2;left one\n2;4;\n3;5;\n", BY_NUMBER, ""),
        ("1;2;A;B\n2;4;A\n3;5\n", BY_NUMBER, ""),
        ("Rig slip   Rig load\n   1 2\n   2   4\n   3   5\n", BY_NUMBER, ""),
        ("Rig slip Rig load\n1 2\n2 4\n3 5\n", BY_NUMBER, ""),
        (
            "No  Rig 1 s  Rig 1 F\nA  1  2\nB  2  4\nC  3  5\n",
            {"columns": {"slip": "Rig 1 s", "load": "Rig 1 F"}},
            "",
        ),
    ],
)
def test_every_row_is_read_or_named(saved, text, keys, warning):
    table = read_table(saved(text, **keys), CURVE)
    assert table.numbers["load"].tolist() == [2, 4, 5]
    assert warning in "".join(table.warnings) and bool(table.warnings) == bool(warning)


@pytest.mark.parametrize("row", ["n/a;n/a", "#NUM!;#NUM!", "paused;", "over;over"])
def test_a_bad_row_amid_the_data_is_no_second_table(saved, row):
    with pytest.raises(InputError, match=":5: column"):
        read_table(saved(f"slip;load\n{ROWS}{row}\n{ROWS}"), CURVE)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Load cell A [N],Slip gauge [mm]\n1,2\n3,4\n", "'Load cell A [N]', 'Slip gauge [mm]'"),
        (
            "Run 2\t\tat\t9:00\nCh 1 Slip\tCh 1 Load\nmm\tN\n1\t2\n3\t4\n",
            ":2: has no column 'slip' or",
        ),
        ('"slip","load x (N)","load y (N)"\n1,2,3\n', "Say which one is meant"),
        ("Meas slip  Meas load\n1  2\n3  4\n", "holds 'Meas slip', 'Meas load'"),
    ],
)
def test_a_refusal_lists_the_real_labels(saved, text, cause):
    with pytest.raises(InputError) as refusal:
        read_table(saved(text), CURVE)
    assert cause in str(refusal.value)


def test_labels_in_another_code_page_lead_to_its_name(saved):
    text, keys = "Prodloužení;Zatížení čepu\n" + ROWS, {"slip": 1, "load": "Zatížení čepu"}
    with pytest.raises(InputError, match="'encoding: cp1250'"):
        read_table(saved(text, "cp1250", columns=keys), CURVE)
    assert len(read_table(saved(text, "cp1250", columns=keys, encoding="cp1250"), CURVE)) == 3


def test_a_table_named_on_the_command_line_is_not_told_of_config_keys(saved):
    with pytest.raises(InputError, match=r"holds 'Layer t', 'Spring k'\. Rename the columns"):
        fit_stiffness(saved("Layer t;Spring k\n" + ROWS).file, 100)


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("  ", "."), ("\t", ",")])
@pytest.mark.parametrize("middle", ["", "# paused\n", "\n"])
def test_a_long_table_reads_as_a_short_one(saved, monkeypatch, separator, mark, middle):
    monkeypatch.setattr(long_tables, "END_LINES", 10)
    values = np.random.default_rng(0).uniform(-3, 3, (80, 2)).round(3)
    rows = [f"{a:.3f}|{b:.3f}\n".replace(".", mark) for a, b in values]
    text = "".join(["slip|load (kN)\n", *rows[:40], middle, *rows[40:]]).replace("|", separator)
    if middle.startswith("#") and separator == "  ":
        text = text.replace("paused", "paused 2 min")
    table = read_table(saved(text), CURVE)
    assert table.numbers["load"] == pytest.approx(1000 * values[:, 1])
    assert table.lines[-1] == 81 + bool(middle)
    with pytest.raises(InputError, match=":32: column 'load'"):
        read_table(saved(text.replace(rows[30].split("|")[1], "inf\n")), CURVE)


TRAVEL, FORCE = np.array([0, 0.1, 0.2, 0.3, 0.4]), np.array([0, 200, 350, 400, 380])


@pytest.mark.parametrize(
    ("labels", "travel", "force", "warning"),
    [
        ("Standardweg [mm];Standardkraft [N]", -TRAVEL, -FORCE, ""),
        ("Ход траверсы, мм;Нагрузка, Н", TRAVEL - 31, FORCE, "starts at -31 mm"),
        ("position;load", 80 - TRAVEL, -FORCE, "starts at 80 mm"),
        ("position;load", [*TRAVEL, 0.39, 0.2, -3], [*FORCE, 300, -50, -900], ":7: the displace"),
        ("position;load", [*TRAVEL, *TRAVEL[:4]], [*FORCE, *2 * FORCE[:4]], "force is 800 N"),
        ("position;load", TRAVEL[::-1], FORCE[::-1], ""),
    ],
)
def test_a_curve_rises_from_rest_however_the_machine_ran(saved, labels, travel, force, warning):
    text = "".join(f"\n{one:.2f};{other}" for one, other in zip(travel, force, strict=True))
    *found, warnings = read_curve(saved(labels + text), ())
    assert np.array(found) == pytest.approx(np.array([TRAVEL, FORCE]))
    assert warning in "".join(warnings) and bool(warnings) == bool(warning)


def test_check_and_the_result_say_what_was_read(cli):
    example = Path(__file__).parents[2] / "configs" / "fatigue_test.yaml"
    first = json.loads(cli("check", example, "--json").stdout)["columns_read"][0]
    assert (first["file"], first["rows"], first["low"]) == ("synthetic_a1.csv", 150, 1)
    assert "150 in lines 3 to 152" in cli("check", example).stdout
    row = open_job(example).solve().evidence[-1].rows[1]
    assert (row["column"], row["unit in the file"]) == ("2: compliance (mm/N)", "mm/N")


def test_a_kind_without_a_value_lists_the_kinds():
    with pytest.raises(InputError, match=r"kind: has no value\. Use one of: body"):
        open_job({"kind": None})

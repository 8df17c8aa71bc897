"""Every way of saving a table gives the values that were written, or a message with its line."""

import csv
import datetime
import io
import subprocess
import sys
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.errors import InputError
from pipeline.inputs.tables import grids as table_grids
from pipeline.inputs.tables.reading import ANY_UNIT, Column, TableFile, read_table

SURVEY = [Column("panel", aliases=("панель",)), Column("gap", "mm", ("зазор",))]
CURVE = [Column("load", "N", ("force", "усилие")), Column("slip", "mm", ("extension",))]
HISTORY = [Column("acceleration", "g", ("ускорение",))]


@pytest.fixture
def read(tmp_path):
    def read(content, wanted=SURVEY, saved_as="utf-8", **keys):
        path = tmp_path / "замер зазоров (2).csv"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode(saved_as))
        return read_table(TableFile(file=path, **keys), wanted, ("table",))

    return read


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.mark.parametrize(
    "text",
    [
        "panel,gap\na,1.5\nb,2",
        "GAP (MM);PANEL;\n1,5;a;\n\n2;b;\n;;\n",
        'sep=,\nSurvey of frame 7\n\npanel,gap\na,"1,5"\nb,"2"\n',
        "Gap;by feeler gauge\nPanel;all\nPanel;Gap\n;[cm]\na;0,15\nb;0,2\n",
        "Панель;Зазор, мкм\r\na;1 500\r\nb;2000\r\n",
        "panel\tgap_m\tgap_max\na\t1.5E-3\t9\nb\t2e-3\t9\n",
        "panel,gap / 10⁻² mm\na,150\nb,200\n",
        "panel,gap\n-,1e-2 mm\na,150\nb,200\n",
        "panel,Gap (Mm),\na,1.5 mm,checked twice\nb,0.2 cm,\n",
        "# panel  gap (mm)\na   1.5\nb   2\n",
        "panel;gap\na;1,5\n# measured again, by night\nb;2.0\n",
        "panel,gap\n,mm\na,1.5\ngap,panel\ncm,\n0.2,b\n",
        'panel,"gap\n(mm)"\na,1.5\nb,2\n',
    ],
)
def test_a_survey_reads_alike_however_it_is_laid_out(read, text):
    table = read(text)
    assert table.texts["panel"] == ["a", "b"]
    assert table.numbers["gap"] == pytest.approx([1.5, 2])
    assert table.warnings == []


def test_a_test_machine_export_with_repeated_blocks_keeps_every_row_and_its_line(read):
    block = "Data Acquisition\t\tTime:\t{}\tSec\nTime\tForce\tExtension\nsec\tkN\tin\n"
    text = (
        "Force\t100 kN cell\n\n" + block.format(1.5) + "0\t0,1\t1\n1\t0,2\t2\n\n"
        + block.format(7.5) + "2\t-0,3\t3\nEnd of test\n"
    )  # fmt: skip
    table = read(text, CURVE)
    assert table.numbers["load"] == pytest.approx([100, 200, -300])
    assert table.numbers["slip"] == pytest.approx([25.4, 50.8, 76.2])
    assert table.lines == [6, 7, 12]
    assert ":13: 'End of test' is not read" in table.warnings[0]
    assert table.problem(2, "is odd").line == 12


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ускорение, g\n0,15\n-0,2\n", [0.15, -0.2]),
        ("acceleration\nм/с²\n9,80665\n0\n", [1, 0]),
        ("acceleration mg\n150\n-200\n", [0.15, -0.2]),
        ("acceleration, g;time, s\n0,15;0\n0,2;1\n", [0.15, 0.2]),
    ],
)
def test_a_comma_in_a_label_or_number_is_not_taken_for_a_separator(read, text, expected):
    assert read(text, HISTORY).numbers["acceleration"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("panel,gap\na,1\nb,1,5\n", 3, "has 3 cells"),
        ("panel,gap,\na,1,\nb,1,5\n", 3, "has 3 cells"),
        ('panel,gap\na,"1,250"\n', 2, "may be 1250 or 1.25"),
        ("panel\tgap\na\t1.5\nb\t2,125\n", 3, "may be 2125 or 2.125"),
        ("panel;gap\na;500\nb;1.000\n", 3, "may be 1 or 1000"),
        ("panel,gap (kN)\na,1\n", 1, "'kN' is not a unit like mm"),
        ("panel,gap (mm)\n,cm\na,1\n", 2, "given as mm and as cm"),
        ("panel,gap\na,1 cm\nb,2\n", 1, "some cells are in cm"),
        ("panel,gap,Gap [mm]\na,1,2\n", 1, "may each be 'gap'"),
        ("title\npanel,width\na,1\n", 2, "has no column 'gap'"),
        ("panel,gap\na,1\nb,\nc,2\n", 3, "empty"),
        ("panel,gap\na,1\nb,nan\n", 3, "'nan' is not a number"),
        ("panel,gap\na,1\nb,1e999\n", 3, "too large"),
        ("panel,gap\na,1.2.3\n", 2, "not a number"),
        ("panel;gap\na;01.май\n", 2, "not a number"),
        ("gap,panel\n1,a\n#DIV/0!,b\n", 3, "not a number"),
        ('gap,panel\n1,"a\n2,b\n3,c\n', 2, "quotation mark"),
        ("panel,gap\n", 1, "no data rows"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_cause_and_line(read, text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(text)
    assert refusal.value.problems[0].line == line


def test_the_config_settles_each_ambiguity(read):
    text = 'panel,gap\na,"1,250"\n'
    assert read(text, decimal="comma").numbers["gap"] == [1.25]
    assert read(text, decimal=".").numbers["gap"] == [1250]
    assert read("panel,gap (left)\na,2\n", units={"gap": "cm"}).numbers["gap"] == [20]
    twice = "panel,gap,Spalt [cm]\na,1,2\n"
    for choice in ("spalt", "Spalt [cm]", 3):
        assert read(twice, columns={"gap": choice}).numbers["gap"] == [20]
    old = "панель;зазор\nдверь;2\n"
    with pytest.raises(InputError, match="encoding"):
        read(old, saved_as="cp866")
    assert read(old, saved_as="cp866", encoding="cp866").texts["panel"] == ["дверь"]


@pytest.mark.parametrize(
    ("text", "loads"),
    [
        ("1,5;2\n3;4\n", [1.5, 3]),
        ("rate;5\nA;B\nkN;mm\n1;2\n3;4\n", [1000, 3000]),
        ("1.0e+00 2.0e+00\n3.0e+00 4.0e+00\n", [1, 3]),
    ],
)
def test_columns_chosen_by_number_need_no_header(read, text, loads):
    table = read(text, CURVE, columns={"load": 1, "slip": 2})
    assert table.numbers["load"].tolist() == loads
    assert table.numbers["slip"].tolist() == [2, 4]


def test_a_key_for_a_column_that_does_not_exist_is_refused(read):
    with pytest.raises(InputError, match=r"table\.columns\.gpa.*Did you mean 'gap'"):
        read("panel,gap\na,1\n", columns={"gpa": 2})
    with pytest.raises(InputError, match="given as mm and as cm"):
        read("panel,gap (mm)\na,1\n", units={"gap": "cm"})


def test_optional_columns_blanks_counts_and_units_that_do_not_matter(read):
    columns = [
        Column("cycle", ""),
        Column("compliance", ANY_UNIT, blanks=True),
        Column("note", required=False),
    ]
    table = read("cycle;compliance\ncycles;µm/kN\n1.000;7,5\n250;n/a\n", columns)
    assert table.numbers["cycle"].tolist() == [1000, 250]
    np.testing.assert_equal(table.numbers["compliance"], [7.5, np.nan])
    assert "note" not in table
    assert table.units["compliance"] == "µm/kN"


def test_a_totals_row_is_left_out_and_reported(read):
    table = read("panel,gap\na,1\nb,2\nTotal,3\n")
    assert table.numbers["gap"].tolist() == [1, 2]
    assert ":4: 'Total 3'" in table.warnings[0]


def test_a_workbook_may_have_notes_merged_names_and_numbers_as_text(read):
    rows = [[], [None, "Panel", "Gap, mm"], [None, 7, 1.5], [None, None, "2,5"]]
    book = workbook(notes=[["gap", "is measured cold"]], survey=rows)
    book["survey"].merge_cells("B3:B4")
    table = read(book)
    assert (table.texts["panel"], table.lines) == (["7", "7"], [3, 4])
    assert table.numbers["gap"].tolist() == [1.5, 2.5]


def test_of_several_sheets_with_a_table_one_must_be_chosen(read):
    book = workbook(left=[["panel", "gap"], ["a", 1]], right=[["panel", "gap"], ["a", 2]])
    with pytest.raises(InputError, match="several sheets: left, right"):
        read(book)
    assert read(book, sheet="Right").numbers["gap"] == [2]
    with pytest.raises(InputError, match="Did you mean 'right'"):
        read(book, sheet="rigth")


@pytest.mark.parametrize("cell", [datetime.date(2024, 5, 1), "=1+1", True])
def test_a_date_or_a_formula_without_a_value_is_no_number_and_no_blank(read, cell):
    with pytest.raises(InputError, match=r"\[s\]:3: .* not a number"):
        read(workbook(s=[["gap"], [1], [cell], [2]]), [Column("gap", "mm", blanks=True)])


def test_a_cell_formatted_as_per_cent_is_not_divided_twice(read):
    book = workbook(s=[["strain (%)"], [0.15]])
    book["s"]["A2"].number_format = "0%"
    assert read(book, [Column("strain", "")]).numbers["strain"] == pytest.approx([0.15])


def test_files_beyond_the_limits_or_of_another_format_are_refused(read, monkeypatch):
    with pytest.raises(InputError, match=r"old \.xls"):
        read(b"\xd0\xcf\x11\xe0" + bytes(100))
    with pytest.raises(InputError, match="not a readable"):
        read(b"PK\x03\x04 cut short")
    rows = [["panel", "gap"], *[["a", 1]] * 5]
    for limit, content in [
        ("ROW_LIMIT", "panel,gap\n" + "a,1\n" * 5),
        ("ROW_LIMIT", workbook(s=rows)),
        ("SIZE_LIMIT", "panel,gap\na,1\n"),
        ("UNPACKED_LIMIT", workbook(s=rows)),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(table_grids, limit, 4)
            with pytest.raises(InputError, match="limit"):
                read(content)


def test_the_reader_imports_no_heavy_library():
    code = "import sys, pipeline.inputs.tables.reading\n"
    code += "print({'numpy','openpyxl','pint'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@settings(max_examples=150)
@given(
    rows=st.lists(
        st.tuples(
            st.sampled_from(["door", "дверь 2", "a;b", "left, top", '5" gap', "#1", "12"]),
            st.integers(-(10**7), 10**7),
        ),
        min_size=1,
        max_size=6,
    ),
    separator=st.sampled_from(",;\t"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
    unit=st.sampled_from([("mm", 1), ("см", 10), ("M", 1000)]),
    label=st.sampled_from(["gap ({})", "GAP [{}]", "Зазор, {}", "gap_{}", None]),
    preamble=st.sampled_from([[], [["Frame 7, as welded"], []], [["Gap", "gauge"], ["No", "12"]]]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    padding=st.sampled_from([[], [""]]),
)
def test_any_mix_of_forms_gives_back_what_was_written(
    tmp_path_factory, rows, separator, mark, encoding, unit, label, preamble, quoting, line_end,
    padding,
):  # fmt: skip
    header = [["Panel", label.format(unit[0])]] if label else [["panel", "gap"], ["", unit[0]]]
    body = [[name, f"{number / 100:.2f}".replace(".", mark)] for name, number in rows]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end)
    writer.writerows(row + padding for row in [*preamble, *header, *body, []])
    path = tmp_path_factory.getbasetemp() / "forms.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    table = read_table(path, SURVEY)
    assert table.texts["panel"] == [name for name, _ in rows]
    assert table.numbers["gap"] == pytest.approx([number / 100 * unit[1] for _, number in rows])
    assert table.lines[0] == len(preamble) + len(header) + 1


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from([*',;\t\n\n" .-#()', "panel", "gap", "mm", "1", "250", "e", "я", "²"])
    ),
    st.sampled_from(["", "panel,gap\n", "gap;panel\n1;a\n"]),
    st.sampled_from([{}, {"gap": 1, "panel": 2}, {"gap": 2}]),
)
def test_any_text_gives_finite_numbers_or_an_input_error(tmp_path_factory, pieces, start, chosen):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(start + "".join(pieces), encoding="utf-8")
    with suppress(InputError):
        table = read_table(TableFile(file=path, columns=chosen), SURVEY)
        assert np.isfinite(table.numbers["gap"]).sum() == len(table.texts["panel"]) == len(table)

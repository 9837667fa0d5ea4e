import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import femcol
from femcol.io import grids
from femcol.io.tabular import read_table
from femcol.units.quantities import DAYS
from tests.model.faults import refusal

CLEAN = "time,factor\n0,0.5\n30.5,1.25\n1200,1.125\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
VALUES = [[0, 30.5, 1200], [0.5, 1.25, 1.125]]
FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": f"Stütze\n{CLEAN}".encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": EUROPEAN,
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": 'time,factor\n0,"0,5"\n"30,5","1,25"\n1200,"1,125"',
    "spaces": CLEAN.replace(",", "   "),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "thousands": EUROPEAN.replace("1200", "1.200"),
    "thousands with a space": EUROPEAN.replace("1200", "1\u202f200,0"),
    "blank rows": "\n,\n" + CLEAN.replace("\n", "\n,\n\n"),
    "title": "Loads, level 3\nJob,1204\n\n" + CLEAN,
    "margin": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "row of units": CLEAN.replace("factor\n", "factor\ndays,-\n"),
    "comments": "# by hand\n" + CLEAN.replace("1200", "# later, less\n1200"),
    "headings as a comment": "# " + CLEAN,
    "other case": CLEAN.replace("time,factor", " Time [d] , FACTOR"),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path / "book.xlsx")
    return path / "book.xlsx"


def columns(path, sheet=None):
    table = read_table(path, sheet)
    return [table.numbers(table.column("time"), DAYS), table.numbers(table.column("factor"))]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_numbers(form, saved):
    assert columns(saved(FORMS[form])) == VALUES


@pytest.mark.parametrize(
    "heading", ["time (years)", "time [Years]", "time_years", "Time in years", "time/yr"]
)
def test_a_unit_in_the_heading_counts(heading, saved):
    assert columns(saved(f"{heading},factor (%)\n2,50\n7 days,80 %")) == [[730.5, 7], [0.5, 0.8]]


def test_a_row_of_units_joins_the_headings(saved):
    table = read_table(saved("mark,length,fc,e （cm）\n,m,N/mm2\nC1,3.6,30,2"))
    assert [table.unit(column) for column in range(4)] == ["", "m", "N/mm2", "cm"]


def test_a_table_may_have_no_headings(saved):
    table = read_table(saved("My title\n0;1,5\n2;3"))
    assert (table.header, table.numbers(1)) == ((), [1.5, 3])


def test_records_keep_words_and_settle_decimal_commas(saved):
    table = read_table(saved("Schedule\nname;length;law\nC1;7,5 m;sargin\n\n=1+1;6000;\n"))
    assert list(table.records()) == [
        (3, {"name": "C1", "length": "7.5 m", "law": "sargin"}),
        (5, {"name": "=1+1", "length": 6000}),
    ]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("time\tfactor\n0\t1\n1,200\t2", "row 3, column 'time': '1,200' may be 1.2 or 1200"),
        ("time;factor\n0;1\n1.200;2", "'1.200' may be 1.2 or 1200"),
        ("time;factor\n0,5;1.5\n1,200;2", "'1,200' may be 1.2 or 1200"),
        (
            "time,factor\n0,0,5\n30,1,5",
            "row 2 has more cells than there are headings; if its numbers have decimal",
        ),
        ("time,factor\n0,1\n\n5,#DIV/0!", "row 4, column 'factor': '#DIV/0!' is not a number"),
        ("time,factor\n#N/A,1\n5,1", "row 2, column 'time': '#N/A' is not a number"),
        ("time,factor\n0\n5,1", "row 2, column 'factor': the cell is empty"),
        ("time,factor\n0,1e999", "give a finite number"),
        ("time (mm),factor\n0,1", "heading 'time (mm)': 'mm' is not a unit of time"),
        ("tme,factor\n0,1", "no column is headed 'time'; did you mean 'tme'?"),
        ("time,Time,factor\n0,1,2", "2 columns are headed 'time'"),
        ("time,factor\n", "no rows of values"),
        (CLEAN.encode("utf-16")[:-1], "cut short or damaged"),
        (b"\xd0\xcf\x11\xe0 and so on", "an old or password-protected office document"),
        (b"PK\x03\x04 and so on", "cannot read this as an xlsx workbook"),
    ],
)
def test_refusals_name_the_cause(content, expected, saved):
    assert expected in refusal(columns, saved(content))


def test_workbook_with_a_title_notes_and_numbers_as_text(tmp_path):
    rows = [
        ["Loads"],
        [],
        [None, "Time", "Factor"],
        [None, 0, "0,5"],
        [],
        [None, 30.5, 1.25],
        [None, 1200, 1.125],
    ]
    assert columns(workbook(tmp_path, Notes=[["From the survey"]], Loads=rows)) == VALUES


def test_several_sheets_need_a_name(tmp_path):
    path = workbook(tmp_path, A=[["time", "factor"], [0, 1]], B=[["time", "factor"], [0, 2]])
    assert "the sheets A, B all hold tables" in refusal(columns, path)
    assert columns(path, "b") == [[0], [2]]


def test_limits(tmp_path, saved, monkeypatch):
    monkeypatch.setattr(grids, "MOST_ROWS", 3)
    monkeypatch.setattr(grids, "LARGEST_WORKBOOK", 1 << 20)
    assert "over the limit of 3 rows" in refusal(columns, saved(CLEAN))
    with zipfile.ZipFile(tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", bytes(2 << 20))
    assert "unzipped, it is over the limit" in refusal(columns, tmp_path / "large.xlsx")


@given(st.lists(st.text('01.,;\t "#-eé(\n', max_size=12), max_size=8))
def test_any_text_is_read_or_refused(tmp_path_factory, lines):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text("\n".join(lines), encoding="utf-8")
    try:
        table = read_table(path)
        assert all(len(table.numbers(column)) == len(table.rows) for column in range(table.width))
    except femcol.InputError as error:
        assert str(error).startswith(str(path))

import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import femcol
from femcol.io import grids
from femcol.io import workbook as workbooks
from femcol.io.headings import name_and_unit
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
    "in a fence": f"```csv\n{CLEAN}```\n",
    "full-width digits": CLEAN.replace("30.5", "３０．５"),
    "a dash under a unit": CLEAN.replace("time,factor", "time (d),factor\n-,-"),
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
    "heading",
    ["time (years)", "time [Years]", "time_years", "Time in years", "time/yr", "time_y", "time yrs"],
)
def test_a_unit_in_the_heading_counts(heading, saved):
    assert columns(saved(f"{heading},factor (%)\n2,50\n7 days,80 %")) == [[730.5, 7], [0.5, 0.8]]


def test_a_row_of_units_joins_the_headings(saved):
    table = read_table(saved("mark,length,fc,e （cm）\n,m,N/mm2\nC1,3.6,30,2"))
    assert [table.unit(column) for column in range(4)] == ["", "m", "N/mm2", "cm"]


def test_a_table_may_have_no_headings(saved):
    table = read_table(saved("My title\n0;1,5\n2;3"))
    assert (table.header, table.numbers(1)) == ((), [1.5, 3])


def values(table):
    return [[table.value(row, place) for place in table.headed_columns()] for row in table.rows]


def test_values_keep_words_and_settle_decimal_commas(saved):
    table = read_table(saved("Schedule\nname;length;law\nC1;7,5 m;sargin\n\n=1+1;6000;\n"))
    assert [row.number for row in table.rows] == [3, 5]
    assert values(table) == [["C1", "7.5 m", "sargin"], ["=1+1", 6000, None]]


def test_feet_and_inches_are_values_not_headings(saved):
    table = read_table(saved("length,e\n12'-6\",1 1/8 in\n144,2\n"))
    assert (table.header, values(table)) == (("length", "e"), [["12'-6\"", "1 1/8 in"], [144, 2]])


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("axial_kip", ("axial", "kip")),
        ("Axial load in kips", ("Axial load", "kips")),
        ("axial_kip (-)", ("axial", "kip")),
        ("P, MN", ("P", "MN")),
        ("P/kN", ("P", "kN")),
        ("kips", ("kips", "kips")),
        ("Load (kip) service", ("Load service", "kip")),
        ("axial_kip_max", ("axial_max", "kip")),
        ("M_kip_ft", ("M", "kip·ft")),
        ("w kN/m", ("w", "kN/m")),
        ("fc N/mm2", ("fc", "N/mm2")),
        ("factor%", ("factor", "%")),
        ("factor_pct", ("factor", "%")),
        ("t/h", ("t", "h")),
        ("shrinkage_ue", ("shrinkage", "ue")),
        *[
            (name, (name, ""))
            for name in ("e/h", "l/d", "N", "skip", "column.e_bottom", "time t", "monday", "50 year load")
        ],
    ],
)
def test_a_unit_needs_no_brackets(heading, expected):
    assert name_and_unit(heading) == expected


def edited(path, edit):
    book = openpyxl.load_workbook(path)
    edit(book["A"])
    book.save(path)
    return path


def test_merged_cells_all_have_the_value(tmp_path):
    rows = [["Schedule"], ["mark", "b", "h"], ["C1", 400, 500], ["C2", None, 450], ["Roof"], ["C3", 250]]
    blocks = ("A1:C1", "B3:B4", "A5:C5", "B6:C7")
    path = edited(workbook(tmp_path, A=rows), lambda sheet: [sheet.merge_cells(block) for block in blocks])
    assert values(read_table(path)) == [
        ["C1", 400, 500],
        ["C2", 400, 450],
        ["Roof", None, None],
        ["C3", 250, 250],
    ]


def with_formula(folder, cell, calculated):
    """A workbook whose last factor is this XML."""
    path = workbook(folder, A=[["time", "factor", "check"], [0, 1, "=A2"], [10, 777]])
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    with zipfile.ZipFile(path, "w") as book:
        for name, text in parts.items():
            text = text.replace('<c r="B3" t="n"><v>777</v></c>', f'<c r="B3"{cell}</c>')
            book.writestr(name, text.replace('fullCalcOnLoad="1"', "") if calculated else text)
    return path


@pytest.mark.parametrize("value", ["", "<v/>", "<v>0</v>"])
def test_a_formula_without_its_value_is_refused(tmp_path, value):
    path = with_formula(tmp_path, f"><f>2*B2</f>{value}", calculated=False)
    assert "row 3, column 'factor': this formula was saved without its value" in refusal(columns, path)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("><f>2*B2</f><v>2</v>", 2), ("><f>0*B2</f><v>0</v>", 0), (' t="str"><f>""</f><v></v>', None)],
)
def test_a_formula_gives_its_saved_value(tmp_path, cell, expected):
    table = read_table(with_formula(tmp_path, cell, calculated=True))
    assert table.value(table.rows[1], 1) == expected


@pytest.mark.parametrize("heading", ["factor", "factor (%)"])
def test_a_cell_formatted_as_percent_is_not_divided_twice(tmp_path, heading):
    path = workbook(tmp_path, A=[["time", heading], [0, 0.5]])
    assert columns(edited(path, lambda sheet: setattr(sheet["B2"], "number_format", "0%"))) == [[0], [0.5]]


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
    monkeypatch.setattr(workbooks, "LARGEST_WORKBOOK", 1 << 20)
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

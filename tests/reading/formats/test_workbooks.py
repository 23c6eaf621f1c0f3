import datetime
import io

import openpyxl
import pandas as pd
import pytest
import xlwt

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.reading import limits

HEADER = ["t [d]", "J [1e-6/MPa]"]
SHEETS = {
    "Notes": [["Mix", "C30/37"], ["w/c", 0.45]],
    "28 d": [HEADER, [1, 30], [10, 42.5]],
    "Prism 2": [["Age at loading [d]", 90], [], HEADER, [1, "25"], [10, "33,5"]],
    "Summary": [["Mix", "Slump", "Air"], ["A", 120, 2.5], ["B", 90, 3.0]],
}


def xlsx(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for index, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(index, column, cell)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(sheets):
    with pd.ExcelWriter(file := io.BytesIO(), engine="odf") as writer:
        for name, rows in sheets.items():
            pd.DataFrame(dict(enumerate(row)) for row in rows).to_excel(
                writer, sheet_name=name, header=False, index=False
            )
    return file.getvalue()


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_sheet_per_specimen_among_other_sheets(read, write):
    reading = read(write(SHEETS))
    assert [(curve.name, curve.age) for curve in reading.curves] == [("28 d", 28), ("90 d", 90)]
    assert reading.curves[1].value * 1e6 == pytest.approx([25, 33.5])
    assert [
        "'Notes'" in remark_texts(reading.remarks)[0],
        "'Summary'" in remark_texts(reading.remarks)[1],
    ] == [True, True]


def test_sheets_can_be_chosen_and_hidden_ones_are_left_out(read):
    assert [curve.age for curve in read(xlsx(SHEETS), sheets=["Prism 2"]).curves] == [90]
    assert [curve.age for curve in read(xlsx(SHEETS, hidden=["Prism 2"])).curves] == [28]
    with pytest.raises(Question, match="no sheet 'Prism 3'"):
        read(xlsx(SHEETS), sheets=["Prism 3"])


def test_one_age_for_all_does_not_overrule_sheets_that_differ(read):
    assert [curve.age for curve in read(xlsx(SHEETS), age=7).curves] == [28, 90]


def test_rows_are_numbered_as_in_the_spreadsheet(read):
    rows = [[], [], [None, *HEADER], [None, 1, 30], [None, 2, "broken"], [None, 3, 33]]
    assert "(row 5): 'broken'" in remark_texts(read(xlsx({"A": rows})).remarks)[0]


def test_date_cells_and_a_companion_on_its_own_sheet(read):
    loaded = datetime.datetime(2024, 3, 5, 12)
    days = [loaded + datetime.timedelta(days=day) for day in (0, 5, 10)]
    header = ["Date", "Strain [µm/m]"]
    above = [["Cast", datetime.date(2024, 2, 6)], ["Loaded", loaded], ["Stress", 10, "MPa"]]
    sheets = {
        "Creep": [*above, header, *zip(days, (-300, -420, -500), strict=True)],
        "Shrinkage": [header, (days[0], 0), (days[2], -40)],
    }
    (curve,) = read(xlsx(sheets)).curves
    assert (curve.age, list(curve.duration)) == (28.5, [0, 5, 10])
    assert curve.value * 1e6 == pytest.approx([30, 40, 46])


def test_a_workbook_that_unpacks_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        read(xlsx(SHEETS))


def test_a_stray_cell_in_the_far_corner_is_refused(read):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = 1, 2
    book.save(file := io.BytesIO())
    with pytest.raises(InputError, match="delete what lies outside"):
        read(file.getvalue())


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_cut_workbook_gets_a_message(read, write):
    with pytest.raises(InputError, match="cannot be opened as a workbook"):
        read(write(SHEETS)[:1500])


def test_formulas_without_stored_values_are_named(read):
    rows = [HEADER, *([day, f"=30+A{day + 1}"] for day in (1, 2, 3))]
    with pytest.raises(InputError, match="formulas without stored values"):
        read(xlsx({"A": rows}))
    beside = [[*HEADER, "twice"], *([day, 30 + day, f"=2*B{day + 1}"] for day in (1, 2, 3))]
    assert "formulas without stored values" in remark_texts(read(xlsx({"A": beside})).remarks)[0]


STRAINS = [["t [d]", "strain [µε]"], [1, 300], [10, 420]]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Creep": STRAINS, "Info": [["Stress", "10 MPa"], ["Age at loading", 28, "d"]]},
        {
            "Creep": [
                [*STRAINS[0], None, "Stress", "10 MPa"],
                [*STRAINS[1], None, "Age at loading", 28, "d"],
                STRAINS[2],
            ]
        },
    ],
)
def test_facts_on_a_cover_sheet_or_beside_the_table(read, sheets):
    (curve,) = read(xlsx(sheets)).curves
    assert (curve.age, list(curve.value * 1e6)) == (28, pytest.approx([30, 42]))

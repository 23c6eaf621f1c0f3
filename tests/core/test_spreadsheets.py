"""Tables in which text stays text."""

import csv
import io

import numpy as np
import openpyxl
import pytest

from creepfit_gui.core.spreadsheets import csv_text, latex_text, xlsx_bytes

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1", "\r=1", "a;=1", "a,=1", "\u200b=1"]


@pytest.mark.parametrize("written", ",;\t")
@pytest.mark.parametrize("opened", ",;\t")
def test_text_in_a_csv_never_starts_a_formula(written, opened):
    text = csv_text([[formula, formula] for formula in FORMULAS], written)
    cells = [cell for row in csv.reader(text.splitlines(), delimiter=opened) for cell in row]
    assert len(text.splitlines()) == len(FORMULAS)
    assert not any(cell.strip()[:1] in tuple("=+-@") for cell in cells)


def test_numbers_in_a_csv_stay_numbers():
    row = [-1.5, np.float64(1e-7), 3, None, float("nan"), "-0.25", "28 d"]
    assert csv_text([row]) == "-1.5,1e-07,3,,,-0.25,28 d\n"


def test_text_in_a_workbook_is_never_a_formula():
    content = xlsx_bytes([[*FORMULAS, "bell\x07"], [-1.5, 3, None]])
    texts, numbers = openpyxl.load_workbook(io.BytesIO(content)).active
    assert {cell.data_type for cell in texts} == {"s"}
    assert texts[0].value == "=1+1"
    assert [cell.value for cell in numbers[:3]] == [-1.5, 3, None]


def test_latex_has_exponents_for_superscripts_and_a_dash_for_what_is_not_a_number():
    text = latex_text([["J [10⁻⁶/MPa]", "τ", "kg/m³"], [1.5, float("nan"), None]])
    assert text.isascii()
    assert "10$^{-6}$/MPa" in text and "1.5 & -- & --" in text

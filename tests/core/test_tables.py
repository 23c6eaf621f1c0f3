import csv
import re

import openpyxl
import pytest

from creepfit_gui import InputError
from creepfit_gui.core.spreadsheets import latex_text
from creepfit_gui.core.statistics import Estimate
from creepfit_gui.core.tables import Column, Table

TABLE = Table(
    [
        Column("Name", lambda row: row[0], key="name"),
        Column("RMS", lambda row: row[1], key="rms", unit="%", scale=100),
        Column("Never filled", lambda row: None, is_optional=True),
    ],
    [("=1+1", 0.0125), (r"\input{x} 50% & _$", None)],
)


def test_a_table_is_saved_with_its_numbers_and_without_formulas(tmp_path):
    TABLE.save(tmp_path / "t.xlsx")
    TABLE.save(tmp_path / "t.csv")
    name, number = openpyxl.load_workbook(tmp_path / "t.xlsx").active[2]
    assert (name.value, name.data_type, number.value) == ("=1+1", "s", 1.25)
    rows = list(csv.reader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1] == ["'=1+1", "1.25"]
    with pytest.raises(InputError, match=r"\.csv, \.xlsx, \.tex"):
        TABLE.save(tmp_path / "t.doc")


def test_text_cannot_become_a_latex_command():
    lines = latex_text(TABLE.sheet()).splitlines()
    assert lines[0] == r"\begin{tabular}{lr}"
    assert lines[5] == r"\textbackslash{}input\{x\} 50\% \& \_\$ & -- \\"
    assert not re.search(r"(?<!\\)%", "".join(lines))


def test_people_see_the_unit_and_json_has_the_plain_value():
    assert TABLE.plain_text().splitlines()[:2] == [
        "Name                RMS [%]",
        "=1+1                   1.25",
    ]
    assert TABLE.records()[0] == {"name": "=1+1", "rms": 0.0125}
    assert TABLE.arrays()["rms"] == [0.0125, None]


def test_an_interval_goes_with_its_value_in_every_form():
    column = Column("E", lambda e: e, key="modulus", unit="GPa", scale=1e-3, has_interval=True)
    table = Table([column], [Estimate(30000.0, 28000.0, 33000.0), None])
    assert table.sheet() == [["E [GPa]", "E 5 %", "E 95 %"], [30, 28, 33], [None] * 3]
    assert table.records()[0] == {"modulus": 30000, "intervals": {"modulus": (28000, 33000)}}
    lines = [line.split() for line in table.plain_text().splitlines()[1:4]]
    assert lines == [["value", "30"], ["5", "%", "28"], ["95", "%", "33"]]
    assert column.text_to_read(table.items[0]) == ("30.0", "28.0 to 33.0")

"""What is in doubt is asked or reported, never guessed in silence."""

import re

import pytest

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.messages import options_in
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.reading import limits

HEAD = "load duration [d],J [1e-6/MPa]\n"
UNITS = {"quantity": "compliance", "time_unit": "d", "value_unit": "1e-6/MPa"}


def test_three_rows_without_a_header_are_all_kept(read):
    text = "1,30\n10,42\n100,55\n"
    with pytest.raises(Question, match=r"test\.csv.*`quantity`.*`time_unit`.*`value_unit`"):
        read(text)
    (curve,) = read(text, **UNITS).curves
    assert (list(curve.duration), curve.age) == ([1, 10, 100], None)
    assert curve.value * 1e6 == pytest.approx([30, 42, 55])


@pytest.mark.parametrize("content", [b"", b" \r\n", b"\xef\xbb\xbf"])
def test_an_empty_file_gets_a_plain_message(read, content):
    with pytest.raises(InputError, match=r"test\.csv is empty"):
        read(content)


def test_durations_read_as_ages_name_the_rows_before_loading(read):
    reading = read("age [d],J [1e-6/MPa]\n0,30\n1,33\n10,42\n100,55\n", age=28)
    assert list(reading.curves[0].duration) == [72]
    assert re.search(
        r"rows 2, 3, 4.*before loading at 28 d.*load duration", remark_texts(reading.remarks)[0]
    )
    assert reading.remarks[0].is_warning


def test_days_a_reading_at_zero_and_descending_times_are_read(read):
    reading = read("time [days],E(t) [MPa]\n100,15000\n10,21000\n1,27000\n0,30000\n")
    assert list(reading.curves[0].duration) == [0, 1, 10, 100]
    assert list(reading.curves[0].value) == [30000, 27000, 21000, 15000]
    assert remark_texts(reading.remarks) == ()


@pytest.mark.parametrize(
    ("text", "given", "option"),
    [
        ("time,J [1e-6/MPa]\n1,30\n10,42", {}, "time_unit"),
        ("time [d],J\n1,30\n10,42", {}, "value_unit"),
        ("time [d],J [MPa]\n1,30\n10,42", {}, "columns"),
        ("time [d],J [MPa]\n1,30\n10,42", {"value_unit": "1e-6/MPa"}, "columns"),
        ("time [d],J [furlongs]\n1,30\n10,42", {}, "value_unit"),
        ("time [d],strain\n1,30\n10,42", {"stress": 10}, "value_unit"),
        ("time [d],E(t) x 10^-3 [MPa]\n1,30\n10,22", {}, "value_unit"),
        ("time [d],strain [µε]\n1,300\n10,420", {}, "stress"),
        ("stress: 10\ntime [d],strain [µε]\n1,300\n10,420", {}, "stress"),
        ("time [d],stress,strain [µε]\n1,10,300\n10,10,420", {}, "columns"),
        ("time [d],stress [MPa],strain [%]\n1,10,\n10,10,", {}, "columns"),
        ("time [d],stress [MPa],y\n1,10,3\n10,10,4", {}, "quantity"),
        ("time [d],stress [MPa]\n1,15\n10,11", {}, "strain"),
        ("time [d],phi\n1,0.2\n10,0.7", {}, "modulus"),
        ("time [d],reading [MPa]\n1,15\n10,11", {}, "quantity"),
        ("age [d],J [1e-6/MPa]\n29,30\n38,42", {}, "age"),
        ("t0,duration [h],J [1e-6/MPa]\n24,1,30\n24,10,42", {}, "columns"),
        ("time [d],J [1e-6/MPa]\n28,30\n56,42", {"age": 28}, "time_is"),
        ("age [d],J [1e-6/MPa]\n1,30\n10,42", {"age": 28}, "time_is"),
        ("time [d];J [1e-6/MPa]\n1;30\n1,000;42", {}, "decimal"),
        ("time [d]\tJ [1e-6/MPa]\n500\t30\n1.000\t42", {}, "decimal"),
        ("time,J [1e-6/MPa]\n01:30,30\n20:00,42", {}, "time_unit"),
        ("date,J [1e-6/MPa]\n2024-03-05,30\n2024-03-15,42", {}, "loaded"),
        (HEAD + "0,5,30,2\n10,42,5", {}, "columns"),
        ("28,1,30\n28,10,42", UNITS, "columns"),
        ("t [d],gauge 1 [µε],gauge 2 [µε]\n1,300,-300\n10,420,-420", {"stress": 10}, "average"),
    ],
)
def test_a_question_names_the_file_and_the_option(read, text, given, option):
    with pytest.raises(Question) as raised:
        read(text, **given)
    assert raised.value.option == option
    assert str(raised.value).startswith("test.csv")
    assert option in [part.name for part in options_in(raised.value.message)]


def test_columns_overrule_the_header(read):
    columns = ("loading-age [d]", "duration [h]", "ignore", "compliance [1/GPa]")
    (curve,) = read("a,b,J [1/Pa],c\n28,12,1,0.03\n28,48,2,0.042", columns=columns).curves
    assert (curve.age, list(curve.duration)) == (28, [0.5, 2])
    assert curve.value * 1e6 == pytest.approx([30, 42])


@pytest.mark.parametrize(
    ("rows", "notice"),
    [
        ("1,30\n2,n/a\n3,#DIV/0!\n4,34", r"2 rows skipped \(rows 3, 4\): 'n/a' in column 'J"),
        ("1,\n2,32\n3,33", r"1 row skipped \(row 2\): column 'J \[1e-6/MPa\]' is empty"),
        ("about 1,30\n2,32\n3,33", r"1 row skipped \(row 2\): 'about 1'"),
        ("1,30\n2,inf\n3,33", r"1 row skipped \(row 3\): 'inf'"),
        ("-1,0\n1,30\n2,32", r"1 row left out of the curve \(row 2\): read before loading"),
        ("0.01,4\n1,30\n2,32\n4,33\n8,35", r"row 2: the first reading.*far off"),
        ("0.01,45\n1,30\n2,32\n4,33\n8,35", r"row 2: the first reading.*far off"),
        ("1,30\n2,32\n4,34\n8,29\n16,36", r"row 5: the creep falls"),
        ("1,0.03\n2,0.032", r"row 3: J reaches 3.2e-08 1/MPa.*check the unit"),
    ],
)
def test_doubtful_data_get_one_notice_with_the_row(read, rows, notice):
    (text,) = remark_texts(read(HEAD + rows).remarks)
    assert re.search(notice, text)


@pytest.mark.parametrize("slip", ["about 0.01", "no time", ""])
def test_a_slip_in_the_first_row_does_not_make_it_a_header(read, slip):
    reading = read(f"t0 [d],{HEAD}7,{slip},41\n7,1,45\n28,1,32")
    assert [curve.age for curve in reading.curves] == [7, 28]
    assert "1 row skipped (row 2)" in remark_texts(reading.remarks)[0]


def test_an_option_that_the_file_contradicts_is_reported(read):
    reading = read("t0 [d]," + HEAD + "28,1,30\n28,2,32", time_unit="h", age=7)
    assert (reading.curves[0].age, reading.curves[0].duration[0]) == (28, 1)
    assert [options_in(notice)[0].name for notice in remark_texts(reading.remarks)] == [
        "time_unit",
        "age",
    ]


@pytest.mark.parametrize(
    "title",
    [
        "# Not measured: E = 30000 MPa, tau = 10 d, at 20 C",
        "Cured for 28 days",
        "Test duration: 365 d",
        "Specimens loaded at 7 and 28 days",
        "Specimens loaded at 7 d, 28 d",
        "Strength at 28 d [MPa],45",
        "Age at demoulding [d],1",
        "Age at start of drying: 7 d",
    ],
)
def test_other_numbers_above_the_table_are_no_age(read, title):
    assert read(f"{title}\n{HEAD}1,30\n2,32").curves[0].age is None


@pytest.mark.parametrize(
    "title",
    [
        "Age at loading: 28 d",
        "# t0 = 28 days",
        "Loading age [h],672",
        "Belastungsalter,28,Tage",
        "mix=C30;t0=28 d;",
        "Creep of prism 4, loaded at an age of 28 days",
        "Cast,2024-02-01\nLoaded,2024-02-29",
    ],
)
def test_the_age_above_the_table(read, title):
    assert read(f"{title}\n{HEAD}1,30\n2,32").curves[0].age == 28


@pytest.mark.parametrize(
    ("limit", "message"), [("ROWS", "rows"), ("FILE_BYTES", "MB"), ("CELLS", "cells")]
)
def test_a_file_past_a_limit_is_refused(read, monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 50_000)
    with pytest.raises(InputError, match=f"{message}, and the limit is"):
        read(HEAD + "1.5,30.5\n" * 60_000)

import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from creepfit_gui.core.errors import Cancelled, InputError, Question
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import Source

HEADERS = [
    ("age at loading", "load duration", "J"),
    ("t0", "t-t0", "Creep compliance"),
    ("Belastungsalter", "Belastungsdauer", "Kriechfunktion"),
    ("Âge au chargement", "Durée", "Fonction de fluage"),
]
TIME_UNITS = {"d": 1, "days": 1, "h": 1 / 24, "min": 1 / 1440}
VALUE_UNITS = {
    "1e-6/MPa": 1e-6,
    "µm/m/MPa": 1e-6,
    "1/GPa": 1e-3,
    "10^-6/psi": 1e-6 / 6.894757293168361e-3,
}


@st.composite
def spelled_tables(draw):
    def one_of(choices):
        return draw(st.sampled_from(list(choices)))

    # Whole numbers and runs of nines may be a logger's error values.
    hundredths = st.integers(1, 10**6).map(lambda number: (10 * number + 3) / 100)
    rows = draw(
        st.lists(
            st.tuples(st.sampled_from([7, 28, 1000]), hundredths, hundredths),
            min_size=1,
            max_size=20,
            unique_by=lambda row: row[1],
        )
    )
    time_unit, value_unit = one_of(TIME_UNITS), one_of(VALUE_UNITS)
    separator, decimal, thousands = one_of(",;\t"), one_of(".,"), one_of(["", "other", "\xa0", "'"])
    thousands = {".": ",", ",": "."}[decimal] if thousands == "other" else thousands
    form = one_of(["_.2f", "_.2f", ".8E"])
    order = draw(st.permutations(range(3)))
    case = one_of([str, str.upper, str.lower])
    names, units = one_of(HEADERS), ("d", time_unit, value_unit)
    header = one_of(["{} [{}]", "{} ({})", None])
    lines = (
        [[case(header.format(*pair)) for pair in zip(names, units, strict=True)]]
        if header
        else [names, units]
    )
    for row in rows:
        lines.append(
            [format(number, form).replace(".", decimal).replace("_", thousands) for number in row]
        )
        lines += [["", "", ""]] * one_of([0, 0, 0, 1])
    above = one_of([[], [["Creep test"], []], [["Operator", "lab 2"], ["# exported 2024-03-01"]]])
    below = one_of([[], [[], ["End of data"]]])
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=separator,
        lineterminator=one_of(["\n", "\r\n", "\r"]),
        quoting=one_of([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows([*above, *([line[column] for column in order] for line in lines), *below])
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]
    encoding = one_of(encodings if "Μ" in text.getvalue() else [*encodings, "cp1252"])
    expected = sorted(
        (age, time * TIME_UNITS[time_unit], value * VALUE_UNITS[value_unit])
        for age, time, value in rows
    )
    return text.getvalue().encode(encoding), expected


@settings(max_examples=200)
@given(spelled_tables())
def test_random_tables_in_random_spellings_read_back(read, table):
    content, expected = table
    curves = read(content).curves
    found = [(c.age, *reading) for c in curves for reading in zip(c.duration, c.value, strict=True)]
    np.testing.assert_allclose(found, expected, rtol=1e-12)


PIECES = [
    *'\n\n\n\n,,,,;\t "#|-=:\r\0',
    *["1", "28", "0", "0.5", "1,5", "-3", "1e308", "1e-320", "nan", "1.234", "28 d", "10:30"],
    *["2024-03-01", "1/2/24", "t [d]", "t0 [d]", "age [d]", "date", "J [1/MPa]", "J [1/Pa]"],
    *["strain [%]", "stress [MPa]", "T [K]", "RH", "specimen", "shrinkage [%]", "gauge 1 [%]"],
]
WORDS = st.sampled_from(PIECES[20:])
NUMBERS = st.sampled_from(["", *PIECES[20:34], "1", "2", "3", "10", "100"])


@st.composite
def odd_tables(draw):
    width = draw(st.integers(2, 5))
    rows = [draw(st.lists(WORDS, min_size=width, max_size=width))]
    rows += draw(
        st.lists(st.lists(NUMBERS | NUMBERS | WORDS, min_size=width, max_size=width), max_size=8)
    )
    return "\n".join(map(draw(st.sampled_from(";\t ")).join, rows)).encode()


@settings(max_examples=400)
@given(
    st.binary(max_size=200)
    | st.builds(
        bytes.__add__,
        st.sampled_from([b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe"]),
        st.binary(),
    )
    | st.lists(st.sampled_from(PIECES), max_size=60).map(lambda pieces: "".join(pieces).encode())
    | odd_tables(),
    st.sampled_from(
        [{}, {"stress": 10, "age": 28, "time_unit": "d", "quantity": "strain", "value_unit": "%"}]
    ),
)
def test_arbitrary_bytes_give_curves_or_our_own_error(read, content, options):
    try:
        curves = read(content, **options).curves
    except InputError as error:
        assert "test.csv" in str(error)
    else:
        assert curves
        assert all(np.isfinite(curve.value).all() for curve in curves)


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Время, сут;Податливость, 1/ГПа", "cp1251"),
        ("Čas [dny];Funkce dotvarování [1/GPa]", "cp1250"),
        ("経過時間(日);クリープ関数(1/GPa)", "shift_jis"),
        ("持荷时间(天);徐变函数(1/GPa)", "gbk"),
        ("Durée [j];J [‰/MPa]", "mac_roman"),
    ],
)
def test_legacy_code_pages(read, header, encoding):
    (curve,) = read(f"{header}\n1;0,03\n10;0,042\n".encode(encoding)).curves
    assert list(curve.duration) == [1, 10]
    assert curve.value * 1e6 == pytest.approx([30, 42])


@pytest.mark.parametrize(
    "cell", ["1200", "1 200", "1'200", "1.2D+03", "1.2×10^3", "１２００", "+1200."]
)
def test_spellings_of_a_number(read, cell):
    assert read(f"t [d];J [1/GPa]\n0.5;0.03\n{cell};0.05").curves[0].duration[1] == 1200


@pytest.mark.parametrize("cell", ["-300.0", "−300", "300.0-", "(300.0)"])
def test_spellings_of_a_negative_strain(read, cell):
    (curve,) = read(f"t [d],strain [µε]\n1,{cell}\n10,-420", stress=10).curves
    assert curve.value * 1e6 == pytest.approx([30, 42])


def test_a_letter_of_a_code_page_in_utf8(read):
    content = "Prüfung\n".encode("cp1252") + "t [d],J [µε/MPa]\n1,30".encode()
    assert read(content).curves[0].value[0] == pytest.approx(30e-6)


def logger_file(separator=",", decimal=".", end="\n", rows=70_000):
    lines = [f"t [s]{separator}J [1e-6/MPa]"]
    lines += [f"{n}.5{separator}{30 + n / 1024}".replace(".", decimal) for n in range(rows)]
    return lines, lambda: end.join(lines)


@pytest.mark.parametrize(
    ("separator", "decimal", "end", "encoding"),
    [(",", ".", "\n", "utf-8"), (";", ",", "\r\n", "utf-16"), ("  ", ".", "\r", "utf-8")],
)
def test_a_large_file_is_read_like_a_small_one(read, separator, decimal, end, encoding):
    lines, text = logger_file(separator, decimal, end)
    lines[60_000] = f"59999{separator}NAN"
    lines[65_000] = ""
    reading = read((text() + end + "End of the record of this test").encode(encoding))
    kept = np.delete(np.arange(70_000), [59_999, 64_999])
    np.testing.assert_allclose(reading.curves[0].duration * 86400, kept + 0.5, rtol=1e-14)
    np.testing.assert_allclose(reading.curves[0].value * 1e6, 30 + kept / 1024, rtol=1e-14)
    assert "(row 70002): 'End" in remark_texts(reading.remarks)[0]
    assert "(row 60001): 'NAN'" in remark_texts(reading.remarks)[1]


def test_a_stray_comma_deep_in_a_large_file_is_found(read):
    lines, text = logger_file()
    lines[66_000] = "65999,5,94.4"
    with pytest.raises(Question, match="row 66001: there are more cells"):
        read(text())


def test_progress_rises_and_can_cancel():
    source = Source("logger.csv", logger_file()[1]().encode())
    shares = []
    read_source(source, shares.append)
    assert shares == sorted(shares)
    assert len(set(shares)) > 2
    assert shares[-1] == 1

    def cancel(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_source(source, cancel)

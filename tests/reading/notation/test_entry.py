import pytest
from pytest import approx

from creepfit_gui.core.errors import InputError
from creepfit_gui.reading.notation.entry import parse_amount, parse_amounts, parse_condition


@pytest.mark.parametrize(
    ("kind", "text", "number"),
    [
        ("age", "36 h", 1.5),
        ("age", "1e4", 10_000),
        ("number", "1,2e-5", 1.2e-5),
        ("force", "212 kN", 212_000),
        ("length", "8 in", 203.2),
        ("temperature", "68 °F", 20),
    ],
)
def test_an_amount(kind, text, number):
    assert parse_amount(kind, text) == approx(number)


def test_only_a_bare_number_is_in_the_unit_of_its_field():
    assert parse_amounts("duration", "12, 2 d", bare=1 / 24) == (0.5, 2)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [("7,28,90", (7, 28, 90)), ("1,5", (1.5,)), ("1,5; 2 weeks", (1.5, 14)), ("", ())],
)
def test_a_list(text, numbers):
    assert parse_amounts("age", text) == numbers


@pytest.mark.parametrize(
    "text", ["75", "7.5 cm", "cylinder 150", "Ø150x300", "150x150", "V/S 37.5"]
)
def test_a_size_from_a_section(text):
    assert parse_condition("size", text) == approx(75)


def test_a_humidity():
    assert [parse_condition("humidity", text) for text in ("0.6", "60", "60 %")] == [0.6] * 3
    assert parse_condition("humidity", "0.6", in_field=True) == 0.6
    assert parse_condition("humidity", "1") == 1
    with pytest.raises(InputError, match="100 % or 1 %"):
        parse_condition("humidity", "1", in_field=True)
    assert parse_condition("humidity", "Sealed") == "sealed"


@pytest.mark.parametrize("text", ["1,200", "12 kN", "soon", "nan"])
def test_what_cannot_be_an_age(text):
    with pytest.raises(InputError, match=text):
        parse_amount("age", text)

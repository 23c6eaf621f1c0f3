"""The files in cases/, each of which invites a wrong reading."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import creepfit_gui
from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.messages import options_in
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.reading.options import ReadOptions, reading_options
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import load_source
from tests.reading.computed import offers

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
READABLE = [name for name, case in EXPECTED.items() if "curves" in case]


def read_case(name, **options):
    return read_source(load_source(CASES / name, ReadOptions(**options)))


def options_of(name):
    words = EXPECTED[name].get("options", [])
    names = [word.removeprefix("--").replace("-", "_") for word in words[::2]]
    return {
        key: reading_options()[key].parse(text)
        for key, text in zip(names, words[1::2], strict=True)
    }


def assert_as_expected(name, curves):
    found = [
        {
            "kind": curve.kind,
            "age": curve.age,
            "temperature": curve.temperature,
            "end": curve.duration[-1],
            "value": curve.value[-1],
        }
        for curve in curves
    ]
    if EXPECTED[name].get("mean"):
        found = [found[0] | {"value": np.mean([curve["value"] for curve in found])}]
    for got, wanted in zip(found, EXPECTED[name]["curves"], strict=True):
        for key, value in wanted.items():
            assert got[key] == (approx(value, rel=0.005) if key in ("end", "value") else value)


@pytest.mark.parametrize("name", READABLE)
def test_each_case_gives_its_curves_and_accounts_for_every_column(name):
    contents = read_case(name, **options_of(name))
    assert_as_expected(name, contents.curves)
    assert contents.account.tables[0].arithmetic
    for column in (column for table in contents.account.tables for column in table.columns):
        assert column.role and column.reason


@pytest.mark.parametrize("name", [name for name in READABLE if "fits" in EXPECTED[name]])
def test_no_reading_is_left_that_a_chain_cannot_follow(name):
    curves = read_case(name).curves
    chain = "kelvin-chain" if curves[0].kind == "creep" else "maxwell-chain"
    assert creepfit_gui.fit(curves, chain, per_decade=2).rel_rms <= EXPECTED[name]["fits"]


@pytest.mark.parametrize("name", [name for name in READABLE if "options" in EXPECTED[name]])
def test_without_its_options_a_case_asks_for_them_and_the_answers_give_its_curves(name):
    needed, given = options_of(name), {}
    for _ in range(len(needed) + 1):
        try:
            curves = read_case(name, **given).curves
        except Question as question:
            asked = {part.name for part in options_in(question.message)} & needed.keys()
            assert asked - given.keys()
            given |= {key: needed[key] for key in asked}
        else:
            return assert_as_expected(name, curves)
    pytest.fail("The answers raised further questions.")


def test_a_frequency_sweep_is_refused_by_name_whatever_units_are_given():
    for options in ({}, {"time_unit": "s", "quantity": "relaxation-modulus"}):
        with pytest.raises(InputError, match="holds a frequency sweep") as raised:
            read_case("frequency-sweep.csv", **options)
        assert not isinstance(raised.value, Question)


def test_the_arithmetic_is_one_line():
    assert read_case("dial-mm.csv").account.tables[0].arithmetic == (
        "J = Deformation / 200 mm / 12 MPa",
    )


def test_a_spike_is_named_by_its_row():
    (notice,) = remark_texts(read_case("outlier.csv").remarks)
    assert "row 27:" in notice
    assert offers(notice) == [{"robust": True}]


def test_a_creep_coefficient_states_its_convention_and_takes_another():
    def compliance(**options):
        return read_case("phi-ecm.csv", **options).curves[0].value[[0, -1]] * 1e6

    # Ecm(7 d) = 33 GPa × exp(0.25 (1 − 2))^0.3 = 30.62 GPa, and Eci(7 d) = 29.12 GPa.
    assert compliance() == approx([32.66, 32.66 + 1e3 / (1.05 * 33)], abs=0.01)
    (notice,) = remark_texts(read_case("phi-ecm.csv").remarks)
    assert "Eurocode" in notice
    at_loading, model_code = offers(notice)
    assert compliance(**at_loading) == approx([30.30, 60.61], abs=0.01)
    assert compliance(**model_code) == approx([34.34, 34.34 + 30.30], abs=0.01)


@pytest.mark.parametrize(
    ("name", "options", "loadings"),
    [
        ("shear-modulus.csv", {}, ["shear"]),
        ("shear-unnamed.csv", {}, ["shear"]),
        ("shear-unnamed.csv", {"loading": "axial"}, ["axial"]),
        ("shear-and-bulk.csv", {}, ["shear", "bulk"]),
        ("shear-and-bulk.csv", {"loading": "bulk"}, ["bulk"]),
        ("volumetric-strain.csv", {}, ["axial"]),
    ],
)
def test_curves_are_marked_with_their_loading(name, options, loadings):
    assert [curve.loading for curve in read_case(name, **options).curves] == loadings

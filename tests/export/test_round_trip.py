"""Every format with every model, random chains and awkward fits."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import creepfit_gui
from creepfit_gui.assessment.physical_checks import physical_findings
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.units import DAYS_PER, MPA_PER
from creepfit_gui.export.declaration import AgingSupport
from creepfit_gui.export.registry import FORMATS
from creepfit_gui.export.text import Units
from creepfit_gui.fitting.result import Check
from creepfit_gui.fitting.settings import Target
from creepfit_gui.models.registry import MODELS
from tests.examples import b3, example_material, material
from tests.export.cases import exported, header_of, kelvin, maxwell, result_of, three_units
from tests.remarks import codes, warning_codes

CHAIN_FORMATS = [
    id
    for id, format in FORMATS.items()
    if format.aging is not AgingSupport.OWN_LAW and not format.for_design
]
SOLVER_FORMATS = [id for id, format in FORMATS.items() if format.for_solver]


@st.composite
def chains(draw):
    exponents = draw(st.lists(st.integers(-8, 14), max_size=7, unique=True))
    times = [10 ** (exponent / 4) * draw(st.floats(1, 1.3)) for exponent in exponents]
    shares = [draw(st.floats(0.01, 2)) for _ in times]
    size = 10 ** draw(st.floats(1, 5))
    if draw(st.booleans()) and times:
        return maxwell(size * draw(st.floats(0.01, 1)), np.multiply(shares, size), times)
    fluidity = draw(st.sampled_from([0.0, 1e-5, 1e-3])) / size
    return kelvin(1 / size, np.divide(shares or [0.0], size), times or [1.0], fluidity)


def read_back(block, known, stress_unit="MPa", time_unit="d", age=28.0):
    """The largest error of each function in the text, worked out here."""
    law = FORMATS[block.format].read(block.text, Units(stress_unit, time_unit), age)
    x, errors = block.comparison.durations, {}
    for kind, function in (("creep", law.creep), ("relaxation", law.relaxation)):
        if function is None:
            continue
        exact = known.response(kind, x, age)
        errors[kind] = (
            np.abs(function(x, age) - exact) / np.maximum(exact, 1e-6 * exact.max())
        ).max()
    return errors


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=15)
@given(
    known=chains(),
    stress_unit=st.sampled_from(list(MPA_PER)),
    time_unit=st.sampled_from(list(DAYS_PER)),
    poisson=st.floats(-0.5, 0.49),
    deck=st.booleans(),
    bulk=st.booleans(),
)
def test_random_chains_come_back(format, known, stress_unit, time_unit, poisson, deck, bulk):
    takes = FORMATS[format].takes
    block = exported(
        result_of(known),
        format,
        stress_unit=stress_unit,
        time_unit=time_unit,
        poisson=poisson,
        deck=deck and "deck" in takes,
        constant_bulk=bulk and "constant_bulk" in takes,
    )
    errors = read_back(block, known, stress_unit, time_unit)
    assert block.error == pytest.approx(errors[block.comparison.kind], rel=1e-6, abs=1e-12)
    assert (block.error > 0.01) == ("conversion-error" in codes(block.remarks))
    if format == "chain-table" and known.values.get("f"):
        assert errors["creep"] < 1e-3  # slow units stand for the dashpot
    elif format in CHAIN_FORMATS:
        # Ten-character fields, and the floor under a fluid's modulus, are the coarsest roundings.
        assert max(errors.values()) < (2e-3 if format in ("ls-dyna", "abaqus", "ansys") else 1e-5)
    elif format == "code-aster":
        assert block.error < 0.002


@pytest.mark.parametrize("format", FORMATS)
def test_every_unit_system_gives_one_material(format):
    result = result_of(three_units(), longest=100.0)
    reference = exported(result, format, to_duration=100).comparison.block
    for stress_unit, time_unit in zip(MPA_PER, DAYS_PER, strict=True):
        block = exported(
            result, format, stress_unit=stress_unit, time_unit=time_unit, to_duration=100
        )
        np.testing.assert_allclose(block.comparison.block, reference, rtol=1e-4)


@pytest.mark.parametrize("id", MODELS)
def test_every_model_goes_to_every_format(id):
    result = result_of(example_material(id), [14.0, 60.0])
    # Creep that falls or speeds up is no chain's; only the subroutine's signed units follow it.
    findings = physical_findings(result, Target())
    is_chain = not any(f.check in (Check.CREEP_FALLS, Check.RATE_RISES) for f in findings)
    assert is_chain or id != "forecast"
    for format in FORMATS.values():
        if format.companion and format.id != "abaqus-umat":  # they share their constants
            continue
        block = exported(result, format.id, age=14)
        fitted_law = "fitted to the model" in block.text or "TDConcrete" in block.text
        if not fitted_law and (is_chain or format.id == "abaqus-umat"):
            assert block.error < 0.01, format.id
        assert (block.error > 0.01) == ("conversion-error" in codes(block.remarks))
        assert not re.search(r"\b(nan|inf)\b", block.text), format.id


@pytest.mark.parametrize("file", ["three_ages.csv", "standard_test.csv", "recovery.csv"])
def test_a_forecast_is_a_chain_to_within_the_tolerance(samples, file):
    result = creepfit_gui.fit(creepfit_gui.read(samples / file), "forecast")
    for format in ("moose-kelvin", "abaqus-umat"):
        assert exported(result, format, age=28).error < 0.001, format


@pytest.mark.parametrize("format", FORMATS)
def test_the_error_is_that_of_the_text(format, monkeypatch):
    """A writer that is wrong by a factor of 1000 in stress must be found out."""
    honest = FORMATS[format]

    def mistaken(request, remarks):
        text = honest.write(replace(request, units=Units("GPa", "d")), remarks)
        return text.replace('"GPa"', '"MPa"')

    monkeypatch.setitem(FORMATS, format, replace(honest, write=mistaken))
    block = exported(result_of(kelvin(30e-6, [20e-6], [10])), format)
    assert block.error > 0.9
    assert "conversion-error" in codes(block.remarks)


@pytest.mark.parametrize("format", [id for id in SOLVER_FORMATS if not FORMATS[id].for_design])
def test_a_fit_without_an_elastic_part_gets_a_spring_and_a_warning(format):
    block = exported(result_of(kelvin(0.0, [30e-6], [10])), format)
    assert format == "oofem" or block.error < 0.001
    assert any("very stiff spring" in w or "more than 1 %" in w for w in block.warnings)


def test_creep_that_is_over_at_once_stands_in_for_a_missing_spring():
    block = exported(result_of(kelvin(0.0, [25e-6, 30e-6], [1e-3, 10])), "moose-kelvin")
    assert "young_modulus = 40000\n" in block.text
    assert block.error < 1e-9
    assert not block.warnings


@pytest.mark.parametrize("format", FORMATS)
def test_solidification_without_q1(format):
    result = result_of(b3(), [28.0]).with_values({"q1": 0.0})
    assert exported(result, format).error < (0.1 if format == "blackbear" else 0.01)


def test_creep_alone_goes_to_tables_but_not_to_solvers():
    result = result_of(kelvin(0.0, [30e-6], [10]), creep_only=True)
    for format in SOLVER_FORMATS:
        with pytest.raises(InputError, match="`modulus`"):
            exported(result, format)
    for format in ("json", "chain-table", "creep-table"):
        block = exported(result, format)
        assert block.error < 1e-8
        assert "no elastic part" in block.warnings[0]


@pytest.mark.parametrize("format", FORMATS)
def test_a_fit_with_temperature_is_exported_at_one(format):
    known = replace(b3(), values=b3().values | {"Uc": 5000.0, "Uh": 4000.0, "T0": 20.0})
    result = result_of(known, [28.0], temperatures=(20.0, 40.0))
    block = exported(result, format, temperature=60)
    hot = known.under(Conditions(temperature=60)).response(block.comparison.kind, 100.0, 28)
    found = np.interp(100.0, block.comparison.durations, block.comparison.block[0])
    assert found == pytest.approx(hot, rel=0.03 if format == "blackbear" else 0.01)
    assert "Temperature: 60" in block.text
    assert "untested-temperature" in warning_codes(block.remarks)


def test_a_polymer_over_31_decades(lab_data):
    curves = creepfit_gui.read(lab_data / "other" / "time_user_master.csv")
    result = creepfit_gui.fit(curves, "maxwell-chain")
    for format in CHAIN_FORMATS:
        block = exported(result, format, time_unit="s", poisson=0.4)
        assert np.ptp(np.log10(block.comparison.durations)) > 30
        if format == "ls-dyna":
            assert len(block.text.partition("betaki\n")[2].splitlines()) <= 18
            assert "conversion-error" in codes(block.remarks)
        else:
            assert max(read_back(block, result.material(), "MPa", "s").values()) < 1e-6, format
    assert "Abaqus documents 13" in header_of(exported(result, "abaqus"))


@pytest.mark.parametrize(
    "known",
    [
        material(
            "log-creep", a0=3e-5, a1=3e-5, f=5e-6, tau1=5.6, t_v=12, t_start=7, d=0, U=0, T0=20
        ),
        material("aging-flow", a0=3e-5, b0=1e-5, p=0.3, f=1e-7, m=1.0),
    ],
    ids=["a unit between the times", "steady flow"],
)
def test_an_aging_chain_follows_what_a_grid_of_times_cannot(known):
    assert exported(result_of(known, [28.0]), "abaqus-umat").error < 1e-3

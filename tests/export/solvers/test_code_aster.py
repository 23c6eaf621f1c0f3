"""Granger's law, stepped as code_aster steps it: with 1 − exp(−Δt/τ) as it is written."""

import csv
import math
import re
from collections import defaultdict

import numpy as np
import pytest

import creepfit_gui
from tests.examples import b3, material
from tests.export.cases import SYSTEMS, exported, header_of, kelvin, result_of, shrinkage_of
from tests.remarks import warning_codes

X = np.geomspace(0.01, 50 * 365.25, 40)


def run_as_code_aster(block):
    """The command file's variables, with each command giving back its keywords."""
    commands = re.findall(r"\b([A-Z_]+)\(", block.text)
    variables = defaultdict(dict, dict.fromkeys(commands, dict))
    exec(block.text, variables)
    return variables


def chain_of(concrete):
    """The spring, the compliances and the times, in the solver's units."""
    units = concrete["BETON_GRANGER"]
    numbers = range(1, len(units) // 2 + 1)
    assert len(numbers) <= 8
    compliances, times = (np.array([units[f"{key}{k}"] for k in numbers]) for key in ("J", "TAUX_"))
    return 1 / concrete["ELAS_FO"]["E"]["VALE"], compliances, times


def naive_strain(spring, compliances, times, first_step, ends):
    """A unit stress comes in the first step and is held."""
    kept = np.array([time / first_step * (1 - math.exp(-first_step / time)) for time in times])
    strain, to_creep = spring + compliances @ (1 - kept), compliances * kept
    strains = []
    for step in np.diff(ends, prepend=first_step):
        decay = np.array([math.exp(-step / time) for time in times])
        strain, to_creep = strain + to_creep @ (1 - decay), to_creep * decay
        strains.append(strain)
    return np.array(strains)


def creep_in_code_aster(block, age, system=("MPa", "d"), seconds=1.0):
    """J at X, and the same from the exact formula."""
    (mpa, day), concrete = SYSTEMS[system], run_as_code_aster(block)["concrete"]
    spring, compliances, times = chain_of(concrete)
    if "V_BETON_GRANGER" in concrete:
        table = concrete["V_BETON_GRANGER"]["FONC_V"]["VALE"]
        compliances = compliances * np.interp(np.log(day * age), np.log(table[::2]), table[1::2])
    naive = naive_strain(spring, compliances, times, seconds * day / 86400, X * day)
    return mpa * naive, mpa * (spring - np.expm1(-X[:, None] * day / times) @ compliances)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(
    ("file", "model"),
    [("recovery.csv", "maxwell"), ("relaxation.csv", "maxwell"), ("relaxation.csv", "burgers")],
)
def test_steady_flow_survives_a_load_applied_in_one_second(samples, file, model, system):
    result = creepfit_gui.fit(creepfit_gui.read(samples / file), model)
    block = exported(result, "code-aster", stress_unit=system[0], time_unit=system[1])
    found = creep_in_code_aster(block, 28.0, system)[0]
    np.testing.assert_allclose(found, result.material().compliance(X), rtol=0.002)


@pytest.mark.parametrize("age", [7.0, 28.0, 90.0])
def test_a_fitted_law_has_in_the_solver_the_error_that_its_header_states(samples, age):
    result = creepfit_gui.fit(creepfit_gui.read(samples / "relaxation.csv"), "maxwell-chain")
    block = exported(result, "code-aster", age=age)
    found, exact = creep_in_code_aster(block, age)
    np.testing.assert_allclose(found, exact, rtol=0.002)
    assert np.abs(found / result.material().compliance(X, age) - 1).max() < block.error + 0.002


def test_the_table_of_the_chain_survives_that_formula_too(samples):
    result = creepfit_gui.fit(creepfit_gui.read(samples / "recovery.csv"), "maxwell")
    block = exported(result, "chain-table")
    _, spring, *units = csv.reader(line for line in block.text.splitlines() if line[0] != "#")
    times, moduli = np.array([[unit[1], unit[3]] for unit in units], dtype=float).T
    found = naive_strain(1 / float(spring[3]), 1 / moduli, times, 1 / 86400, X)
    np.testing.assert_allclose(found, result.material().compliance(X), rtol=0.002)
    assert any("match='relaxation'" in warning for warning in block.warnings)


def test_a_full_chain_makes_room_for_the_flow():
    known = kelvin(30e-6, np.full(8, 4e-6), np.geomspace(0.03, 3000, 8), fluidity=3e-8)
    block = exported(result_of(known, shortest=0.01), "code-aster")
    found = creep_in_code_aster(block, 28.0)[0]
    assert np.abs(found / known.compliance(X) - 1).max() < block.error + 2e-4 < 0.01


def test_reading_back_sees_a_unit_that_drowns(monkeypatch):
    from creepfit_gui.export.solvers import code_aster

    monkeypatch.setattr(code_aster, "without_slow_units", lambda chain, *_: chain)
    known = kelvin(30e-6, [2.0], [2e7])
    block = exported(result_of(known, shortest=0.01), "code-aster")
    in_solver = np.abs(creep_in_code_aster(block, 28.0)[0] / known.compliance(X) - 1).max()
    assert block.error == pytest.approx(in_solver, rel=0.01)
    assert block.error > 0.1


def test_the_stated_least_step_is_safe_and_a_far_shorter_one_is_not():
    known = kelvin(30e-6, [0.0], [1.0], fluidity=1e-7)
    block = exported(result_of(known, shortest=0.01), "code-aster")
    least = float(re.search(r"load may change is (\S+) s", header_of(block))[1])
    errors = [
        np.abs(np.divide(*creep_in_code_aster(block, 28.0, seconds=seconds)) - 1).max()
        for seconds in (least, least / 1000)
    ]
    assert errors[0] < 0.0011 < 0.01 < errors[1]


def test_shrinkage_follows_a_field_and_heat_a_coefficient():
    result, member = result_of(b3(), [28.0]), {"humidity": 0.6, "size": 300}
    block = exported(result, "code-aster", time_unit="s", expansion=1e-5, deck=True, **member)
    variables = run_as_code_aster(block)
    elastic, field = variables["concrete"]["ELAS_FO"], variables["RESULT"]["AFFE_VARC"][1]
    table = field["VALE_FONC"]["VALE"]
    drop = field["VALE_REF"] - np.interp(86400 * X, table[::2], table[1::2])
    expected = shrinkage_of(result, 28 + X, 28.0, **member)
    np.testing.assert_allclose(-elastic["K_DESSIC"] * drop, expected, atol=1e-6)
    assert (field["NOM_VARC"], elastic["ALPHA"]["VALE"]) == ("SECH", 1e-5)


@pytest.mark.parametrize("age", [7, 28, 2000])
def test_granger_has_a_product_law_at_any_age(age):
    known = material("logarithmic", a0=30e-6, a=2e-6, b=20e-6, c=0.4)
    units = {"stress_unit": "Pa", "time_unit": "s"}
    block = exported(result_of(known, [7.0, 90.0]), "code-aster", deck=True, name="Class", **units)
    variables = run_as_code_aster(block)
    concrete, x = variables["class_"], np.geomspace(0.1, 1e4, 9)
    units, aging = concrete["BETON_GRANGER"], concrete["V_BETON_GRANGER"]["FONC_V"]
    assert len(units) <= 16
    creep = sum(
        units[f"J{k}"] * -np.expm1(-86400 * x / units[f"TAUX_{k}"])
        for k in range(1, len(units) // 2 + 1)
    )
    factor = np.interp(np.log(86400 * age), np.log(aging["VALE"][::2]), aging["VALE"][1::2])
    found = 1e6 * (1 / concrete["ELAS_FO"]["E"]["VALE"] + factor * creep)
    np.testing.assert_allclose(found, known.compliance(x, age), rtol=0.005)
    assert variables["RESULT"]["VARI_INIT"]["VALE"][54] == aging["VALE"][0] == 7 * 86400
    assert variables["RESULT"]["COMPORTEMENT"]["RELATION"] == "BETON_GRANGER_V"


def test_granger_says_when_its_modulus_is_not_the_concretes():
    known = material("logarithmic", a0=20e-6, b0=40e-6, p=0.4, a=1e-6, b=10e-6, c=0.4)
    block = exported(result_of(known, [7.0, 28.0, 90.0]), "code-aster")
    young = run_as_code_aster(block)["concrete"]["ELAS_FO"]["E"]["VALE"]
    assert young * known.compliance(0.1, 90) < 2.001
    assert "stiff-spring" in warning_codes(block.remarks)

"""Exports run in OOFEM."""

import re
import sys

import numpy as np
import pytest

import creepfit_gui
from tests.conftest import ROOT
from tests.examples import b3, example_material, material
from tests.export.cases import SYSTEMS, exported, header_of, result_of, shrinkage_of
from tests.export.programs import need_package, run, run_oofem
from tests.remarks import codes, warning_codes


def creep_in_oofem(result, age, system, folder, **options):
    """The durations in the valid range [d], J from OOFEM [1/MPa], and the block."""
    block = exported(
        result, "oofem", age=age, stress_unit=system[0], time_unit=system[1], deck=True, **options
    )
    times, strain = run_oofem(block.text, folder)
    x = times / SYSTEMS[system][1]
    valid = x > 0.999 * block.comparison.durations[0]
    assert valid.sum() > 50
    return x[valid], -strain[valid], block


@pytest.fixture(scope="module")
def kommendant(lab_data):
    return creepfit_gui.fit(
        creepfit_gui.read(lab_data / "concrete/kommendant.csv"), "solidification"
    )


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("age", [28, 90, 270])
def test_a_fit_to_measured_concrete_creeps_alike_in_oofem(kommendant, age, system, tmp_path):
    x, compliance, block = creep_in_oofem(kommendant, age, system, tmp_path)
    np.testing.assert_allclose(compliance, kommendant.material().compliance(x, age), rtol=0.005)
    assert not block.warnings


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("zero", [("q2",), ("q1",), ("q3", "q4"), ("q2", "q3")])
def test_zero_amplitudes_run(zero, system, tmp_path):
    result = result_of(b3(), [7.0]).with_values(dict.fromkeys(zero, 0.0))
    x, compliance, block = creep_in_oofem(result, 7, system, tmp_path)
    np.testing.assert_allclose(compliance, result.material().compliance(x, 7), rtol=0.005)
    assert ("floor" in header_of(block)) == ("q2" in zero)


@pytest.mark.parametrize(
    "known",
    [example_material("summation"), material("solidification", **b3().values | {"n": 0.3})],
    ids=["summation", "freed exponent"],
)
def test_the_error_stated_for_a_fitted_law_is_the_error_in_oofem(known, tmp_path):
    x, compliance, block = creep_in_oofem(result_of(known, [28.0]), 28, ("Pa", "s"), tmp_path)
    in_solver = np.abs(compliance / known.compliance(x, 28) - 1).max()
    assert in_solver > 0.01
    assert block.error == pytest.approx(in_solver, abs=0.005)
    assert "conversion-error" in codes(block.remarks)


def test_the_deck_states_the_result_that_oofem_gives(tmp_path):
    x, compliance, block = creep_in_oofem(result_of(b3(), [28.0]), 28, ("MPa", "d"), tmp_path)
    stated = header_of(block).partition("after 100 d: strain ")[2].split()[0]
    assert -compliance[np.isclose(x, 100)] == pytest.approx([float(stated)], rel=0.003)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(
    ("known", "record"),
    [
        (material("double-power", a0=22e-6, a=3e-6, b=60e-6, m=0.3, n=0.125), "doublepowerlaw"),
        (material("double-power", a0=22e-6, a=9e-6, b=0.0, m=0.3, n=0.125), "doublepowerlaw"),
        (
            material("ec2-2004", fcm=30, RH=85, h0=400, k_e=1, k_c=1, k_t=1, alpha=0, s=0.25),
            "ec2creepmat",
        ),
    ],
)
def test_models_that_oofem_has_keep_their_parameters(known, record, system, tmp_path):
    result = result_of(known, [7.0, 28.0])
    x, compliance, block = creep_in_oofem(result, 7, system, tmp_path)
    assert f"\n{record} 1 " in block.text
    assert block.error < 1e-8
    # OOFEM's own chain for these laws is what is left, and the export warns of it.
    np.testing.assert_allclose(compliance, known.compliance(x, 7), rtol=0.01)
    assert "solver-chain-error" in warning_codes(block.remarks)
    assert ("poisson-overruled" in warning_codes(block.remarks)) == (record == "doublepowerlaw")
    assert "\nmps 1 " in exported(result, "oofem", native=False).text


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(
    "known",
    [b3(), material("ec2-2004", fcm=38, RH=85, h0=400, k_e=1, k_c=1, k_t=1, alpha=0, s=0.25)],
    ids=["mps", "ec2creepmat"],
)
def test_the_members_shrinkage_is_in_oofems_own_law(known, system, tmp_path):
    result, member = result_of(known, [28.0]), {"humidity": 0.6, "size": 200, "drying_age": 7}
    x, total, _ = creep_in_oofem(result, 28, system, tmp_path, **member)
    creep = creep_in_oofem(result, 28, system, tmp_path, shrinkage=False, **member)[1]
    expected = shrinkage_of(result, 28 + x, 28.0, **member)
    np.testing.assert_allclose(creep - total, expected, atol=0.02 * -expected[-1])


def test_a_heated_bar_expands(tmp_path):
    deck = exported(result_of(b3(), [28.0]), "oofem", expansion=1e-5, deck=True).text
    heat = "StructTemperatureLoad 2 loadTimeFunction 1 components 1 30 set 2"
    deck = re.sub("NodalLoad 2 .*", heat, deck).replace("Set 2 nodes 1 2", "Set 2 elements 1 1")
    rising = "PiecewiseLinFunction 1 t 4 -1 1 2 1e5 f(t) 4 0 0 1 1"
    times, strain = run_oofem(deck.replace("ConstantFunction 1 f(t) 1", rising), tmp_path)
    np.testing.assert_allclose(strain[times > 2], 3e-4, rtol=1e-6)


def test_the_worked_example_agrees_with_simulate(tmp_path):
    need_package("oofem")
    output = run([sys.executable, ROOT / "examples" / "prestress_loss.py"], tmp_path)
    rows = np.array([line.split() for line in output.splitlines()[2:]], dtype=float)
    assert rows[-1, 0] == 10_000
    np.testing.assert_allclose(rows[:, 1], rows[:, 2], rtol=0.005)
    assert rows[-1, 1] > 2 * rows[0, 1] > 0

from html import unescape

import pytest
from pytest import approx

from creepfit_gui.charts.parameters import moduli_group, parameter_groups
from creepfit_gui.charts.view import Display
from creepfit_gui.fitting.fit import no_tick
from tests.charts.views import concrete, double_power, view_of
from tests.examples import CREEP_MODELS


def blocks_of(view):
    return {block.title: block for block in parameter_groups(view, view.shown[0])}


@pytest.mark.parametrize("model", CREEP_MODELS)
def test_each_parameter_has_one_cell_for_its_value_and_a_meaning(model):
    view = view_of(concrete(), model)
    result, blocks = view.shown[0], blocks_of(view).values()
    cells = [entry for block in blocks for row in block.rows for entry in row]
    values = [entry.parameter for entry in cells if entry.is_number and entry.parameter]
    assert sorted(values) == sorted(result.parameters)
    words = " ".join([*(entry.aside for entry in cells), *(block.caption for block in blocks)])
    unexplained = [p for p in result.declared if not p.meaning or p.meaning not in unescape(words)]
    assert unexplained == []


def test_a_chain_is_rows_of_time_and_amplitude_in_the_units_shown():
    view = view_of(concrete([28]), "kelvin-chain", display=Display(time_unit="h"))
    chain, values = blocks_of(view)["Chain"], view.shown[0].parameters
    assert chain.headings[:2] == ("<i>τ</i><sub>i</sub> [h]", "<i>a</i><sub>i</sub> [10⁻⁶/MPa]")
    for k, (time, amplitude, _) in enumerate(chain.rows, 1):
        assert float(time.text) == approx(24 * values[f"tau{k}"])
        assert float(amplitude.text) == approx(1e6 * values[f"a{k}"], rel=1e-4)


def test_what_is_fixed_or_open_is_folded():
    view = view_of(concrete(), "summation")
    shown = [b for b in blocks_of(view).values() if not b.folded]
    assert not {"a0", "e1", "theta1"} & {e.parameter for b in shown for r in b.rows for e in r}
    assert blocks_of(view_of(concrete(), "solidification"))["Fixed"].folded


def test_the_modulus_at_each_tested_age_has_an_interval_that_holds_the_true_one():
    view = view_of(concrete(), "forecast")
    for row, age in zip(moduli_group(view, view.shown[0], no_tick).rows, (7, 28, 90), strict=True):
        low, high = map(float, row[3].text.split(" to "))
        assert low < float(row[1].text) < high and low < 1 / double_power(0.01, age) < high

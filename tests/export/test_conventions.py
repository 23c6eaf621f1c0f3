"""Each solver's conventions, against numbers worked out by hand and outside parsers."""

import json
import subprocess
import sys

import numpy as np
import pytest

from creepfit_gui.core.errors import InputError
from creepfit_gui.export.registry import FORMATS
from creepfit_gui.export.text import Units
from tests.examples import b3, example_material, material
from tests.export.cases import exported, header_of, kelvin, maxwell, result_of, three_units
from tests.export.programs import compile_library, need_package
from tests.remarks import warning_codes

STANDARD_SOLID = result_of(maxwell(10000, [20000], [10]))
LOG_CREEP = material(
    "log-creep", a0=1 / 30000, a1=1 / 90000, f=1e-5, tau1=5, t_v=12, t_start=7, d=0, U=4000, T0=20
)


def moose(block, name="concrete"):
    need_package("nmhit")
    import nmhit

    root = nmhit.parse_text(block.text)
    assert root.param_str(f"UserObjects/{name}_update/viscoelastic_model") == name
    assert root.param_str(f"Materials/{name}_stress/type") == "ComputeLinearViscoelasticStress"
    return root.find(f"Materials/{name}")


def data_lines(block, keyword):
    lines = [line for line in block.text.splitlines() if not line.startswith("**")]
    data = "\n".join(lines[lines.index(keyword) + 1 :]).partition("*")[0]
    return np.array([line.split(",") for line in data.splitlines()], dtype=float)


@pytest.mark.parametrize(
    ("units", "modulus", "time"),
    [({}, 1e4, 10), ({"stress_unit": "Pa", "time_unit": "s"}, 1e10, 864000)],
)
def test_a_moose_viscosity_is_a_time(units, modulus, time):
    chain = moose(exported(result_of(kelvin(1 / 30000, [1e-4], [10])), "moose-kelvin", **units))
    assert chain.param_str("type") == "GeneralizedKelvinVoigtModel"
    assert chain.param_list_float("creep_viscosity") == [time]
    assert chain.param_list_float("creep_modulus") == [modulus]
    assert chain.param_float("young_modulus") == 3 * modulus
    assert chain.param_float("poisson_ratio") == 0.2


def test_the_moose_dashpot_is_scaled_by_the_instantaneous_modulus():
    chain = moose(exported(result_of(kelvin(1 / 30000, [1e-4], [10], 1e-8)), "moose-kelvin"))
    assert chain.param_list_float("creep_viscosity") == pytest.approx([10, 1e8 / 30000])
    assert len(chain.param_list_float("creep_modulus")) == 1


def test_moose_maxwell_takes_relaxation_times_and_the_instantaneous_modulus():
    chain = moose(exported(result_of(kelvin(1 / 30000, [2 / 30000], [30])), "moose-maxwell"))
    assert chain.param_float("young_modulus") == pytest.approx(30000)
    assert chain.param_list_float("creep_modulus") == pytest.approx([20000])
    assert chain.param_list_float("creep_viscosity") == pytest.approx([10])


@pytest.mark.parametrize("deck", [False, True])
@pytest.mark.parametrize("format", ["moose-kelvin", "moose-maxwell", "blackbear"])
def test_long_moose_inputs_parse(format, deck):
    result = result_of(b3(), [28.0])
    block = exported(result, format, deck=deck, name="C30/37 wall", note="it's ${x} [a] \"b")
    chain = moose(block, "C30_37_wall")
    if format == "moose-kelvin":
        moduli, times = map(chain.param_list_float, ("creep_modulus", "creep_viscosity"))
        creep = -np.expm1(-100 / np.array(times)) @ (1 / np.array(moduli))
        found = 1 / chain.param_float("young_modulus") + creep
        assert found == pytest.approx(b3().compliance(100.0, 28), rel=1e-3)
    assert (chain.root_node().find("Executioner/TimeStepper") is not None) == deck
    assert "solve_type =" not in block.text


@pytest.mark.parametrize("deck", [False, True])
def test_the_moose_plugin_parses_and_has_the_abaqus_card(deck, tmp_path):
    need_package("nmhit")
    import nmhit

    result, options = result_of(b3(), [28.0]), {"expansion": 1e-5, "humidity": 0.6, "size": 200}
    block = exported(result, "moose-umat", deck=deck, **options)
    root = nmhit.parse_text(block.text)
    plugin = root.find("Materials/concrete")
    card = exported(result, "abaqus-umat", **options).text.partition("*DEPVAR\n")[2].splitlines()
    assert plugin.param_str("type") == "AbaqusUMATStress"
    assert plugin.param_bool("use_one_based_indexing")
    assert plugin.param_int("num_state_vars") == int(card[0])
    constants = [float(word) for line in card[2:] for word in line.split(",")]
    assert plugin.param_list_float("constant_properties") == constants
    assert plugin.param_str("temperature") == ("20" if deck else "temperature")
    if deck:
        assert root.param_bool("Physics/SolidMechanics/QuasiStatic/all/incremental")
    else:
        compile_library(block, tmp_path)
        assert (tmp_path / f"{plugin.param_str('plugin')}-opt.plugin").exists()


def test_moose_refuses_times_that_it_takes_for_zero():
    with pytest.raises(InputError, match="`time_unit`"):
        exported(result_of(kelvin(1e-5, [1e-5], [1e-10])), "moose-kelvin", time_unit="year")


def test_blackbear_gets_its_own_model_on_the_clock_of_the_run():
    block = exported(result_of(LOG_CREEP, [7.0, 90.0]), "blackbear", age=28, time_unit="h")
    law = moose(block)
    assert law.param_float("youngs_modulus") == 30000
    assert law.param_float("recoverable_youngs_modulus") == 90000
    assert law.param_float("recoverable_viscosity") == 5 * 24
    assert law.param_float("long_term_characteristic_time") == (12 + 28 - 7) * 24
    assert law.param_float("long_term_viscosity") == pytest.approx(33 * 24 / (30000 * 1e-5))
    assert block.error < 1e-9


def test_blackbear_folds_in_the_climate_and_drops_an_empty_unit():
    result = result_of(LOG_CREEP, [7.0], humidity=0.6, temperatures=(20.0, 60.0))
    block = exported(result, "blackbear", temperature=50)
    assert block.error < 1e-9
    assert "activation_temperature = 4000 and reference_temperature = 50" in header_of(block)
    bare = exported(result.with_values({"a1": 0.0, "f": 0.0}), "blackbear")
    assert moose(bare).param_bool("use_recovery") is False
    assert bare.error < 1e-9


def test_blackbear_and_moose_repeat_their_published_results(lab_data):
    """In both, E = E_r = 1e10 Pa and a stress of 1e7 Pa; their time steps cost up to 1.4 %,
    which replaying their step formula accounts for. MOOSE's stress also grows by 0.5 %, as its
    mesh moves."""
    laws = {
        "blackbear_concrete_logcreep_out.csv": (
            "blackbear",
            result_of(LOG_CREEP, [7.0]).with_values(
                {"a0": 1e-4, "a1": 1e-4, "f": 1e-4, "tau1": 1.0, "t_v": 1.0}
            ),
            {"youngs_modulus": "1e+10", "long_term_viscosity": "1", "recoverable_viscosity": "1"},
        ),
        "moose_burgers_creep_out.csv": (
            "moose-kelvin",
            result_of(kelvin(1e-4, [1e-4], [1], 1e-5)),
            {"creep_modulus": "'1e+10'", "creep_viscosity": "'1 10'"},
        ),
    }
    for name, (format, result, keys) in laws.items():
        block = exported(result, format, stress_unit="Pa", to_duration=100)
        assert all(f" {key} = {value}\n" in block.text for key, value in keys.items())
        gold = np.genfromtxt(lab_data / "solver-results" / name, delimiter=",", names=True)[1:]
        ours = np.interp(gold["time"], block.comparison.durations, block.comparison.block[0])
        np.testing.assert_allclose(gold["strain_xx"], 10 * ours, rtol=0.015)
        stepped = FORMATS[format].read(block.text, Units("Pa", "d"), 7.0).stepped(gold["time"])
        np.testing.assert_allclose(
            gold["strain_xx"], 10 * stepped, rtol=1e-9 if format == "blackbear" else 0.004
        )


def test_abaqus_gets_the_instantaneous_modulus_and_equal_ratios():
    block = exported(STANDARD_SOLID, "abaqus")
    np.testing.assert_allclose(data_lines(block, "*ELASTIC, MODULI=INSTANTANEOUS"), [[30000, 0.2]])
    np.testing.assert_allclose(data_lines(block, "*VISCOELASTIC, TIME=PRONY"), [[2 / 3, 2 / 3, 10]])
    assert not block.warnings


def test_a_constant_bulk_modulus_is_a_named_choice_that_keeps_the_bars_response():
    block = exported(STANDARD_SOLID, "abaqus", constant_bulk=True)
    # K = 50000/3 and G0 = 12500; 1/G∞ = 3/10000 − 1/(3K), and the retardation time stays 30 d.
    np.testing.assert_allclose(data_lines(block, "*ELASTIC, MODULI=INSTANTANEOUS"), [[30000, 0.2]])
    np.testing.assert_allclose(data_lines(block, "*VISCOELASTIC, TIME=PRONY"), [[5 / 7, 0, 60 / 7]])
    assert "Constant bulk modulus" in header_of(block)
    assert "BULK\n" not in exported(STANDARD_SOLID, "ansys", constant_bulk=True).text
    with pytest.raises(InputError, match="`constant_bulk`"):
        exported(STANDARD_SOLID, "moose-maxwell", constant_bulk=True)


def test_only_a_solver_that_needs_a_long_term_modulus_gets_a_floor():
    fluid = result_of(maxwell(0, [30000], [10]))
    for format in ("abaqus", "ansys"):
        block = exported(fluid, format)
        assert warning_codes(block.remarks) == ["steady-flow", "long-term-floor"]
        assert block.error < 0.002
    assert 1 - 1e-8 < data_lines(exported(fluid, "abaqus"), "*VISCOELASTIC, TIME=PRONY")[0, 0] < 1
    for format in ("moose-kelvin", "moose-maxwell", "opensees", "ls-dyna", "abaqus-umat", "json"):
        block = exported(fluid, format)
        assert "floor" not in block.text
        assert block.error < 1e-5
    assert json.loads(block.text)["maxwell_chain"]["long_term_modulus"] == 0


def test_ansys_continues_after_six_values():
    chain = maxwell(10000, [4000, 6000, 8000, 12000], [1, 10, 100, 1000])
    block = exported(result_of(chain), "ansys", number=3, poisson=0.15)
    tables = ["TBDATA,1,0.1,1,0.15,10,0.2,100", "TBDATA,7,0.3,1000"]
    assert [line for line in block.text.splitlines() if line[0] != "!"] == [
        *("MP,EX,3,40000", "MP,NUXY,3,0.15"),
        *("TB,PRONY,3,,4,SHEAR", *tables, "TB,PRONY,3,,4,BULK", *tables),
    ]


_PARSE_DYNA = """
import json, sys
from ansys.dyna.core import Deck
found = []
for text in json.load(sys.stdin):
    deck = Deck()
    deck.loads(text)
    card = deck.keywords[0]
    found.append({key: getattr(card, key) for key in "mid ro bulk lcid gi betai ki betaki".split()})
found.append([[type(k).__name__ for k in deck.keywords], deck.string_keywords])
print(json.dumps(found))
"""


def test_the_ls_dyna_card_parses_row_by_row():
    need_package("ansys.dyna.core")
    result = result_of(three_units())
    lines = exported(result, "ls-dyna", time_unit="s", number=5).text.splitlines(keepends=True)
    assert max(map(len, lines)) <= 81
    # The parser reads only the first row, so each row takes its turn there.
    texts = ["".join(lines[:-4]) + row for row in lines[-4:]]
    texts.append(exported(result, "ls-dyna", deck=True).text)
    command = [sys.executable, "-c", _PARSE_DYNA]
    done = subprocess.run(command, input=json.dumps(texts), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    *cards, _, (keywords, unknown) = json.loads(done.stdout.splitlines()[-1])
    rows = zip([12000, 6000, 5000, 7000], [0, 1, 0.1, 0.01], strict=True)
    for card, (modulus, rate) in zip(cards, rows, strict=True):
        expected = {"mid": 5, "ro": 2.4e-9, "bulk": 30000 / 1.8}
        expected |= {"gi": modulus / 2.4, "ki": modulus / 1.8}
        expected |= {"betai": rate / 86400, "betaki": rate / 86400}
        assert card.pop("lcid") in (None, 0)
        assert card == pytest.approx(expected, rel=1e-5, abs=0)
    assert {"ControlImplicitAuto", "DefineCurve", "ElementSolid", "Node"} <= set(keywords)
    assert not unknown


def test_the_ls_dyna_deck_lets_its_steps_grow():
    lines = exported(result_of(three_units()), "ls-dyna", deck=True).text.splitlines()
    card = lines[lines.index("*CONTROL_IMPLICIT_AUTO") + 1]
    assert (int(card[:10]), float(card[40:50])) == (-2, 50 * 365.25)


def test_the_prony_formats_take_a_thermal_expansion():
    block = exported(STANDARD_SOLID, "abaqus", expansion=1.2e-5)
    assert data_lines(block, "*EXPANSION").tolist() == [[1.2e-5]]
    assert "\nMP,ALPX,1,1.2e-05\n" in exported(STANDARD_SOLID, "ansys", expansion=1.2e-5).text


@pytest.mark.parametrize(
    ("format", "known", "words"),
    [
        ("abaqus-umat", three_units(), "HOURGLASS STIFFNESS under their section: 0.005 G = 61.2"),
        ("oofem", b3(), "LayeredCS"),
        ("oofem-umat", b3(), "ignores temperature loads"),
        ("code-aster", b3(), "V37 in 2D"),
        ("opensees", example_material("aci-209"), "a step of zero length can fail"),
        ("ls-dyna", b3(), "DTMAX"),
    ],
)
def test_the_header_names_the_solvers_trap(format, known, words):
    assert words in header_of(exported(result_of(known, [28.0]), format))


def test_json_holds_the_whole_model_and_both_chains():
    known = example_material("summation")
    block = exported(result_of(known, [7.0, 90.0]), "json", stress_unit="GPa", time_unit="h")
    document = json.loads(block.text)
    assert (document["model"], document["parameters"]) == ("summation", known.values)
    assert document["age"] == 7 * 24
    creep, relaxation = document["kelvin_chain"], document["maxwell_chain"]
    units = -np.expm1(-2400 / np.array(creep["retardation_times"])) @ creep["compliances"]
    total = creep["instant_compliance"] + units
    assert total == pytest.approx(1000 * known.compliance(100.0, 7), rel=1e-3)
    instant = relaxation["long_term_modulus"] + sum(relaxation["moduli"])
    assert instant * creep["instant_compliance"] == pytest.approx(1)

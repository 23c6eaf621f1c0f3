"""Exports run in OpenSees."""

import re

import numpy as np
import pytest

from tests.examples import b3, example_material
from tests.export.cases import (
    SYSTEMS,
    exported,
    header_of,
    kelvin,
    result_of,
    shrinkage_of,
    three_units,
)
from tests.export.programs import need_program, run, run_opensees
from tests.remarks import codes

CHAINS = {
    "maxwell": three_units(),
    "burgers": kelvin(30e-6, [5e-6, 12e-6, 20e-6], [0.3, 10, 400], fluidity=4e-9),
}

# Each OpenSees command prints itself as its Python twin; analyze and nodeDisp only pretend.
_TCL_TO_PYTHON = r"""
proc unknown {name args} {
    set body [expr {$name eq "pattern" ? [lindex $args end] : ""}]
    if {$body ne ""} {set args [lrange $args 0 end-1]}
    set words [lmap a $args {if {[string is double $a]} {set a} {format "'%s'" $a}}]
    say "ops.${name}([join $words ,])"
    uplevel $body
    return 0
}
rename load {}
rename puts say
proc nodeDisp {args} {return "ops.nodeDisp([join $args ,])"}
proc puts {line} {say "print([join $line ,])"}
say "import openseespy.opensees as ops"
source deck.tcl
"""


def creep_in_opensees(script, block, folder, day=1.0):
    times, strain = run_opensees(script, folder)
    valid = times / day > 0.999 * block.comparison.durations[0]
    assert valid.sum() > 20
    return times[valid] / day, -strain[valid]


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("name", CHAINS)
def test_a_chain_has_our_creep(name, system, tmp_path):
    known = CHAINS[name]
    block = exported(
        result_of(known), "opensees", stress_unit=system[0], time_unit=system[1], deck=True
    )
    x, compliance = creep_in_opensees(block.text, block, tmp_path, SYSTEMS[system][1])
    np.testing.assert_allclose(compliance, known.compliance(x), rtol=0.005)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("known", [*CHAINS.values(), b3()], ids=[*CHAINS, "aging"])
def test_a_chain_has_our_relaxation(known, system, tmp_path):
    (mpa, day), x = SYSTEMS[system], np.geomspace(0.1, 1e4, 16)
    units = {"stress_unit": system[0], "time_unit": system[1]}
    block = exported(result_of(known), "opensees", age=28, match="relaxation", number=7, **units)
    script = f"""{block.text}
ops.model("basic", "-ndm", 1, "-ndf", 1)
ops.node(1, 0.0); ops.node(2, 1.0); ops.fix(1, 1); ops.element("truss", 1, 1, 2, 1.0, 7)
ops.timeSeries("Constant", 1); ops.pattern("Plain", 1, 1); ops.sp(2, 1, 1e-4)
ops.constraints("Lagrange"); ops.numberer("Plain"); ops.system("FullGeneral")
ops.test("NormDispIncr", 1e-8 * {mpa}, 50); ops.algorithm("Newton")
ops.integrator("LoadControl", 0.0); ops.analysis("Static")
for step in {[0.0, *np.diff(x * day, prepend=0.0).tolist()]}:
    ops.integrator("LoadControl", step)
    assert ops.analyze(1) == 0
    print(ops.getTime(), ops.basicForce(1)[0] / 1e-4)
"""
    relaxation = run_opensees(script, tmp_path)[1, 1:] / mpa
    np.testing.assert_allclose(relaxation, known.relaxation(x, 28), rtol=0.005)


def test_an_aging_model_has_its_creep_at_the_chosen_age(tmp_path):
    block = exported(result_of(b3(), [7.0, 90.0]), "opensees", age=14, deck=True)
    x, compliance = creep_in_opensees(block.text, block, tmp_path)
    np.testing.assert_allclose(compliance, b3().compliance(x, 14), rtol=0.005)


@pytest.mark.parametrize("stress_unit", ["MPa", "Pa"])
@pytest.mark.parametrize(("id", "law"), [("aci-209", "TDConcrete"), ("mc-2010", "TDConcreteMC10")])
def test_code_laws_that_opensees_has_are_exact(id, law, stress_unit, tmp_path):
    result = result_of(example_material(id), [14.0]).with_values({"k_t": 2.5, "alpha": 1.0})
    block = exported(result, "opensees", deck=True, stress_unit=stress_unit)
    assert f'"{law}", 1,' in block.text
    x, compliance = creep_in_opensees(block.text, block, tmp_path)
    np.testing.assert_allclose(compliance, result.material().compliance(x, 14), rtol=1e-5)


@pytest.mark.parametrize("id", ["aci-209", "mc-2010", "ec2-2004", "ceb-1990"])
def test_a_code_law_loaded_later_does_what_was_read_back(id, tmp_path):
    block = exported(result_of(example_material(id), [14.0, 90.0]), "opensees", deck=True)
    script = block.text.replace("ops.setTime(14.0)", "ops.setTime(90.0)")
    compliance = creep_in_opensees(script, block, tmp_path)[1]
    assert compliance[-1] == pytest.approx(block.comparison.block[1, -1], rel=1e-5)
    assert "conversion-error" in codes(block.remarks)  # its elastic modulus does not age


@pytest.mark.parametrize("id", ["aci-209", "mc-2010", "ec2-2004"])
def test_a_code_law_has_the_members_shrinkage_as_closely_as_it_says(id, tmp_path):
    result = result_of(example_material(id), [14.0])
    member = {"humidity": 0.6, "size": 200, "drying_age": 7}
    runs = [exported(result, "opensees", deck=True, shrinkage=on, **member) for on in (True, False)]
    (x, total), (_, creep) = (run_opensees(block.text, tmp_path) for block in runs)
    expected = shrinkage_of(result, 14 + x, 14.0, **member)
    error = np.abs(total - creep - expected).max() / -expected[-1]
    if id == "aci-209":  # whose curve OpenSees has
        assert error < 1e-4
    else:
        stated = float(re.search(r"reads back within (\S+) %", header_of(runs[0]))[1]) / 100
        assert 0.7 * stated < error < 1.02 * stated < 0.07


def test_the_stated_error_of_stepping_is_the_solvers(tmp_path):
    known = CHAINS["burgers"]
    block = exported(result_of(known), "opensees", deck=True)
    ends = np.geomspace(1 / 86400, 50 * 365.25, 93).tolist()
    script = re.sub(r"(?s)for duration in \[.*?\]:", f"for duration in {ends}:", block.text)
    x, compliance = creep_in_opensees(script.replace("= 250 if", "= 1 if"), block, tmp_path)
    in_solver = np.abs(compliance / known.compliance(x) - 1).max()
    assert f"Time steps add an error of {100 * in_solver:.2g} %" in header_of(block)


@pytest.mark.parametrize("options", [{"time_unit": "s"}, {"age": 1.0}, {"native": False}])
def test_a_code_law_becomes_a_chain_where_tdconcrete_cannot_serve(options):
    block = exported(result_of(example_material("aci-209"), [14.0]), "opensees", **options)
    assert '"Parallel"' in block.text
    assert ("TDConcrete is not used" in header_of(block)) == ("native" not in options)


@pytest.mark.parametrize(
    "known", [three_units(), example_material("aci-209")], ids=["chain", "aci"]
)
def test_the_tcl_deck_gives_the_same_creep(known, tmp_path):
    note = "ends in a backslash and opens a brace { \\"
    block = exported(result_of(known, [14.0]), "opensees-tcl", deck=True, note=note)
    (tmp_path / "deck.tcl").write_text(block.text)
    (tmp_path / "translate.tcl").write_text(_TCL_TO_PYTHON)
    script = run([need_program("tclsh"), "translate.tcl"], tmp_path)
    x, compliance = creep_in_opensees(script, block, tmp_path)
    np.testing.assert_allclose(compliance, known.compliance(x, 14), rtol=0.005)

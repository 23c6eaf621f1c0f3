"""What `help()` and an editor show."""

import ast
import inspect
import re

import pytest

import creepfit_gui as creepfit
from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.export.options import EXPORT_OPTIONS
from creepfit_gui.project.planning import FIT_OPTIONS
from creepfit_gui.reading.option_kinds import member_options
from creepfit_gui.reading.options import reading_options
from tests.remarks import warns

PUBLIC = [name for name in creepfit.__all__ if name not in ("InputError", "__version__")]


def keywords_of(function):
    named = inspect.signature(function).parameters.values()
    return {p.name: p.default for p in named if p.kind is not p.VAR_KEYWORD}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_explains_every_argument_and_no_other(name):
    public = getattr(creepfit, name)
    arguments = inspect.getdoc(public).split("Args:\n")[1].split("\n\n")[0]
    documented = set(re.findall(r"^    (\w+): ", arguments, re.M))
    assert documented - set(CONDITIONS) <= set(keywords_of(public)) <= documented


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (creepfit.read, reading_options()),
        (creepfit.fit, FIT_OPTIONS),
        (creepfit.compare, FIT_OPTIONS),
        (creepfit.export_block, EXPORT_OPTIONS | member_options()),
        (creepfit.predict, member_options()),
        (creepfit.band, member_options()),
        (creepfit.design_values, member_options()),
        (creepfit.simulate, member_options()),
    ],
)
def test_a_signature_names_every_option_with_its_default(function, options):
    keywords = keywords_of(function)
    assert set(options) - set(keywords) <= {"exposure"}
    for name in set(options) & set(keywords):
        assert options[name].checked(keywords[name]) == options[name].default, name


@pytest.mark.parametrize("options", [reading_options(), FIT_OPTIONS, EXPORT_OPTIONS])
def test_every_example_and_choice_in_the_help_is_accepted(options):
    for known in options.values():
        examples = (
            []
            if known.name in CONDITIONS
            else ast.literal_eval(f"[{known.kind.in_python.replace(' or ', ', ')}]")
        )
        for value in (*known.kind.choices, *examples):
            assert known.checked(value) is not None


def test_a_misspelt_keyword_is_refused(samples):
    with pytest.raises(creepfit.InputError, match="'agee' is not a reading option"):
        creepfit.read(samples / "three_ages.csv", agee=28)
    result = creepfit.fit(creepfit.read(samples / "three_ages.csv"), "maxwell")
    with pytest.raises(creepfit.InputError, match="'sise' is not a condition"):
        creepfit.predict(result, 1, 28, sise=600)


@pytest.fixture(scope="module")
def curves(samples):
    return creepfit.read(samples / "three_ages.csv")


def test_fitting_and_export_refuse_a_misspelt_keyword_too(curves):
    with pytest.raises(creepfit.InputError, match="'robost' is not a setting"):
        creepfit.fit(curves, "maxwell", robost=True)
    with pytest.raises(creepfit.InputError, match="'poison' is not an export option"):
        creepfit.export_block(creepfit.fit(curves, "solidification"), "json", poison=0.2)


def test_a_refusal_names_the_keyword_that_was_given(curves):
    with pytest.raises(creepfit.InputError, match="`thermal` cannot be 'x'"):
        creepfit.fit(curves, "maxwell", thermal="x")


def test_a_strength_is_never_passed_over_in_silence(curves):
    with warns("ignored-condition"):
        creepfit.predict(creepfit.fit(curves, "forecast"), 100, 28, strength=20)
    with warns("untested-condition"):
        creepfit.predict(creepfit.fit(curves, "mc-2010"), 100, 28, strength=20)

"""What `help()` and an editor show."""

import inspect
import re
from dataclasses import fields

import pytest

import creepfit_gui as creepfit
from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.project.planning import FitChoices
from creepfit_gui.reading.options import reading_options

PUBLIC = [name for name in creepfit.__all__ if name not in ("InputError", "__version__")]


def keywords_of(function):
    return set(inspect.signature(function).parameters)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_explains_every_argument_and_no_other(name):
    public = getattr(creepfit, name)
    arguments = inspect.getdoc(public).split("Args:\n")[1].split("\n\n")[0]
    assert set(re.findall(r"^    \**(\w+): ", arguments, re.M)) == keywords_of(public)


def test_every_option_is_a_keyword_of_its_function():
    assert set(reading_options()) - keywords_of(creepfit.read) == {"exposure"}
    assert {field.name for field in fields(FitChoices)} <= keywords_of(creepfit.compare)
    assert keywords_of(creepfit.fit) ^ keywords_of(creepfit.compare) == {"model", "models"}
    exported = {field.name for field in fields(ExportOptions)}
    assert exported - keywords_of(creepfit.export_block) == {"member"}
    member = {name for name, condition in CONDITIONS.items() if condition.of_member}
    for function in (creepfit.predict, creepfit.band, creepfit.design_values, creepfit.simulate):
        assert member - keywords_of(function) == {"exposure"}


def test_a_misspelt_keyword_is_refused(samples):
    with pytest.raises(creepfit.InputError, match="'agee' is not a reading option"):
        creepfit.read(samples / "three_ages.csv", agee=28)
    result = creepfit.fit(creepfit.read(samples / "three_ages.csv"), "maxwell")
    with pytest.raises(creepfit.InputError, match="'sise' is not a condition"):
        creepfit.predict(result, 1, 28, sise=600)

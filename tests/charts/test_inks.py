import pytest

from creepfit_gui.charts.drawing import ColourScale
from creepfit_gui.charts.inks import Inks
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.gui.theme import DARK, LIGHT


def curve(name, age=None, **conditions):
    return Curve(str(name), "creep", [1.0], [1.0], age, conditions=conditions)


@pytest.mark.parametrize("theme", [LIGHT, DARK])
@pytest.mark.parametrize("by", ["age", "temperature"])
def test_many_curves_get_one_key_and_colours_that_grow_lighter_with_their_order(theme, by):
    values = [5 * ((8 * k) % 21 + 1) for k in range(21)]
    curves = [curve(value, **{by: value}) for value in values]
    inks = Inks(curves)
    colours = [theme.colour(inks[c]) for c in sorted(curves, key=lambda c: int(c.name))]
    greys = [0.2126 * c.redF() + 0.7152 * c.greenF() + 0.0722 * c.blueF() for c in colours]
    assert greys == sorted(set(greys))
    (scale,) = inks.curve_keys(curves)
    assert isinstance(scale, ColourScale)
    assert [step.split()[0] for step in scale.steps] == [str(value) for value in sorted(values)]


def test_many_specimens_of_a_few_ages_are_explained_by_age():
    curves = [curve(f"{age} {k}", age) for age in (7, 28, 90) for k in range(7)]
    inks = Inks(curves)
    assert [key.name for key in inks.curve_keys(curves)] == ["7 d (7)", "28 d (7)", "90 d (7)"]
    assert [inks[c].colour for c in curves] == [0] * 7 + [1] * 7 + [2] * 7
    assert inks.spare.colour == 3


def test_a_companion_has_the_ink_of_the_specimen_that_was_kept_like_it():
    sealed, drying = curve("a", 28, humidity="sealed"), curve("b", 28, humidity=0.5)
    companions = [
        ShrinkageCurve("", [1.0], [0.0], Conditions(humidity=humidity))
        for humidity in (0.5, "sealed", 0.6)
    ]
    inks = Inks([sealed, drying])
    first, second, third = inks.of_shrinkage(companions).values()
    assert (first, second) == (inks[drying], inks[sealed]) and third not in (first, second)

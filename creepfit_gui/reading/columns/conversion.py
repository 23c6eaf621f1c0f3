"""Columns as numbers in days, MPa and °C."""

import math
import re

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.errors import Question
from creepfit_gui.core.messages import joined, option
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import Field, columns_option, with_role
from creepfit_gui.reading.columns.specimen import Scale, Specimen
from creepfit_gui.reading.notation.cells import (
    JUST_BEFORE_LOADING,
    AmbiguousNumber,
    duration_in_words,
    parse_number,
    split_amount,
)
from creepfit_gui.reading.notation.dates import SECONDS_PER_DAY
from creepfit_gui.reading.notation.dimensions import Unit, parse_unit
from creepfit_gui.reading.notation.roles import STRAINS, Role
from creepfit_gui.reading.tables.facts import Stated

_EXAMPLES = {
    "time": "d",
    "compliance": "1e-6/MPa",
    "stress": "MPa",
    "ratio": "µm/m, % or -",
    "temperature": "°C",
    "force": "kN",
    "length": "mm",
}
_MULTIPLE = re.compile(r"\b1(0+) ?(s|min|h|d)\b")
"""In a heading, "1000 h" may be the unit or the length of the test."""
_HOTTEST_CELSIUS = 200
"""A bare temperature above this may be in kelvin."""
_DIGITS_PER_HZ2 = 1e-3
"""A vibrating wire's "digits" are its frequency squared, over 1000."""


class Converter:
    """Applies the units and the options to the columns of one table."""

    def __init__(self, context: TableContext) -> None:
        self.context, self.specimen = context, Specimen(context)

    def require_units(self, time: Field, values: list[Field]) -> None:
        """Ask for all the missing units at once."""
        needs = {}
        is_counted = time.role is not Role.DATE and not time.column.clock_parts
        if is_counted and not self.unit(time, "time_unit"):
            needs["time_unit"] = time
        for field in reversed(values):
            if not self.unit(field, "value_unit"):
                needs["value_unit"] = field
        if needs:
            causes = "; ".join(_why_no_unit(field) for field in needs.values())
            remedies = (option(name) + f" (such as {_example(f)})" for name, f in needs.items())
            text = f"{causes}. Give " + joined(" and ", remedies) + "."
            if "time_unit" in needs and (multiple := _MULTIPLE.search(time.heading.text)):
                text += f" If it counts in steps of {multiple[0]}, give "
                text += option("time_unit", f"1e{len(multiple[1])} {multiple[2]}") + "."
            factors = self.context.table.facts.get(Stated.GAUGE_FACTOR)
            if factors and "value_unit" in needs:
                text += f" If '{factors[0].text}' is yet to be applied, give "
                text += columns_option(
                    self.context.options, dict.fromkeys(values, "signal [digits]")
                )
                text += " instead."
            raise self.context.question(text, next(iter(needs)))

    def unit(self, field: Field, option_name: str = "") -> Unit | None:
        """Its own unit. The option fills in one that is missing or unknown, and overrules none."""
        own = field.heading.unit
        written = self.context.options.get(option_name) if option_name else None
        given = parse_unit(written) if written else None
        if own and own.dimension not in _dimensions(field):
            raise self._give_in_columns(
                field, f"{field.heading.unit_text} in {field.title} is no unit of {field.role_name}"
            )
        if own and given and given != own:
            self.context.note(
                "options",
                f"{field.title} states its unit, so " + option(option_name, written) + " is not "
                "used. To overrule the header, use " + option("columns") + ".",
            )
        if own:
            return own
        if given and given.dimension in _dimensions(field):
            return self._adopt(field, str(written), option(option_name))
        if field.role is Role.CREEP_COEFFICIENT and not field.heading.unit_text:
            return Unit("ratio")
        if given:
            raise self.context.question(
                f"{written} is not a unit of {field.role}. Give "
                + option(option_name)
                + f" such as {_example(field)}, or another "
                + option("quantity")
                + ".",
                option_name,
            )
        return self._unit_above(field, option_name)

    def _unit_above(self, field: Field, option_name: str) -> Unit | None:
        if field.role in STRAINS and self.specimen.counts_digits(field):
            return self._adopt(field, "digits", "the gauge factor")
        stated = self.context.table.facts.get(Stated.TIME_UNIT, [])
        if option_name != "time_unit" or field.heading.unit_text or len(stated) != 1:
            return None
        is_time = stated[0].unit and stated[0].unit.dimension == "time"
        return self._adopt(field, stated[0].value, "the header") if is_time else None

    def _adopt(self, field: Field, unit_text: str, origin: str) -> Unit | None:
        """The account then shows the unit, and where it came from."""
        field.heading = field.heading.with_unit(unit_text)
        field.reason += "; its unit is from " + origin
        return parse_unit(unit_text)

    def numbers(self, field: Field, option_name: str = "") -> Array:
        """The column in the base unit of its role, with NaN where a cell cannot be read."""
        column = field.column
        if column.clock_parts and column.stamps is not None:
            return self._clock(field, column.stamps[0])
        if field.role is Role.LOAD_SIGNAL:
            return column.numbers
        unit = self.unit(field, option_name) or self._usual_unit(field)
        numbers = unit.to_base(column.numbers)
        if column.texts is not None:
            numbers = numbers.copy()
            rows = np.flatnonzero(column.texts != "")
            amounts = {text: self._amount(field, text, unit) for text in set(column.texts[rows])}
            numbers[rows] = [amounts[text] for text in column.texts[rows]]
            # Whatever the words are, a first row above the duration 0 was read before loading.
            is_worded = bool(column.texts[0]) and np.isnan(numbers[0])
            if field.role is Role.DURATION and is_worded and list(numbers[1:2]) == [0]:
                numbers[0] = JUST_BEFORE_LOADING
        if unit.dimension == "frequency":
            numbers = _DIGITS_PER_HZ2 * numbers**2
        scale = self.scale(field)
        return numbers * scale.factor if scale else numbers

    def scale(self, field: Field) -> Scale | None:
        """What makes a strain of a length change or a signal, or a stress of a force."""
        dimension = field.heading.dimension
        if field.role is Role.STRESS and dimension == "force":
            return self.specimen.per_area(field.title)
        if field.role not in (*STRAINS, Role.DISPLACEMENT) or dimension in ("", "ratio"):
            return None
        if dimension == "length":
            return self.specimen.per_gauge_length(field.title)
        return self.specimen.per_digit(field)

    def _amount(self, field: Field, text: str, unit: Unit) -> float:
        amount = split_amount(text)
        if not amount or amount[1].dimension != unit.dimension:
            is_duration = field.role in (Role.DURATION, Role.TIME)
            return duration_in_words(text) if is_duration else math.nan
        try:
            return amount[1].to_base(parse_number(amount[0], self.context.table.decimal))
        except AmbiguousNumber:
            marks = option("decimal", "point") + " or " + option("decimal", "comma")
            question = f"'{text}' can be read in two ways. Give " + marks + "."
            raise self.context.question(question, "decimal") from None

    def _clock(self, field: Field, seconds: Array) -> Array:
        days = seconds / SECONDS_PER_DAY
        if field.column.clock_parts == 3:
            return days
        unit = self.unit(field, "time_unit")
        if unit == parse_unit("h"):
            return days
        if unit == parse_unit("min"):
            return days / 60
        raise self.context.question(
            f"the times in {field.title} could be hours and minutes, or minutes and seconds. Give "
            + option("time_unit", "h")
            + " or "
            + option("time_unit", "min")
            + ".",
            "time_unit",
        )

    def _usual_unit(self, field: Field) -> Unit:
        """Ages, temperatures and humidities are often bare. The guess is always reported."""
        if not field.dimension:
            return Unit("")
        guess, top = "", field.probe().max(initial=0)
        if field.dimension == "ratio" and field.role is Role.CONDITION:
            guess = "%" if top > CONDITIONS[field.condition].highest else "-"
        elif field.dimension == "temperature" and top < _HOTTEST_CELSIUS:
            guess = "°C"
        elif field.dimension == "time" and self._times_are_in_days():
            guess = "d"
        unit = parse_unit(guess)
        if unit is None or field.heading.unit_text not in ("", "-"):
            raise self._give_in_columns(field, _why_no_unit(field))
        self.context.note("units", f"{field.title} has no unit and was read as [{guess}].")
        self._adopt(field, guess, "its numbers")
        return unit

    def _give_in_columns(self, field: Field, cause: str) -> Question:
        entry = f"{field.role_name} [{_example(field).split(',')[0]}]"
        return self.context.question(
            f"{cause}. Write its unit in the header, or give it as in "
            + columns_option(self.context.options, {field: entry})
            + ".",
            "columns",
        )

    def _times_are_in_days(self) -> bool:
        given = parse_unit(self.context.options.time_unit or "")
        times = with_role(self.context.fields, Role.TIME, Role.DURATION)
        return not times or Unit("time") in [field.heading.unit or given for field in times]


def _dimensions(field: Field) -> tuple[str, ...]:
    if field.role in STRAINS:
        return ("ratio", "length", "signal", "frequency")
    return ("stress", "force") if field.role is Role.STRESS else (field.dimension,)


def _example(field: Field) -> str:
    by_name = field.heading.role_by_name
    is_raw = by_name in (Role.DISPLACEMENT, Role.FORCE)
    return _EXAMPLES.get(by_name.dimension if is_raw else field.dimension, "-")


def _why_no_unit(field: Field) -> str:
    if field.heading.unit_text:
        unit_text = field.heading.unit_text
        return f"'{unit_text}' in {field.title} is not known as a unit of {field.role_name}"
    return f"{field.title} has no unit"

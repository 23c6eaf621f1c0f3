"""The table of reading options, from which their flags and form fields follow."""

from typing import Any

from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.labels import column_entries
from creepfit_gui.core.messages import option
from creepfit_gui.models.shrinkage import FORM
from creepfit_gui.reading import option_values as values
from creepfit_gui.reading.notation import entry
from creepfit_gui.reading.notation.roles import QUANTITIES, UNITS
from creepfit_gui.reading.option_kinds import (
    Group,
    ReadingOption,
    amount_option,
    choice_option,
    condition_option,
    count_option,
    date_option,
    moment_option,
)

_FROM_FILE, _AUTOMATIC = "from the file", "automatic"
_TEST = (
    choice_option(
        "quantity",
        Group.TEST,
        "what the values are",
        " ".join([*QUANTITIES, "shrinkage"]),
        _FROM_FILE,
    ),
    ReadingOption(
        name="time_unit",
        group=Group.TEST,
        meaning="a unit of time: s, min, h, d, week or year",
        placeholder="UNIT",
        check=values.unit_of("time"),
        suggestions=UNITS["time"],
    ),
    ReadingOption(
        name="value_unit",
        group=Group.TEST,
        meaning="the unit of the values, such as 1e-6/MPa, GPa, µm/m or mm",
        placeholder="UNIT",
        check=values.unit_of("compliance", "stress", "ratio", "length", "force"),
        suggestions=(*UNITS["compliance"], *UNITS["stress"], *UNITS["ratio"], *UNITS["length"]),
    ),
    choice_option("time_is", Group.TEST, "what the times count", "duration age", _FROM_FILE),
    amount_option(
        "age",
        Group.TEST,
        "the age at loading in days, above zero",
        kind="age",
        unit="d",
        check=values.positive,
    ),
    amount_option(
        "stress",
        Group.TEST,
        "the stress held in a creep test in MPa, other than zero",
        kind="stress",
        unit="MPa",
        check=values.not_zero,
    ),
    amount_option(
        "strain",
        Group.TEST,
        "the strain held in a relaxation test, other than zero, such as 0.0005",
        kind="strain",
        unit="-",
        check=values.strain,
    ),
    ReadingOption(
        name="load_steps",
        group=Group.TEST,
        meaning="pairs of days and share of the load, from 0 on and in order, as in 0:1,100:0",
        placeholder="STEPS",
        check=values.load_steps,
        parse=entry.parse_load_steps,
        unit="d:share",
    ),
    date_option("cast", "casting"),
    date_option("loaded", "loading"),
    date_option("unloaded", "unloading"),
    choice_option(
        "loading", Group.TEST, "which modulus the test measures", "axial shear bulk", _FROM_FILE
    ),
    choice_option(
        "phi_convention",
        Group.TEST,
        "the modulus that a creep coefficient refers to",
        "at-loading eurocode model-code",
        "by the name of the modulus",
    ),
)
_SPECIMEN = (
    amount_option(
        "gauge_length",
        Group.SPECIMEN,
        "the length over which a length change is measured, in mm",
        kind="length",
        unit="mm",
        check=values.positive,
    ),
    ReadingOption(
        name="gauge_factor",
        group=Group.SPECIMEN,
        meaning="the strain in µm/m for each digit, volt or division of a raw signal",
        placeholder="NUMBER",
        check=values.not_zero,
        parse=entry.parse_plain,
        unit="µm/m",
    ),
    amount_option(
        "force",
        Group.SPECIMEN,
        "the force held in a creep test, in N or as in 212 kN",
        kind="force",
        unit="N",
        check=values.not_zero,
    ),
    amount_option(
        "area",
        Group.SPECIMEN,
        "the loaded area in mm²",
        kind="area",
        unit="mm²",
        check=values.positive,
    ),
    amount_option(
        "diameter",
        Group.SPECIMEN,
        "the diameter of a cylinder in mm",
        kind="length",
        unit="mm",
        check=values.positive,
    ),
    ReadingOption(
        name="section",
        group=Group.SPECIMEN,
        meaning="the sides of a rectangular section in mm, as in 100x100",
        placeholder="SIDES",
        check=values.section,
        unit="mm",
    ),
)
_FILE = (
    ReadingOption(
        name="columns",
        group=Group.FILE,
        meaning="the role and unit of each column, as in 'duration [h],ignore,strain [µm/m]'",
        placeholder="LIST",
        check=values.entries,
        parse=column_entries,
    ),
    ReadingOption(
        name="sheets",
        group=Group.FILE,
        meaning="a list of the sheets to read",
        placeholder="LIST",
        check=values.names,
        parse=lambda text: [sheet.strip() for sheet in text.split(",")],
        default="all that are visible",
    ),
    count_option("first_row", Group.FILE, "the first row of readings", _AUTOMATIC),
    choice_option(
        "separator", Group.FILE, "what parts the cells", "comma semicolon tab bar space", _AUTOMATIC
    ),
    choice_option("decimal", Group.FILE, "the decimal mark", "point comma", _AUTOMATIC),
    choice_option("date_order", Group.FILE, "day first or month first", "dmy mdy", _AUTOMATIC),
    ReadingOption(
        name="encoding",
        group=Group.FILE,
        meaning="the name of an encoding, such as utf-8, cp1252 or shift_jis",
        placeholder="NAME",
        check=values.encoding,
        default=_AUTOMATIC,
        suggestions=("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "shift_jis", "gb18030"),
    ),
)
_REDUCTION = (
    moment_option("loading_time", "loading"),
    moment_option("unloading_time", "unloading"),
    choice_option(
        "average", Group.REDUCTION, "what to take the mean of", "none gauges specimens", "gauges"
    ),
    choice_option(
        "companion",
        Group.REDUCTION,
        "what to do with an unloaded companion",
        "subtract since-loading add ignore",
        "subtract",
    ),
    ReadingOption(
        name="shrinkage",
        group=Group.REDUCTION,
        meaning="the concrete whose shrinkage by CEB 1990 stands in for a companion: its strength "
        "in MPa, the humidity in %, the notional size in mm and the age at which drying starts, "
        f"as in '{FORM}'; cement=slow or cement=rapid may follow",
        placeholder="CONCRETE",
        check=values.concrete,
        default="none",
        suggestions=(FORM,),
    ),
    choice_option("zero", Group.REDUCTION, "the zero reading", "first none", "last before loading"),
    choice_option(
        "sign", Group.REDUCTION, "the sign of the readings", "keep flip", "made positive"
    ),
    count_option(
        "bins", Group.REDUCTION, "the bins per decade to average in", "every reading is kept"
    ),
)


def reading_options() -> dict[str, ReadingOption]:
    conditions = map(condition_option, CONDITIONS.values())
    return {known.name: known for known in (*_TEST, *conditions, *_SPECIMEN, *_FILE, *_REDUCTION)}


def parse_option(name: str, text: str, *, as_shown: bool = False) -> Any:
    """The value of an option from typed text. See `parse_condition` for `as_shown`."""
    try:
        if name in CONDITIONS:
            return entry.parse_condition(name, text, as_shown=as_shown)
        return reading_options()[name].parse(text)
    except InputError as error:
        if error.message.startswith(option(name)):
            raise
        raise InputError(option(name) + ": " + error.message) from None


def format_option(name: str, value: Any) -> str:
    """The text that `parse_option` reads back with `as_shown`."""
    if value is None:
        return ""
    if name == "load_steps":
        return entry.format_load_steps(value)
    if isinstance(value, tuple):
        return ",".join(value)
    if isinstance(value, float):
        scale = CONDITIONS[name].scale if name in CONDITIONS else 1.0
        return f"{scale * value:.12g}"
    return str(value)

"""The options that say how to read a file."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime
from enum import StrEnum
from functools import partial
from typing import Any

from creepfit_gui.core.conditions import CONDITIONS, UNKNOWN, Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import (
    Option,
    ValueKind,
    declare,
    options_of,
    refuse_unknown,
    require,
)
from creepfit_gui.models.shrinkage import STAND_IN_EXAMPLE, ShrinkageStandIn
from creepfit_gui.reading import limits
from creepfit_gui.reading.notation.dimensions import parse_unit
from creepfit_gui.reading.notation.entry import format_load_steps, parse_load_steps
from creepfit_gui.reading.notation.roles import QUANTITIES, UNITS
from creepfit_gui.reading.notation.sections import parse_section
from creepfit_gui.reading.option_kinds import (
    amount,
    choice,
    condition_option,
    finite,
    not_zero,
    plain_number,
    whole_number,
)

_FROM_FILE, _AUTOMATIC = "from the file", "automatic"
_LARGEST_STRAIN = 10.0


class Group(StrEnum):
    """The tabs of the import dialog, and the parts of the command line's help."""

    TEST = "test"
    CONDITIONS = "conditions"
    SPECIMEN = "specimen"
    FILE = "file"
    REDUCTION = "reduction"


def column_entries(text: str) -> list[str]:
    """The value of the option `columns`, split at the commas that are not inside a unit."""
    return re.split(r",(?![^\[(]*[\])])", text)


def _columns_in_words(text: str) -> str:
    """The entries ",ignore,strain" read "column 2 not used, column 3 as strain"."""
    phrases = []
    for number, entry in enumerate(column_entries(text), 1):
        if entry == "ignore":
            phrases.append(f"column {number} not used")
        elif entry:
            phrases.append(f"column {number} as {entry}")
    return ", ".join(phrases)


def _unit_of(*dimensions: str, usual: Sequence[str]) -> ValueKind:
    def check(value: str) -> str:
        unit = parse_unit(value)
        require(unit and unit.dimension in dimensions)
        return value

    return ValueKind(check=check, placeholder="UNIT", suggestions=tuple(usual))


def _text_that(reads: Callable[[str], object], placeholder: str, *usual: str) -> ValueKind:
    """Text that is kept as it is typed, provided that `reads` makes something of it."""

    def check(value: str) -> str:
        require(reads(value))
        return value

    return ValueKind(check=check, placeholder=placeholder, suggestions=usual)


def _checked_strain(value: float) -> float:
    require(abs(not_zero(value)) < _LARGEST_STRAIN)
    return float(value)


def _checked_steps(value: Any) -> tuple[tuple[float, float], ...]:
    pairs = parse_load_steps(value) if isinstance(value, str) else value
    steps = tuple((finite(float(start)), finite(float(level))) for start, level in pairs)
    starts = [start for start, _ in steps]
    if steps:
        require(starts[0] == 0 and steps[0][1] != 0 and starts == sorted(set(starts)))
    return steps


def _checked_names(value: Any) -> tuple[str, ...]:
    items = (value,) if isinstance(value, str) else tuple(value)
    require(all(isinstance(item, str) for item in items))
    return items


_DATE = ValueKind(
    check=lambda value: datetime.fromisoformat(str(value)).isoformat(" "),
    placeholder="DATE",
    typed_as="2024-01-31 or 2024-01-31 14:30",
    in_python='"2024-01-31" or "2024-01-31 14:30"',
)
_LOAD_STEPS = ValueKind(
    check=_checked_steps,
    parse=parse_load_steps,
    format=format_load_steps,
    unit="d:share",
    placeholder="STEPS",
    typed_as="0:1,100:0",
    in_python="[(0, 1), (100, 0)]",
)
_SHEETS = ValueKind(
    check=_checked_names,
    parse=lambda text: [sheet.strip() for sheet in text.split(",")],
    format=",".join,
    placeholder="LIST",
)
_COLUMNS = ValueKind(
    # Messages give the entries as one text, as on the command line.
    check=lambda value: _checked_names(column_entries(value) if isinstance(value, str) else value),
    parse=column_entries,
    format=",".join,
    describe=_columns_in_words,
    placeholder="LIST",
    typed_as="'duration [h],ignore,strain [µm/m]'",
    in_python='["duration [h]", "ignore", "strain [µm/m]"]',
)
_VALUE_DIMENSIONS = ("compliance", "stress", "ratio", "length")
_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "shift_jis", "gb18030")

_of_test = partial(declare, group=Group.TEST, unset=_FROM_FILE)
_of_specimen = partial(declare, group=Group.SPECIMEN, unset=_FROM_FILE)
_of_file = partial(declare, group=Group.FILE, unset=_AUTOMATIC)
_of_reduction = partial(declare, group=Group.REDUCTION, unset=_FROM_FILE)


@dataclass(frozen=True, init=False)
class ReadOptions:
    """What a file leaves unsaid, in days, MPa, °C, mm and N. None leaves the matter to the file.

    Each condition is a keyword too, as in `size=75`.
    """

    quantity: str | None = _of_test(
        "what the values are",
        choice({word: word.replace("-", " ") for word in (*map(str, QUANTITIES), "shrinkage")}),
    )
    time_unit: str | None = _of_test(
        "a unit of time: s, min, h, d, week or year", _unit_of("time", usual=UNITS["time"])
    )
    value_unit: str | None = _of_test(
        "the unit of the values, such as 1e-6/MPa, GPa, µm/m or mm",
        _unit_of(
            *_VALUE_DIMENSIONS, "force", usual=[u for d in _VALUE_DIMENSIONS for u in UNITS[d]]
        ),
        advice="It does not overrule a unit that the file states.",
    )
    time_is: str | None = _of_test(
        "what the times count", choice({"duration": "load duration", "age": "age of the concrete"})
    )
    age: float | None = _of_test(
        "the age at loading in days, above zero", amount("age", "d"), label="Age at loading"
    )
    stress: float | None = _of_test(
        "the stress held in a creep test in MPa, other than zero", amount("stress", "MPa", not_zero)
    )
    strain: float | None = _of_test(
        "the strain held in a relaxation test, other than zero, such as 0.0005",
        amount("strain", "-", _checked_strain),
    )
    load_steps: tuple[tuple[float, float], ...] = _of_test(
        "pairs of days and share of the load, from 0 on and in order", _LOAD_STEPS, ()
    )
    cast: str | None = _of_test("the date of casting", _DATE, label="Cast on")
    loaded: str | None = _of_test("the date of loading", _DATE, label="Loaded on")
    unloaded: str | None = _of_test("the date of unloading", _DATE, label="Unloaded on")
    loading: str | None = _of_test(
        "which modulus the test measures", choice("axial shear bulk"), label="Kind of loading"
    )
    phi_convention: str | None = _of_test(
        "the modulus that a creep coefficient refers to",
        choice(
            {
                "at-loading": "modulus at loading",
                "eurocode": "Eurocode 2 (1.05 Ecm)",
                "model-code": "Model Code (Eci at 28 d)",
            }
        ),
        label="φ refers to",
        unset="by the name of the modulus",
    )
    conditions: Conditions = UNKNOWN

    gauge_length: float | None = _of_specimen(
        "the length over which a length change is measured, in mm", amount("length", "mm")
    )
    gauge_factor: float | None = _of_specimen(
        "the strain in µm/m for each digit, volt or division of a raw signal",
        plain_number(not_zero, "µm/m"),
    )
    force: float | None = _of_specimen(
        "the force held in a creep test, in N",
        replace(amount("force", "N", not_zero), typed_as="212000 or 212 kN"),
    )
    area: float | None = _of_specimen("the loaded area in mm²", amount("area", "mm²"))
    diameter: float | None = _of_specimen(
        "the diameter of a cylinder in mm", amount("length", "mm")
    )
    section: str | None = _of_specimen(
        "the sides of a rectangular section in mm, as in 100x100",
        replace(_text_that(parse_section, "SIDES"), unit="mm"),
    )

    columns: tuple[str, ...] = _of_file(
        "the role and unit of each column",
        _COLUMNS,
        (),
        label="Role and Unit",
        unset=_FROM_FILE,
        advice="An empty entry keeps the file's heading.",
    )
    sheets: tuple[str, ...] = _of_file(
        "a list of the sheets to read", _SHEETS, (), unset="all that are visible"
    )
    first_row: int | None = _of_file(
        "the first row of readings, a whole number from 1 up",
        whole_number(limits.ROWS),
        label="First row of readings",
    )
    separator: str | None = _of_file(
        "what parts the cells", choice("comma semicolon tab bar space")
    )
    decimal: str | None = _of_file("the decimal mark", choice("point comma"), label="Decimal mark")
    date_order: str | None = _of_file(
        "day first or month first", choice({"dmy": "day first", "mdy": "month first"})
    )
    encoding: str | None = _of_file(
        "the name of an encoding, such as utf-8, cp1252 or shift_jis",
        _text_that("a".encode, "NAME", *_ENCODINGS),
    )

    loading_time: float | None = _of_reduction(
        "the moment of loading, as a number in the unit of the file's time column",
        plain_number(finite),
        label="Moment of loading",
    )
    unloading_time: float | None = _of_reduction(
        "the moment of unloading, as a number in the unit of the file's time column",
        plain_number(finite),
        label="Moment of unloading",
    )
    average: str | None = _of_reduction(
        "what to take the mean of",
        choice({"none": "none", "gauges": "gauges", "specimens": "gauges and specimens"}),
        label="Take the mean of",
        unset="gauges",
    )
    companion: str | None = _of_reduction(
        "what to do with an unloaded companion",
        choice(
            {
                "subtract": "subtract",
                "since-loading": "subtract its change since loading",
                "add": "add",
                "ignore": "ignore",
            }
        ),
        unset="subtract",
        advice="With since-loading, only its change since loading is subtracted.",
    )
    shrinkage: str | None = _of_reduction(
        "the concrete whose shrinkage by CEB 1990 stands in for a companion: its strength in MPa, "
        "the humidity in %, the notional size in mm and the age at which drying starts, as in "
        f"'{STAND_IN_EXAMPLE}'; cement=slow or cement=rapid may follow",
        _text_that(ShrinkageStandIn.parse, "CONCRETE", STAND_IN_EXAMPLE),
        unset="none",
    )
    zero: str | None = _of_reduction(
        "the zero reading",
        choice({"first": "first reading", "none": "none"}),
        label="Zero reading",
        unset="last before loading",
    )
    sign: str | None = _of_reduction(
        "the sign of the readings", choice("keep flip"), unset="made positive"
    )
    bins: int | None = _of_reduction(
        "the number of bins to average in for each factor of ten in time, a whole number from 1 up",
        whole_number(limits.ROWS),
        label="Bins per factor of ten",
        unset="every reading is kept",
    )

    def __init__(self, *, conditions: Mapping[str, object] = UNKNOWN, **given: Any) -> None:
        table = reading_options()
        refuse_unknown(given, table, "a reading option")
        named = Conditions(**{name: given.pop(name) for name in CONDITIONS if name in given})
        # The class is frozen, so plain assignment is not possible.
        vars(self).update(
            {
                name: table[name].checked(value)
                for name, value in given.items()
                if value is not None
            },
            conditions=Conditions(**conditions).updated(named),
        )

    def get(self, name: str) -> Any:
        """The value of an option or a condition."""
        return self.conditions.get(name) if name in CONDITIONS else getattr(self, name)

    def changed(self, **changes: Any) -> "ReadOptions":
        """These options with others set, or unset by None."""
        kept = self.to_json()
        if changes.get("humidity") is not None:
            kept.pop("exposure", None)
        return ReadOptions(**kept | changes)

    def to_json(self) -> dict[str, Any]:
        """The options that are set."""
        values = {declared.name: getattr(self, declared.name) for declared in fields(self)}
        values |= values.pop("conditions")
        return {name: _listed(value) for name, value in values.items() if value not in (None, ())}

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> "ReadOptions":
        if not isinstance(values, Mapping):
            raise InputError("The reading options must be names with values.")
        return cls(**values)


def _listed(value: object) -> object:
    return [_listed(item) for item in value] if isinstance(value, tuple) else value


_OWN_OPTIONS = options_of(ReadOptions)


def reading_options() -> dict[str, Option]:
    """Every reading option by its name, with the conditions of the test among them."""
    conditions = {name: condition_option(known, _FROM_FILE) for name, known in CONDITIONS.items()}
    return _OWN_OPTIONS | conditions

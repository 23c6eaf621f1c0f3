"""The usual kinds of value that options take, for reading, fitting and export alike.

They stand with the reader because they read typed numbers and units as it reads a file's.
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

from creepfit_gui.core.conditions import CONDITIONS, Condition, ConditionValue
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import Option, ValueKind, require
from creepfit_gui.reading.notation.entry import (
    parse_amount,
    parse_amounts,
    parse_condition,
    parse_plain,
    parse_whole,
)

Ends = tuple[float | None, float | None]
"""A range, with None for an open end."""

_MARKS = {".": "point", ",": "comma", ";": "semicolon"}


def finite(value: Any) -> float:
    require(isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value))
    return float(value)


def not_zero(value: float) -> float:
    require(finite(value) != 0)
    return float(value)


def between(low: float, high: float) -> Callable[[Any], float]:
    """The check of a number in this open interval."""

    def check(value: Any) -> float:
        require(low < finite(value) < high)
        return float(value)

    return check


positive = between(0.0, math.inf)


def _number_text(value: float, scale: float = 1.0) -> str:
    return f"{scale * value:.12g}"


def choice(words: str | Mapping[str, str]) -> ValueKind:
    """One of some words: given with spaces between them, or each with the window's name for it."""
    choices = {word: word for word in words.split()} if isinstance(words, str) else words

    def check(value: str) -> str:
        word = value.strip().lower().replace("_", "-").replace(" ", "-")
        word = _MARKS.get(word, word)
        require(word in choices)
        return word

    return ValueKind(check=check, choices=choices, placeholder="WORD")


def plain_number(check: Callable[[Any], float], unit: str = "") -> ValueKind:
    """A number that is typed without a unit."""
    return ValueKind(
        check=check, parse=parse_plain, format=_number_text, unit=unit, placeholder="NUMBER"
    )


def amount(dimension: str, unit: str, check: Callable[[Any], float] = positive) -> ValueKind:
    """A number in `unit`, which may be typed with another, as in "36 h". See `parse_amount`."""
    return replace(
        plain_number(check, unit),
        parse=partial(parse_amount, dimension),
        placeholder={"d": "DAYS", "-": "NUMBER"}.get(unit, unit.replace("²", "2").upper()),
    )


def share(check: Callable[[Any], float]) -> ValueKind:
    """A relative error, which is a plain share in Python and after a flag, and % in a field."""
    return replace(
        amount("number", "%", check),
        parse_field=partial(parse_amount, "number", bare=0.01),
        format=partial(_number_text, scale=100.0),
        placeholder="SHARE",
    )


def whole_number(most: int) -> ValueKind:
    """A whole number from 1 to `most`."""

    def check(value: int) -> int:
        require(value == int(value) and 1 <= value <= most)
        return int(value)

    return ValueKind(check=check, parse=parse_whole, placeholder="N")


def _typed_days(text: str) -> float:
    try:
        return float(text)  # which also reads "inf", for an open end
    except ValueError:
        return parse_amount("duration", text)


DAYS_LIST = ValueKind(
    check=lambda values: tuple(positive(float(value)) for value in values),
    # After a flag a comma always separates, whereas in a field it may be the decimal mark.
    parse=lambda text: tuple(map(_typed_days, re.split("[,;]", text))),
    parse_field=partial(parse_amounts, "duration"),
    format=lambda values: "; ".join(map(_number_text, values)),
    unit="d",
    placeholder="LIST",
    typed_as="7,28,1year",
    in_python="[7, 28, 365]",
)


def parse_ends(text: str, parse_end: Callable[[str], float] = _typed_days) -> Ends:
    """The range that is typed as LOW:HIGH, where either end may be empty."""
    if text.count(":") != 1:
        raise InputError(f"'{text}' is not LOW:HIGH, as in 0.1:100 or :100.")
    low, high = (parse_end(end) if end.strip() else None for end in text.split(":"))
    return low, high


def checked_ends(value: Any) -> Ends:
    low, high = (None if end is None else float(end) for end in value)
    return low, high


def days_range(is_allowed: Callable[[float | None, float | None], bool]) -> ValueKind:
    """A range of times [d]. `is_allowed` is asked about its two ends."""

    def checked(value: Any) -> Ends:
        ends = checked_ends(value)
        require(is_allowed(*ends))
        return ends

    return ValueKind(
        check=checked,
        parse=parse_ends,
        unit="d",
        placeholder="LOW:HIGH",
        typed_as="0.1:100 or :1year",
        in_python="(0.1, 100) or (None, 365)",
    )


def by_name(
    parse: Callable[[str], object], check: Callable[[Any], object], placeholder: str, example: str
) -> ValueKind:
    """A dictionary, whose entries are typed as NAME=VALUE. `example` shows one in Python."""

    def parse_entry(text: str) -> dict[str, object]:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"'{text}' is not {placeholder}.")
        return {name.strip(): parse(value.strip())}

    return ValueKind(
        check=lambda entries: {name: check(value) for name, value in entries.items()},
        parse=parse_entry,
        placeholder=placeholder,
        in_python=example,
        is_by_name=True,
    )


def condition_option(condition: Condition, unset: str = "") -> Option:
    """The option that states a condition of a test or of a member."""

    def field_text(value: ConditionValue) -> str:
        if isinstance(value, str):
            return value
        # A bare number up to 1 is not read as a percentage, so a small one needs its sign.
        needs_unit = condition.scale != 1 and condition.scale * value <= 1
        return _number_text(value, condition.scale) + (f" {condition.unit}" if needs_unit else "")

    kind = ValueKind(
        check=condition.checked,
        parse=partial(parse_condition, condition.name),
        parse_field=partial(parse_condition, condition.name, in_field=True),
        format=field_text,
        unit=condition.unit,
        placeholder=condition.dimension.upper() or "WORD",
        typed_as=condition.typed_as,
        in_python=condition.in_python,
        choices={word: word for word in condition.choices},
    )
    return Option(
        name=condition.name, meaning=condition.meaning, kind=kind, unset=unset, group="conditions"
    )


def member_options() -> dict[str, Option]:
    """The conditions that the user may choose anew for a member."""
    return {name: condition_option(c, "as tested") for name, c in CONDITIONS.items() if c.of_member}

"""Numbers as a user types them, in any field of the window or on the command line."""

import math
import re

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS, DRYING, SEALED, ConditionValue
from creepfit_gui.core.errors import InputError
from creepfit_gui.reading.notation.cells import (
    AmbiguousNumber,
    decimal_mark,
    parse_number,
    parse_rows,
    split_amount,
)
from creepfit_gui.reading.notation.dimensions import Unit
from creepfit_gui.reading.notation.sections import parse_section

_KINDS = {
    "age": ("time", "28 or 36 h"),
    "duration": ("time", "100 or 36 h"),
    "stress": ("stress", "12 or 1500 psi"),
    "strain": ("ratio", "0.0005 or 500 µm/m"),
    "length": ("length", "200 or 8 in"),
    "area": ("area", "10000 or 100 cm²"),
    "force": ("force", "212000 or 212 kN"),
    "number": ("ratio", "1 or 0.5"),
}
_VOLUME_TO_SURFACE = re.compile(r"v ?/ ?s ?[=:]? ?(.+)", re.IGNORECASE)


def parse_amount(kind: str, text: str, *, bare: float = 1.0) -> float:
    """A number in days, MPa, °C, mm or N, or a number with its own unit, such as "36 h".

    `kind` is age, duration, stress, strain, length, area, force, number, or the name of a
    condition that is a number. A number without a unit is multiplied by `bare`, the size of the
    unit that its field is shown in.
    """
    if kind in _KINDS:
        dimension, examples = _KINDS[kind]
    else:
        dimension, examples = CONDITIONS[kind].dimension, CONDITIONS[kind].example
    number, unit = _number_and_unit(text, dimension, examples)
    if unit:
        return unit.to_base(number)
    # A share that is shown in per cent is above 1 only if it is typed in per cent.
    if kind in CONDITIONS and number > CONDITIONS[kind].highest:
        return number / CONDITIONS[kind].scale
    return number * bare


def parse_optional(kind: str, text: str, *, bare: float = 1.0) -> float | None:
    """As `parse_amount`, with None for an empty field."""
    return parse_amount(kind, text, bare=bare) if text.strip() else None


def parse_amounts(kind: str, text: str, *, bare: float = 1.0) -> tuple[float, ...]:
    """A list such as "7, 28, 1 year". A lone comma between digits is a decimal mark."""
    text = text.strip()
    commas_separate = text.count(",") > 1 and not re.search(r";|,\s|\s[-+.\d]", text)
    separator = "," if commas_separate else r";|,(?=\s|$)|(?<=[^\d\s]),|\s+(?=[-+−.\d])"
    parts = [part for part in re.split(separator, text) if part.strip()]
    return tuple(parse_amount(kind, part, bare=bare) for part in parts)


def parse_plain(text: str) -> float:
    """A number without a unit."""
    if _amount_in(text):
        raise InputError(f"'{text}' cannot be read. Write the number alone, in the unit shown.")
    return parse_amount("number", text)


def parse_whole(text: str) -> int:
    if not re.fullmatch(r"\s*[-+]?\d{1,18}\s*", text):
        raise InputError(f"'{text}' cannot be read. Write a whole number.")
    return int(text)


def parse_condition(name: str, text: str, *, in_field: bool = False) -> ConditionValue:
    """The value of a condition, as `Conditions` takes it.

    The humidity may be "sealed" or "drying". The size may be a section, as in "cylinder 150" or
    "100 x 100", or a ratio of volume to surface, as in "V/S 38". A humidity up to 1 is a share,
    and a larger one a percentage. In a field that is labelled in %, a bare 1 could be either.
    """
    condition, word = CONDITIONS[name], text.strip().lower()
    if name == "humidity" and word in (SEALED, DRYING):
        return word
    if condition.choices:
        return condition.checked(word)
    if name == "size" and (size := _size_of_section(word)):
        return condition.checked(size)
    number, unit = _number_and_unit(text, condition.dimension, condition.example)
    if in_field and unit is None and number == 1 and condition.scale != 1:
        raise InputError("'1' can be read in two ways. Write 100 % or 1 %.")
    return condition.checked(parse_amount(name, text))


def _size_of_section(text: str) -> float | None:
    if ratio := _VOLUME_TO_SURFACE.fullmatch(text):
        return 2 * parse_amount("length", ratio[1])
    section = parse_section(text)
    return section.notional_size if section else None


def _amount_in(text: str) -> tuple[str, Unit] | None:
    """The end of "1.2e-5" would pass for a unit too."""
    return split_amount(text) if math.isnan(parse_number(text.strip())) else None


def _number_and_unit(text: str, dimension: str, examples: str) -> tuple[float, Unit | None]:
    digits, unit = _amount_in(text) or (text.strip(), None)
    try:
        number = parse_number(digits, None if "," in digits else ".")
    except AmbiguousNumber:
        raise InputError(f"'{text}' can be read in two ways. Write it without a comma.") from None
    if math.isnan(number) or (unit and unit.dimension != dimension):
        raise InputError(f"'{text}' cannot be read. Write it like {examples}.")
    return number, unit


def parse_pasted(text: str) -> Array:
    """A block of cells from a spreadsheet, with NaN for the empty ones."""
    separator = "\t" if "\t" in text else ";" if ";" in text else None
    rows = [
        [cell.strip() for cell in line.split(separator)]
        for line in text.splitlines()
        if line.strip()
    ]
    if not rows:
        raise InputError("The clipboard holds no cells.")
    try:
        columns = parse_rows(rows, decimal_mark(rows[:: len(rows) // 2000 + 1], "\t"))
    except AmbiguousNumber as doubt:
        raise InputError(
            f"'{doubt}' can be read in two ways. Copy it without a thousands mark."
        ) from None
    for index, column in enumerate(columns):
        wrong = column.filled() & np.isnan(column.numbers)
        if wrong.any():
            row = int(wrong.argmax())
            raise InputError(
                f"'{rows[row][index][:40]}' in line {row + 1} of the clipboard is not a number. "
                "Copy only numbers, in the units shown."
            )
    return np.column_stack([column.numbers for column in columns])


def parse_load_steps(text: str) -> tuple[tuple[float, float], ...]:
    """Pairs of duration and share of the load, from "0:1,100:0"."""
    parts = text.split(";") if ";" in text else re.split(r",|\s+(?=[\d.]+\s*\w*:)", text)
    pairs = [part.split(":") for part in parts if part.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(
            f"'{text}' cannot be read. Write pairs of days and share of the load, like 0:1,100:0."
        )
    return tuple(
        (parse_amount("duration", time), parse_amount("number", share)) for time, share in pairs
    )


def format_load_steps(steps: tuple[tuple[float, float], ...]) -> str:
    return ", ".join(f"{time:.15g}:{share:.15g}" for time, share in steps)

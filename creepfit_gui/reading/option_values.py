"""Checks of the values of reading options.

Each returns the value in the form that is stored, or raises one of FAULTS.
"""

import math
from collections.abc import Callable
from datetime import datetime
from numbers import Real
from typing import Any

from creepfit_gui.core.labels import column_entries
from creepfit_gui.models.shrinkage import ShrinkageStandIn
from creepfit_gui.reading import limits
from creepfit_gui.reading.notation.dimensions import parse_unit
from creepfit_gui.reading.notation.entry import parse_load_steps
from creepfit_gui.reading.notation.sections import parse_section

FAULTS = (TypeError, ValueError, LookupError, AttributeError, OverflowError)
Check = Callable[[Any], object]
_MARKS = {".": "point", ",": "comma", ";": "semicolon"}
_LARGEST_STRAIN = 10.0


def _require(holds: object) -> None:
    if not holds:
        raise ValueError


def one_of(choices: tuple[str, ...]) -> Check:
    def check(value: str) -> str:
        word = value.strip().lower().replace("_", "-").replace(" ", "-")
        word = _MARKS.get(word, word)
        _require(word in choices)
        return word

    return check


def finite(value: float) -> float:
    _require(isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value))
    return float(value)


def not_zero(value: float) -> float:
    _require(finite(value) != 0)
    return float(value)


def positive(value: float) -> float:
    _require(finite(value) > 0)
    return float(value)


def strain(value: float) -> float:
    _require(abs(not_zero(value)) < _LARGEST_STRAIN)
    return float(value)


def count(value: int) -> int:
    _require(value == int(value) and 1 <= value <= limits.ROWS)
    return int(value)


def unit_of(*dimensions: str) -> Check:
    def check(value: str) -> str:
        unit = parse_unit(value)
        _require(unit and unit.dimension in dimensions)
        return value

    return check


def date(value: object) -> str:
    return datetime.fromisoformat(str(value)).isoformat(" ")


def load_steps(value: Any) -> tuple[tuple[float, float], ...]:
    pairs = parse_load_steps(value) if isinstance(value, str) else value
    steps = tuple((finite(float(start)), finite(float(level))) for start, level in pairs)
    starts = [start for start, _ in steps]
    if steps:
        _require(starts[0] == 0 and steps[0][1] != 0 and starts == sorted(set(starts)))
    return steps


def concrete(value: str) -> str:
    ShrinkageStandIn.parse(value)
    return value


def section(value: str) -> str:
    _require(parse_section(value))
    return value


def encoding(value: str) -> str:
    _require("a".encode(value))
    return value


def entries(value: Any) -> tuple[str, ...]:
    """Messages give them as one text, as on the command line."""
    return names(column_entries(value) if isinstance(value, str) else value)


def names(value: Any) -> tuple[str, ...]:
    items = (value,) if isinstance(value, str) else tuple(value)
    _require(all(isinstance(item, str) for item in items))
    return items

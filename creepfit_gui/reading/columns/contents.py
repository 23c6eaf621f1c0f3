"""What the cells of a column show about its role, whatever its name says."""

import re
from dataclasses import replace

import numpy as np

from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.reading.columns.fields import PROBED_CELLS, Field, with_role
from creepfit_gui.reading.notation.cells import CellColumn, split_amount
from creepfit_gui.reading.notation.dates import from_serial
from creepfit_gui.reading.notation.labels import exposure_named, without_exposure
from creepfit_gui.reading.notation.names import plain_name
from creepfit_gui.reading.notation.roles import QUANTITIES, Role
from creepfit_gui.reading.notation.tags import Tag

_COUNTER = re.compile(
    r"(?:(?:point|reading|scan|array|record|row) ?)?(?:no\.?|nr\.?|n°|number|index)?|unnamed.*"
)
_MOST_DISTINCT_LABELS = 0.6
"""A column of specimens has fewer distinct numbers than this share of its rows."""
_LARGEST_LOGARITHM = 100
_LARGEST_LOG_TIME = 12
_OF_LOAD = (Role.LOADED, Role.FORCE)
_SWITCH = dict.fromkeys(("yes", "y", "true", "on", "ja", "oui", "si"), 1.0)
_SWITCH |= dict.fromkeys(("no", "n", "false", "off", "nein", "non"), 0.0)
_LOG_TIME = re.compile(r"log[ _]?time", re.IGNORECASE)


def read_contents(fields: list[Field]) -> None:
    for field in fields:
        if field.role is Role.IGNORE:
            continue
        _take_unit_from_cells(field)
        _undo_logarithm(field)
        if not field.chosen:
            rules = (_holds_stamps, _holds_words, _holds_serial_dates, _counts_rows)
            any(rule(field) for rule in rules)
    _drop_logarithms_of_others(fields)


def _cell_unit_text(column: CellColumn) -> str:
    """The unit typed beside the numbers of a column, if most have one."""
    if column.texts is None:
        return ""
    texts = [text for text in column.texts[:PROBED_CELLS] if text]
    amounts = [(text, amount) for text in texts if (amount := split_amount(text))]
    if 2 * len(amounts) <= column[:PROBED_CELLS].filled().sum():
        return ""
    text, (number, _) = amounts[0]
    return str(text.removeprefix(number).strip())


def _take_unit_from_cells(field: Field) -> None:
    if not field.heading.unit_text and (unit_text := _cell_unit_text(field.column)):
        field.heading = field.heading.with_unit(unit_text)
        if not field.chosen:
            meaning = field.heading.meaning
            reason = "by its name, and the unit in its cells"
            field.become(meaning.role, reason, condition=meaning.condition)


def _undo_logarithm(field: Field) -> None:
    base, numbers = field.heading.log_base, field.probe()
    if base is None:
        return
    is_logarithm = numbers.size and np.abs(numbers).max() < _LARGEST_LOGARITHM
    # "Log time" is also what a logger calls its clock.
    if is_logarithm and _LOG_TIME.match(field.heading.text):
        is_logarithm = not field.chosen and (numbers.min() < 0 or numbers.max() < _LARGEST_LOG_TIME)
    if is_logarithm:
        field.column = replace(field.column, numbers=base**field.column.numbers)
        field.reason += f"; it holds the logarithm to base {base:.4g}"
    else:
        field.heading = replace(field.heading, log_base=None)


def _drop_logarithms_of_others(fields: list[Field]) -> None:
    for field in fields:
        if field.heading.log_base and not field.chosen:
            plain = [other for other in with_role(fields, field.role) if not other.heading.log_base]
            if plain:
                field.drop(f"it is a logarithm, and {plain[0].title} is not")


def _holds_stamps(field: Field) -> bool:
    column = field.column
    if column.stamps is None:
        return False
    if column.clock_parts:
        if field.role not in (Role.DURATION, Role.AGE):
            field.become(Role.TIME, "it holds hours and minutes")
        return True
    stamps = column.stamps[:, :: len(column.numbers) // PROBED_CELLS + 1]
    if (~np.isnan(stamps)).any(axis=0).sum() <= field.probe().size:
        return False
    if field.role not in (Role.CAST, Role.LOADED):
        field.become(Role.DATE, "it holds dates")
    return True


def _holds_words(field: Field) -> bool:
    column = field.column
    if field.probe().size or column.readable().any() or _cell_unit_text(column):
        return False
    words = set() if column.texts is None else set(column.texts[:PROBED_CELLS]) - {""}
    if words and field.role in _OF_LOAD and all(plain_name(word) in _SWITCH for word in words):
        _read_as_switch(field)
        return True
    is_exposure = all(exposure_named(word) and not without_exposure(word) for word in words)
    if not column.filled().any():
        field.drop("it is empty")
    elif words and is_exposure and not field.mentions(Tag.CURING):
        field.become(Role.CONDITION, "its cells say sealed or drying", condition="exposure")
    elif field.role is Role.CONDITION and CONDITIONS[field.condition].choices:
        pass
    elif field.role is not Role.SPECIMEN:
        field.drop("it holds no numbers")
    return True


def _read_as_switch(field: Field) -> None:
    """A column "Loaded" that says yes or no."""
    texts = field.column.texts
    assert texts is not None
    states = {text: _SWITCH.get(plain_name(text), np.nan) for text in set(texts)}
    field.column = CellColumn(np.array([states[text] for text in texts]))
    field.become(Role.LOAD_SIGNAL, "it says whether the specimen is loaded")


def _holds_serial_dates(field: Field) -> bool:
    if field.role not in (Role.DATE, Role.CAST, Role.LOADED):
        return False
    numbers = field.probe()
    if field.heading.dimension == "time" and field.role is not Role.CAST:
        role = Role.TIME if field.role is Role.DATE else Role.LOADING_AGE
        field.become(role, "it holds times, not dates")
    elif numbers.size and not np.isnan(from_serial(numbers)).any():
        field.reason += "; it holds a spreadsheet's day numbers"
    elif "date" not in plain_name(field.heading.name):
        field.become(Role.UNKNOWN, "it holds no dates")
    return True


def _counts_rows(field: Field) -> bool:
    numbers, name = field.probe(), plain_name(field.heading.name)
    if field.role is Role.UNKNOWN and name and not field.heading.unit and _COUNTER.fullmatch(name):
        field.drop("it counts the rows")
        return True
    most = max(2, _MOST_DISTINCT_LABELS * numbers.size)
    if field.role is not Role.SPECIMEN or len(np.unique(numbers)) <= most:
        return False
    if is_counter(field):
        field.drop("it counts the rows")
    else:
        field.become(Role.UNKNOWN, "it holds readings of a specimen, not its name")
    return True


def is_counter(field: Field) -> bool:
    numbers = field.column.numbers[:PROBED_CELLS]
    return numbers.size > 2 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def drop_zeros(fields: list[Field]) -> None:
    """A stress of zero is a recovery, but any other quantity that stays zero was not measured."""
    for field in with_role(fields, *QUANTITIES):
        numbers = field.probe()
        if field.chosen or field.role is Role.STRESS or numbers.size < 3 or numbers.any():
            continue
        if not np.nan_to_num(field.column.numbers).any():
            field.drop("it holds only zeros")

"""Columns that mean something only together, or not quite what their role says."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import Field, columns_option, titles, with_role
from creepfit_gui.reading.notation.cells import CellColumn, cell_text
from creepfit_gui.reading.notation.names import plain_name, role_named
from creepfit_gui.reading.notation.roles import QUANTITIES, TIMES, Role

_PROBED_ROWS = 20_000
_PLUS_ONE = re.compile(r"\+ ?1\)?$|^\(?1 ?\+")
_MOSTLY_FILLED = 0.8
_MOST_KINDS = 6
_MORE_DISTINCT = 1.3
"""A column labels tests if it makes this many times more rows distinct."""


def repair_times(context: TableContext) -> None:
    _remove_added_one(context)
    _join_split_times(context)


def _remove_added_one(context: TableContext) -> None:
    """Older tables list t − t' + 1, so that the elastic reading has a place on log paper."""
    for field in with_role(context.fields, Role.DURATION, Role.TIME):
        if not field.chosen and _PLUS_ONE.search(plain_name(field.heading.name)):
            field.become(Role.DURATION, "it is the load duration plus 1")
            field.column = replace(field.column, numbers=field.column.numbers - 1)
            context.note(
                "columns", f"1 was subtracted from {field.title} to give the load duration."
            )


def _join_split_times(context: TableContext) -> None:
    """Whole days in one column and the hours left over in the next."""
    for whole, rest in reversed(list(pairwise(context.fields))):
        larger, smaller = whole.heading.unit, rest.heading.unit
        if whole.chosen or rest.chosen or not {whole.role, rest.role} <= set(TIMES):
            continue
        if not (larger and smaller and rest.named) or smaller.factor >= larger.factor:
            continue
        # "Days, Hours" or "Time [d], Time [h]", but not "Time [d], Scan time [ms]".
        if rest.heading.name not in ("", whole.heading.name):
            continue
        counted = whole.column.numbers
        parts = np.nan_to_num(rest.column.numbers) * smaller.factor / larger.factor
        is_remainder = parts.any() and parts.min() >= 0 and parts.max() < 1
        if is_remainder and not np.nan_to_num(counted % 1).any():
            whole.column = replace(whole.column, numbers=counted + parts)
            rest.drop(f"it was added to {whole.title}")
            context.note(
                "columns",
                f"{rest.title} was added to {whole.title}. If it is the time of day, give "
                + columns_option(context.options, {rest: "ignore"})
                + ".",
            )


def find_labels(context: TableContext) -> None:
    """Give the role of a specimen to the columns of any name that tell tests apart."""
    fields = context.fields
    if not (with_role(fields, *TIMES) and with_role(fields, *QUANTITIES, Role.COMPANION)):
        return
    unknown = [
        field
        for field in with_role(fields, Role.UNKNOWN, Role.IGNORE)
        if not (field.chosen or field.heading.role or field.heading.unit)
    ]
    for field in unknown:
        if _tells_companions_apart(field):
            field.guess(Role.SPECIMEN, "it says which rows are of an unloaded companion")
    if unknown and not with_role(fields, Role.SPECIMEN):
        _label_where_time_restarts(with_role(fields, *TIMES)[0], unknown)
    unknown = with_role(unknown, Role.UNKNOWN, Role.IGNORE)
    if unknown:
        _label_rows_of_one_time(context, unknown)


def _tells_companions_apart(field: Field) -> bool:
    """As a column of "creep" and "shrinkage" does."""
    if field.column.texts is None or field.probe().size:
        return False
    labels = label_codes(field)[1]
    kinds = {role_named(label) is Role.COMPANION for label in labels[:_MOST_KINDS]}
    is_filled = field.column.filled().mean() > _MOSTLY_FILLED
    return len(labels) <= _MOST_KINDS and len(kinds) == 2 and is_filled


def _label_where_time_restarts(time: Field, unknown: list[Field]) -> None:
    times = time.column.numbers
    rows = np.flatnonzero(~np.isnan(times))
    restarts = np.flatnonzero(np.diff(times[rows]) < 0)
    if not 0 < 2 * restarts.size < times.size:
        return
    for field in unknown:
        codes = label_codes(field)[0][rows]
        if np.array_equal(np.flatnonzero(np.diff(np.nan_to_num(codes, nan=-1))), restarts):
            field.guess(Role.SPECIMEN, "the time starts again wherever it changes")
            return


def _label_rows_of_one_time(context: TableContext, unknown: list[Field]) -> None:
    keys = with_role(context.fields, *TIMES, Role.SPECIMEN, Role.LOADING_AGE, Role.CONDITION)
    rows = min(len(context.table), _PROBED_ROWS)
    labels: list[Field] = []
    for field in unknown:
        is_filled = field.column[:rows].filled().mean() > _MOSTLY_FILLED
        if not is_filled or 2 * _distinct([field]) > rows:
            continue
        if _distinct([*keys, *labels, field]) >= _MORE_DISTINCT * _distinct(keys + labels):
            field.guess(Role.SPECIMEN, "it is what differs between rows of one time")
            labels.append(field)
    if labels:
        context.note(
            "columns",
            f"{titles(labels)} tells the curves apart. To merge them, give "
            + columns_option(context.options, dict.fromkeys(labels, "ignore"))
            + ".",
        )


def _distinct(fields: list[Field]) -> int:
    import pandas as pd

    def cells(field: Field) -> np.ndarray:
        column = field.column[:_PROBED_ROWS]
        if column.stamps is not None:
            return np.fmax(*column.stamps)
        return column.numbers if column.texts is None else _codes(column)[0]

    return len(pd.DataFrame(dict(enumerate(map(cells, fields)))).drop_duplicates())


def label_codes(field: Field) -> tuple[np.ndarray, list[str]]:
    """A code for each row, NaN where it is empty, and the label of each code."""
    return _codes(field.column)


def _codes(column: CellColumn) -> tuple[np.ndarray, list[str]]:
    """Letter case and spaces do not make two specimens. The first spelling names it."""
    import pandas as pd

    codes, cells = pd.factorize(column.labels())
    texts = [cell_text(cell) for cell in cells]
    spellings: dict[str, str] = {}
    keys = [text.casefold().replace(" ", "") for text in texts]
    for key, text in zip(keys, texts, strict=True):
        spellings.setdefault(key, text)
    places = {key: place for place, key in enumerate(spellings)}
    merged = np.array([*(places[key] for key in keys), np.nan])
    return merged[codes], list(spellings.values())

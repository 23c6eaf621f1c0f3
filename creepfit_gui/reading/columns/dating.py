"""Dates in columns, options and stated facts, as seconds since 1970."""

import math
from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import Field, with_role
from creepfit_gui.reading.columns.metadata import only_fact
from creepfit_gui.reading.notation.dates import (
    SECONDS_PER_DAY,
    date_text,
    from_serial,
    from_serial_day,
    parse_stamps,
)
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.tables.facts import Fact, Stated

_DAY_FIRST, _MONTH_FIRST = 0, 1


class Calendar:
    """All the dates of one table have the same order of day and month."""

    def __init__(self, context: TableContext) -> None:
        self._context = context

    def seconds(self, field: Field, time_of_day: Field | None = None) -> Array:
        column = field.column
        seconds = from_serial(column.numbers)
        if column.stamps is not None and not column.clock_parts:
            seconds = np.fmax(seconds, column.stamps[self._order])
        if time_of_day and time_of_day.column.stamps is not None:
            seconds = seconds - seconds % SECONDS_PER_DAY + time_of_day.column.stamps[0]
        return seconds

    def date(self, name: Stated) -> float | None:
        """The date of casting, loading or unloading that an option or a line gives."""
        if given := self._context.options.get(name):
            moment = datetime.fromisoformat(given)
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        fact = only_fact(self._context, name)
        if fact is None:
            return None
        is_serial = not math.isnan(fact.number)
        seconds = from_serial_day(fact.number) if is_serial else _stamps_of(fact)[self._order, 0]
        if math.isnan(seconds):
            raise self._context.question(
                f"'{fact.text}' is no date. Give " + option(name) + ".", name
            )
        return float(seconds)

    @cached_property
    def _order(self) -> int:
        if given := self._context.options.date_order:
            return _MONTH_FIRST if given == "mdy" else _DAY_FIRST
        fails, doubt = np.zeros(2, dtype=bool), ""
        for title, both in self._written_dates():
            missing = np.isnan(both)
            fails |= (missing & ~missing[::-1]).any(axis=1)
            differs = (both[0] != both[1]) & ~missing.any(axis=0)
            if differs.any() and not doubt:
                row = int(differs.argmax())
                place = title.format(self._context.table.first_row + row)
                doubt = f"{place} could be " + " or ".join(date_text(s)[:10] for s in both[:, row])
        if fails.all():
            doubt = "some dates have the day first and some the month"
        elif fails.any() or not doubt:
            return _MONTH_FIRST if fails[_DAY_FIRST] else _DAY_FIRST
        raise self._context.question(
            f"{doubt}. Give "
            + option("date_order", "dmy")
            + " for the day first, or "
            + option("date_order", "mdy")
            + ".",
            "date_order",
        )

    def _written_dates(self) -> list[tuple[str, Array]]:
        """Each in both orders, under a title with a place for the row."""

        def escaped(text: str) -> str:
            return text.replace("{", "{{").replace("}", "}}")

        dates = [
            ("row {} of " + escaped(field.title), field.column.stamps)
            for field in with_role(self._context.fields, Role.DATE, Role.CAST, Role.LOADED)
            if field.column.stamps is not None
        ]
        for name in (Stated.CAST, Stated.LOADED, Stated.UNLOADED):
            facts = self._context.table.facts.get(name, [])
            dates += [(f"'{escaped(fact.text)}'", _stamps_of(fact)) for fact in facts]
        return dates


def _stamps_of(fact: Fact) -> Array:
    return parse_stamps(np.array([fact.value], dtype=object))[0]

"""The raw readings of one test, in days, MPa and °C, before any reduction."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.errors import Question
from creepfit_gui.core.remarks import Severity
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import Field
from creepfit_gui.reading.columns.selection import GaugeGroup
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notices import Rows


class Labels(NamedTuple):
    """What may tell one test from others, the most telling first."""

    specimen: str = ""
    column: str = ""
    table: str = ""
    stated_specimen: str = ""


@dataclass(frozen=True)
class Dates:
    """In seconds since 1970."""

    cast: float | None = None
    loaded: float | None = None
    unloaded: float | None = None
    clock_start: float | None = None
    """When a time column was zero, if dates stand beside it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    context: TableContext
    series: GaugeGroup
    quantity: Role
    """One of QUANTITIES, or COMPANION."""
    rows: Rows
    time: Array
    """Days, or seconds since 1970 if the times are dates."""
    gauges: list[Array]
    """NaN where one of several has no reading."""
    load: Array | None = None
    """What the load column of the series logged with each reading."""
    scale: str = ""
    """How the columns became a strain or a stress, such as "/ 200 mm"."""
    age: float | None = None
    stress: float | None = None
    """As its heading gives it."""
    confining_pressure: float | None = None
    conditions: Conditions = UNKNOWN
    dates: Dates = field(default_factory=Dates)
    labels: Labels = field(default_factory=Labels)
    recovery_from: float | None = None
    """The time of unloading, if a block of recovery was joined to it."""

    @property
    def place(self) -> str:
        return self.context.place

    @property
    def time_field(self) -> Field:
        return self.series.time

    def note(self, kind: str, text: str, severity: Severity = Severity.CAUTION) -> None:
        self.context.note(kind, text, severity)

    def question(self, text: str, option_name: str) -> Question:
        return self.context.question(text, option_name)

    def in_order(self) -> "Record":
        is_in_order = (self.time[1:] >= self.time[:-1]).all()
        return self if is_in_order else self.take(np.argsort(self.time, kind="stable"))

    def take(self, positions: Rows | slice) -> "Record":
        return replace(
            self,
            rows=self.rows[positions],
            time=self.time[positions],
            gauges=[gauge[positions] for gauge in self.gauges],
            load=None if self.load is None else self.load[positions],
        )

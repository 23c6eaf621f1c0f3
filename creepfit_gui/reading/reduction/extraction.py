"""From the series of a table to a record for each test in it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS, ConditionValue
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.statistics import even_selection
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.conversion import Converter
from creepfit_gui.reading.columns.dating import Calendar
from creepfit_gui.reading.columns.fields import Field
from creepfit_gui.reading.columns.metadata import given_conditions, given_number
from creepfit_gui.reading.columns.repairs import label_codes
from creepfit_gui.reading.columns.selection import GaugeGroup, select_series, specimen_in
from creepfit_gui.reading.notation.dates import SECONDS_PER_DAY
from creepfit_gui.reading.notation.labels import exposure_named
from creepfit_gui.reading.notation.names import plain_name, role_named
from creepfit_gui.reading.notation.roles import WITHOUT_ELASTIC_PART, Role, role_choices
from creepfit_gui.reading.notation.tags import Tag
from creepfit_gui.reading.notices import name_rows
from creepfit_gui.reading.reduction.grouping import GroupKey, Keys, filled_down, split_tests
from creepfit_gui.reading.reduction.records import Dates, Labels, Record
from creepfit_gui.reading.reduction.rows import Mask, candidate_rows, usable_rows
from creepfit_gui.reading.tables.facts import Stated

_WIDE_DRIFT = 3
"""A condition that varies by this many times what a laboratory can hold gets a notice."""
_ONE_AGE = 1.1
"""[d]. The most that an age less a duration varies by rounding."""
_ONE_MOMENT = 120.0  # s


def read_records(context: TableContext) -> list[Record]:
    every = select_series(context)
    converter, calendar, candidates = Converter(context), Calendar(context), candidate_rows(context)
    records: list[Record] = []
    for series in every:
        extraction = _Extraction(series, converter, calendar, is_one_of_several=len(every) > 1)
        records += extraction.records(candidates)
    if not records:
        raise InputError(f"{context.place}: no row holds both a time and a value. Fill them in.")
    return records


class _Extraction:
    """One series down the table. It may hold several tests."""

    def __init__(
        self,
        series: GaugeGroup,
        converter: Converter,
        calendar: Calendar,
        *,
        is_one_of_several: bool,
    ) -> None:
        self.series, self.converter, self.calendar = series, converter, calendar
        self.context, self.is_one_of_several = converter.context, is_one_of_several
        self.specimens: list[str] = []

    def records(self, candidates: Mask) -> Iterator[Record]:
        series, converter, table = self.series, self.converter, self.context.table
        converter.require_units(series.time, series.gauges)
        if series.time.role is Role.DATE:
            time = self.calendar.seconds(series.time, series.time_of_day)
        else:
            time = converter.numbers(series.time, "time_unit")
        scale = converter.scale(series.gauges[0])
        record = Record(
            context=self.context,
            series=series,
            quantity=series.quantity,
            rows=np.arange(table.first_row, table.first_row + len(time)),
            time=time,
            gauges=[converter.numbers(gauge, "value_unit") for gauge in series.gauges],
            load=filled_down(converter.numbers(series.load)) if series.load else None,
            scale=scale.text if scale else "",
        )
        keys = self._keys(time)
        begun_by = series.gauges if self.is_one_of_several else self.context.fields
        usable = usable_rows(self.context, candidates, self._needed(record, keys), begun_by)
        if not usable.all():
            rows = np.flatnonzero(usable)
            record, keys = record.take(rows), {name: key[rows] for name, key in keys.items()}
        if record.rows.size:
            for test, own in split_tests(record, keys):
                yield self._described(test, own)

    def _needed(self, record: Record, keys: Keys) -> list[tuple[Field, Array]]:
        """One gauge of several is enough. A load that only shows the steps may have gaps."""
        series = self.series
        any_gauge = record.gauges[0]
        if len(record.gauges) > 1 and np.isnan(any_gauge).any():
            any_gauge = np.fmax.reduce(record.gauges)
        needed = [(series.time, record.time), (series.gauges[0], any_gauge)]
        if Role.LOADING_AGE in series.others:
            needed.append((series.others[Role.LOADING_AGE], keys[GroupKey.LOADING_AGE]))
        if series.specimens:
            needed.append((series.specimens[0], keys[GroupKey.SPECIMEN]))
        if series.load and record.load is not None:
            needed.append((series.load, record.load))
        return needed

    def _keys(self, time: Array) -> Keys:
        """The columns that say which test a row belongs to, and under which conditions."""
        series, others, numbers = self.series, self.series.others, self.converter.numbers
        keys: Keys = {}
        if series.specimens:
            keys[GroupKey.SPECIMEN] = self._specimen_codes()
        for key, role in (
            (GroupKey.LOADING_AGE, Role.LOADING_AGE),
            (GroupKey.CONFINING, Role.CONFINING_PRESSURE),
        ):
            if role in others:
                keys[key] = filled_down(numbers(others[role]))
        for key, role in ((GroupKey.CAST, Role.CAST), (GroupKey.LOADED, Role.LOADED)):
            if role in others:
                keys[key] = filled_down(self.calendar.seconds(others[role]))
        if (
            Role.AGE in others
            and GroupKey.LOADING_AGE not in keys
            and series.time.role is not Role.DATE
        ):
            keys[GroupKey.AGE_LESS_DURATION] = numbers(others[Role.AGE]) - time
        if Role.DATE in others:
            dates = self.calendar.seconds(others[Role.DATE], series.time_of_day)
            keys[GroupKey.CLOCK_START] = dates - time * SECONDS_PER_DAY
        for name, field in series.conditions.items():
            keys |= self._condition_keys(name, field)
        return keys

    def _condition_keys(self, name: str, field: Field) -> Keys:
        if CONDITIONS[name].choices:
            return {name: filled_down(_choice_codes(name, field))}
        keys = {name: filled_down(self.converter.numbers(field))}
        if name == "humidity" and field.column.texts is not None:
            codes = _choice_codes("exposure", field)
            if not np.isnan(codes).all():
                # A number for the air says that the specimen is open to it.
                drying = CONDITIONS["exposure"].choices.index("drying")
                keys["exposure"] = filled_down(np.where(field.column.readable(), drying, codes))
        return keys

    def _specimen_codes(self) -> Array:
        """One code for each combination of the columns that label the tests."""
        coded = []
        for field in self.series.specimens:
            codes, labels = label_codes(field)
            if field.column.texts is None:
                labels = [f"{field.heading.name or 'specimen'} {label}" for label in labels]
            coded.append((filled_down(codes), labels))
        coded = [pair for pair in coded if len(pair[1]) > 1] or coded[:1]
        if len(coded) == 1:
            codes, self.specimens = coded[0]
            return codes
        table = np.nan_to_num([codes for codes, _ in coded], nan=-1).astype(int)
        combinations, codes = np.unique(table, axis=1, return_inverse=True)
        self.specimens = [
            ", ".join(labels[n] for n, (_, labels) in zip(row, coded, strict=True) if n >= 0)
            for row in combinations.T
        ]
        return codes.ravel().astype(float)

    def _described(self, record: Record, keys: Keys) -> Record:
        context, heading = self.context, self.series.gauges[0].heading
        labels = self._labels(keys)
        own = self._own_conditions(record, keys, labels)
        if heading.age_lacks_unit:
            context.note("units", "the numbers in the header were read as ages at loading in days.")
        quantity = record.quantity
        named_as = role_named(labels.specimen), role_named(labels.table)
        if quantity is Role.STRAIN and Role.COMPANION in named_as:
            quantity = Role.COMPANION
        age = given_number(context, Stated.AGE, self._own_age(keys, own))
        needs_modulus = quantity in (*WITHOUT_ELASTIC_PART, Role.CREEP_COEFFICIENT)
        stress = own.get("stress")
        return replace(
            record,
            quantity=quantity,
            age=age,
            stress=stress if isinstance(stress, float) else None,
            confining_pressure=_typical(keys.get(GroupKey.CONFINING)),
            conditions=given_conditions(context, own, ("modulus",) if needs_modulus else ()),
            dates=self._dates(keys, age),
            labels=labels,
        )

    def _labels(self, keys: Keys) -> Labels:
        gauges, table = self.series.gauges, self.context.table
        name = gauges[0].heading.name
        column = name if len(gauges) == 1 else specimen_in(name)
        is_telling = self.is_one_of_several and plain_name(column) not in role_choices()
        return Labels(
            specimen=self.specimens[int(keys[GroupKey.SPECIMEN][0])]
            if GroupKey.SPECIMEN in keys
            else "",
            column=column if is_telling else "",
            table=table.label,
            stated_specimen="".join(f.value for f in table.facts.get(Stated.SPECIMEN, [])[:1]),
        )

    def _own_conditions(
        self, record: Record, keys: Keys, labels: Labels
    ) -> dict[str, ConditionValue]:
        """From its headings, its label and its columns."""
        series = self.series
        own = series.time.heading.conditions | series.gauges[0].heading.conditions
        of_curing = any(field.mentions(Tag.CURING) for field in series.specimens)
        if not of_curing and (exposure := exposure_named(labels.specimen)):
            own.setdefault("exposure", exposure)
        if "humidity" in own:
            own.setdefault("exposure", "")
        for name, condition in CONDITIONS.items():
            typical = _typical(keys.get(name))
            if typical is None:
                continue
            if condition.choices:
                own[name] = condition.choices[int(typical)]
            elif name == "modulus":
                own[name] = float(keys[name][np.isfinite(keys[name])][0])
            elif name not in series.gauges[0].heading.conditions:
                own[name] = typical
                _note_drift(record, name, keys[name], typical)
        return own

    def _own_age(self, keys: Keys, own: dict[str, ConditionValue]) -> float | None:
        if GroupKey.LOADING_AGE in keys:
            return float(keys[GroupKey.LOADING_AGE][0])
        between = keys.get(GroupKey.AGE_LESS_DURATION)
        typical = _typical(between)
        # Where both columns hold the same times, neither says when the load came.
        if between is not None and typical and typical > 0 and _spread(between) <= _ONE_AGE:
            return float(f"{typical:.9g}")
        age = own.get("age")
        return age if isinstance(age, float) else None

    def _dates(self, keys: Keys, age: float | None) -> Dates:
        is_dated = self.series.time.role is Role.DATE or GroupKey.CLOCK_START in keys
        if age is not None and not is_dated:
            return Dates()
        starts = keys.get(GroupKey.CLOCK_START)
        is_steady = starts is not None and _spread(starts) <= _ONE_MOMENT
        return Dates(
            cast=_typical(keys.get(GroupKey.CAST)) or self.calendar.date(Stated.CAST),
            loaded=_typical(keys.get(GroupKey.LOADED)) or self.calendar.date(Stated.LOADED),
            unloaded=self.calendar.date(Stated.UNLOADED),
            clock_start=_typical(starts) if is_steady else None,
        )


def _choice_codes(name: str, field: Field) -> Array:
    """The place of each cell's word among the choices of a condition."""
    choices = CONDITIONS[name].choices
    codes, labels = label_codes(field)
    words = [exposure_named(label) if name == "exposure" else plain_name(label) for label in labels]
    places = np.array([*(choices.index(w) if w in choices else np.nan for w in words), np.nan])
    return places[np.nan_to_num(codes, nan=-1).astype(int)]


def _finite(numbers: Array) -> Array:
    numbers = even_selection(numbers)
    return numbers[np.isfinite(numbers)]


def _typical(numbers: Array | None) -> float | None:
    if numbers is None or not (finite := _finite(numbers)).size:
        return None
    return float(np.median(finite))


def _spread(numbers: Array) -> float:
    finite = _finite(numbers)
    return float(np.ptp(finite)) if finite.size else np.inf


def _note_drift(record: Record, name: str, numbers: Array, typical: float) -> None:
    condition, finite = CONDITIONS[name], _finite(numbers)
    if np.ptp(finite) > _WIDE_DRIFT * condition.same_within > 0:
        low, high = condition.scale * finite.min(), condition.scale * finite.max()
        record.context.notices.add(
            "conditions",
            f"{record.place}, {name_rows(record.rows)}: the {condition.label.lower()} varies from "
            f"{low:.3g} to {high:.3g} {condition.unit}. The curve is given the median, "
            f"{condition.shown(typical)}.",
        )

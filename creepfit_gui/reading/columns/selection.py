"""From a table to its series: each set of readings with its time, its load and its conditions."""

from dataclasses import dataclass, field

from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.curves import Loading
from creepfit_gui.core.messages import option
from creepfit_gui.reading.columns import clocks, quantity, refusals, repairs
from creepfit_gui.reading.columns.column_pairing import partners_for
from creepfit_gui.reading.columns.contents import drop_zeros, read_contents
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.derived import without_derived
from creepfit_gui.reading.columns.directions import loading_of, of_one_direction
from creepfit_gui.reading.columns.error_values import blank_error_values
from creepfit_gui.reading.columns.fields import (
    Field,
    are_alike,
    fields_of,
    prefer,
    titles,
    with_condition,
    with_role,
)
from creepfit_gui.reading.columns.loads import find_loads
from creepfit_gui.reading.columns.unnamed import find_values
from creepfit_gui.reading.columns.unused import explain_unused
from creepfit_gui.reading.notation.names import plain_name
from creepfit_gui.reading.notation.roles import QUANTITIES, TIMES, WITHOUT_ELASTIC_PART, Role
from creepfit_gui.reading.notation.tags import Tag, mentions
from creepfit_gui.reading.notices import Notices
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.tables.facts import Stated
from creepfit_gui.reading.tables.table import SheetTable

_FUNCTIONS = (Role.COMPLIANCE, Role.RELAXATION_MODULUS, Role.SPECIFIC_CREEP)
_SHARED_ROLES = (Role.LOADING_AGE, Role.CAST, Role.LOADED, Role.CONFINING_PRESSURE)
_LIKE_SPECIMENS = 20
"""Specimens of one test differ by less than this factor."""


@dataclass(eq=False)
class GaugeGroup:
    """Columns that are averaged into one curve, or into one for each test down the table."""

    time: Field
    gauges: list[Field]
    time_of_day: Field | None = None
    load: Field | None = None
    specimens: list[Field] = field(default_factory=list)
    others: dict[Role, Field] = field(default_factory=dict)
    """The age, the date and any of _SHARED_ROLES."""
    conditions: dict[str, Field] = field(default_factory=dict)
    loading: Loading = "axial"

    @property
    def quantity(self) -> Role:
        return self.gauges[0].role

    def fields(self) -> list[Field]:
        optional = [found for found in (self.time_of_day, self.load) if found]
        shared = [*self.specimens, *self.others.values(), *self.conditions.values()]
        return [self.time, *self.gauges, *optional, *shared]


def open_table(table: SheetTable, options: ReadOptions, notices: Notices) -> TableContext:
    """The table with the roles that its headings and cells give, each column by itself."""
    context = TableContext(table, fields_of(table, options), options, notices)
    for column in context.fields:
        may_be_time = column.role in TIMES or (column.role is Role.UNKNOWN and not column.index)
        if not may_be_time and column.role not in (Role.IGNORE, Role.SPECIMEN, Role.LOADING_AGE):
            blank_error_values(column, context.fields)
    read_contents(context.fields)
    drop_zeros(context.fields)
    return context


def select_series(context: TableContext) -> list[GaugeGroup]:
    """Settles the role of every column, in this order. Raises a Question where it is in doubt."""
    refusals.refuse_other_tests(context)
    clocks.find_times(context)
    repairs.repair_times(context)
    find_values(context)
    quantity.promote_raw_signals(context)
    quantity.find_shrinkage(context)
    repairs.find_labels(context)
    refusals.check_width(context)
    _check_guesses(context)
    values = quantity.measured_fields(context, context.fields)
    if values:
        values = of_one_direction(context, values)
    companions = _companions(context, values)
    if not (with_role(context.fields, *TIMES) and (values or companions)):
        raise refusals.what_is_missing(context)
    spans = clocks.choose_spans(context, _in_order(context, values + companions))
    series = [one for span in spans for one in _series_in(context, span, values, companions)]
    used = {field for one in series for field in one.fields()}
    explain_unused(context, used, time=series[0].time, value=series[0].gauges[0])
    return series


def _in_order(context: TableContext, readings: list[Field]) -> list[Field]:
    """With the others that may have a time column of their own, such as R beside J."""
    others = with_role(context.fields, Role.COMPANION, *_FUNCTIONS)
    return [field for field in context.fields if field in readings or field in others]


def _check_guesses(context: TableContext) -> None:
    """Several columns without a known name are specimens only if they look alike."""
    values = with_role(context.fields, *QUANTITIES)
    guessed = [field for field in values if not (field.named or field.chosen)]
    if guessed and any(field.chosen for field in with_role(values, guessed[0].role)):
        for column in guessed:
            column.drop("its name is not known, and another column was given as the values")
        return
    if len(guessed) > 1 and not all(field.heading.text for field in guessed):
        raise refusals.which_columns(context, "time and the measured values")
    if len(guessed) > 1 and not are_alike(guessed):
        sizes = [field.peak() for field in guessed]
        if max(sizes) > _LIKE_SPECIMENS * min(sizes):
            raise refusals.which_values(context, guessed)
    if guessed and guessed[0].heading.text and (len(guessed) > 1 or not context.options.quantity):
        context.note(
            "columns",
            f"{titles(guessed)} read as {guessed[0].role}, which the name leaves open. If it is "
            "something else, give " + option("quantity") + " or " + option("columns") + ".",
        )


def _companions(context: TableContext, values: list[Field]) -> list[Field]:
    companions = with_role(context.fields, Role.COMPANION)
    if context.options.companion == "ignore" and values:
        return []
    kinds = {str(field.heading.conditions) for field in companions}
    if len(kinds) == 1 and not any(field.chosen for field in companions):
        companions = prefer(companions, lambda f: f.mentions(Tag.MEAN), "{} is the mean")
    none_sealed = all(field.heading.conditions.get("exposure") != "sealed" for field in values)
    if none_sealed and len(kinds) > 1:
        companions = prefer(companions, lambda f: f.mentions(Tag.TOTAL), "it is a part of {}")
    return companions


def _series_in(
    context: TableContext, span: clocks.Span, values: list[Field], companions: list[Field]
) -> list[GaugeGroup]:
    own = [field for field in values if field in span.fields]
    if not own and values and not context.options.quantity and with_role(span.fields, *_FUNCTIONS):
        own = quantity.measured_fields(context, span.fields)
    loaded = [
        GaugeGroup(span.time, gauges)
        for gauges in _gauge_sets(context, without_derived(context, own))
    ]
    free = _gauge_sets(context, [field for field in companions if field in span.fields])
    series = loaded + [GaugeGroup(span.time, gauges) for gauges in free]
    if loaded:
        loads = find_loads(context, [one.gauges[0] for one in loaded], span.fields)
        for one, load in zip(loaded, loads, strict=True):
            one.load, one.loading = load, loading_of(context, one.gauges[0], load)
    if series:
        _add_descriptions(context, span, series)
    return series


def _gauge_sets(context: TableContext, columns: list[Field]) -> list[list[Field]]:
    """Columns that are averaged: the gauges on one specimen."""
    sets: dict[object, list[Field]] = {}
    for column in columns:
        key: object = column.index
        if column.mentions(Tag.GAUGE) and context.options.average != "none":
            heading = column.heading
            key = (specimen_in(heading.name), heading.dimension, *heading.conditions.items())
        sets.setdefault(key, []).append(column)
    return list(sets.values())


def specimen_in(name: str) -> str:
    """The words before "gauge 2", which name the specimen that it is on."""
    words = plain_name(name).split()
    for index, word in enumerate(words[:-1]):
        if mentions(Tag.SPECIMEN, word) and not mentions(Tag.GAUGE, words[index + 1]):
            return words[index + 1].strip(",:;")
    gauge = next((n for n, word in enumerate(words) if mentions(Tag.GAUGE, word)), 0)
    return " ".join(word for word in words[:gauge] if len(word) == 1 or any(map(str.isdigit, word)))


def _near(span: clocks.Span, found: list[Field]) -> list[Field]:
    """Those that stand with this time column, or else a single one for the whole table."""
    return [field for field in found if field in span.fields] or (found if len(found) == 1 else [])


def _add_descriptions(context: TableContext, span: clocks.Span, series: list[GaugeGroup]) -> None:
    """The columns that say which test a row belongs to, and under which conditions."""
    for role in _SHARED_ROLES:
        for one, partner in _shared_out(
            context, series, _near(span, with_role(context.fields, role))
        ):
            one.others[role] = partner
    for name in CONDITIONS:
        found = _near(span, _condition_fields(context, name, series[0].quantity))
        for one, partner in _shared_out(context, series, found):
            one.conditions[name] = partner
    for one in series:
        one.specimens = _near(span, with_role(context.fields, Role.SPECIMEN))
        _add_other_clocks(context, span, one)


def _shared_out(
    context: TableContext, series: list[GaugeGroup], found: list[Field]
) -> list[tuple[GaugeGroup, Field]]:
    """Companions get a column only if all the loaded specimens share it."""
    leaders = [one for one in series if one.quantity is not Role.COMPANION] or series
    partners = partners_for(context, [one.gauges[0] for one in leaders], found)
    common = partners[0] if len(set(partners)) == 1 else None
    own = dict(zip(leaders, partners, strict=True))
    return [(one, partner) for one in series if (partner := own.get(one, common))]


def _add_other_clocks(context: TableContext, span: clocks.Span, series: GaugeGroup) -> None:
    """An age or a date beside the time may say when the loading was."""
    roles = [Role.AGE, Role.DATE] if context.is_given(Stated.LOADED) else [Role.AGE]
    for other in with_role(span.fields, *roles):
        if other is not span.time:
            series.others.setdefault(other.role, other)
    times_of_day = [f for f in with_role(span.fields, Role.TIME) if f.column.clock_parts]
    if times_of_day and (span.time.role is Role.DATE or Role.DATE in series.others):
        series.time_of_day = partners_for(context, series.gauges[:1], times_of_day)[0]


def _condition_fields(context: TableContext, name: str, measured: Role) -> list[Field]:
    found = with_condition(context.fields, name)
    if name != "modulus" or measured in (*WITHOUT_ELASTIC_PART, Role.CREEP_COEFFICIENT):
        return found
    return [f for f in found if f.chosen or (f.is_stepwise() and f.heading.unit)]

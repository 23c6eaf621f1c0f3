"""Which column is the time, and which readings were taken by it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from creepfit_gui.core.errors import Question
from creepfit_gui.core.messages import joined
from creepfit_gui.reading.columns.contents import is_counter
from creepfit_gui.reading.columns.context import TableContext, Unrecognised
from creepfit_gui.reading.columns.fields import (
    Field,
    are_alike,
    columns_option,
    plainest,
    prefer,
    titles,
    with_role,
)
from creepfit_gui.reading.columns.pace import days_of, moves_one_way, offset_of, span_of, varies
from creepfit_gui.reading.notation.names import plain_name
from creepfit_gui.reading.notation.roles import QUANTITIES, TIMES, Role
from creepfit_gui.reading.notation.tags import Tag

_ONE_AGE = 0.6
"""[d]. Ages less durations that differ by less are one age at loading, rounded."""
_SHORTEST_RIVAL = 0.01
"""A time that spans less than this share of the clock's is a setting or a delay."""
_NARROW, _WIDE = 5, 100
"""Of two bare columns, the one that spans a factor of _WIDE is likelier to be the time."""


@dataclass(frozen=True)
class Span:
    """A time column, and the columns that stand with it."""

    time: Field
    fields: list[Field]


def find_times(context: TableContext) -> None:
    """Give the role of a time to the columns that may be one."""
    fields = context.fields
    for field in with_role(fields, Role.UNKNOWN):
        if field.heading.dimension == "time":
            field.become(Role.TIME, "by its unit")
            field.named = not field.heading.name
    _tell_temperature_from_time(fields)
    _tell_loading_age_from_age(fields)
    if not with_role(fields, *TIMES):
        _guess_time(context)


def _tell_temperature_from_time(fields: list[Field]) -> None:
    def is_open(field: Field) -> bool:
        return field.heading.name == "T" and field.heading.dimension != "time"

    if any(not is_open(field) for field in with_role(fields, *TIMES)):
        for field in with_role(fields, Role.TIME):
            if is_open(field) and not field.chosen:
                reason = "it is headed T, and another column is the time"
                field.become(Role.CONDITION, reason, condition="temperature")


def _tell_loading_age_from_age(fields: list[Field]) -> None:
    clocks = with_role(fields, Role.DURATION, Role.TIME, Role.DATE)
    if not any(clock.named for clock in clocks) or with_role(fields, Role.LOADING_AGE):
        return
    for field in with_role(fields, Role.AGE):
        rivals = [
            c
            for c in clocks
            if _is_surely_a_clock(c) or span_of(c) > _SHORTEST_RIVAL * span_of(field)
        ]
        if not field.chosen and (field.is_stepwise() or not _runs_along(field, rivals)):
            field.become(Role.LOADING_AGE, "it is an age that does not advance with the time")


def _runs_along(age: Field, clocks: list[Field]) -> bool:
    """Whether an age advances with a load duration, as the age of the concrete does."""
    durations = [f for f in clocks if f.role is not Role.DATE and not f.column.clock_parts]
    ages = days_of(age)
    for times in map(days_of, durations):
        both = ~np.isnan(ages + times)
        offsets = 1 + np.count_nonzero(np.diff(np.sort((ages - times)[both])) > _ONE_AGE)
        if not both.any() or offsets < len(np.unique(ages[both])):
            return True
    return not durations


def _guess_time(context: TableContext) -> None:
    """No name or unit says which column is the time. One with another unit cannot be."""
    fields = context.fields
    bare = [f for f in with_role(fields, Role.UNKNOWN) if not f.heading.unit]
    bare = [f for f in bare if not f.heading.conditions] or bare[:1]
    if not bare:
        return
    if with_role(fields, *(role for role in QUANTITIES if role is not Role.STRESS)):
        rising = [field for field in bare if moves_one_way(field)] or bare
        rising = [field for field in rising if not is_counter(field)] or rising
        if len({field.heading.text for field in rising}) > 1:
            raise _which_time(context, rising, Unrecognised)
        first, reason = rising[0], "it is the only column that can be the time"
    else:
        first, reason = bare[0], "no column is named as a time, and this one comes first"
        if len(bare) == 2 and _spread(first) < _NARROW and _spread(bare[1]) > _WIDE:
            raise _which_time(context, bare, Unrecognised)
    # Pairs of columns under one repeated name have a time in each pair.
    for field in bare:
        if field is first or (first.heading.text and field.heading.text == first.heading.text):
            field.guess(Role.TIME, reason)


def _spread(field: Field) -> float:
    """The greatest number over the least above zero, or NaN if there are too few to tell."""
    numbers = field.probe()
    numbers = numbers[numbers > 0]
    return float(numbers.max() / numbers.min()) if len(set(numbers)) >= 5 else np.nan


def choose_spans(context: TableContext, readings: list[Field]) -> list[Span]:
    """One span for the table, or one for each pair of a time and its readings."""
    times = _candidates(context.fields)
    runs = _runs(times, readings)
    if not _are_pairs(runs, readings):
        runs = [times]
    chosen = [_best_clock(context, run, readings) for run in runs]
    used = [field for field in context.fields if field.role is not Role.IGNORE]
    places = [used.index(time) for time in chosen]
    # "t, J, t, J", as well as "age, t, J, age, t, J".
    lead = [field.role for field in used[: places[0]]]
    repeats = all([f.role for f in used[place - len(lead) : place]] == lead for place in places)
    starts = [0, *(place - (len(lead) if repeats else 0) for place in places[1:]), len(used)]
    return [Span(time, used[a:b]) for time, (a, b) in zip(chosen, pairwise(starts), strict=True)]


def _candidates(fields: list[Field]) -> list[Field]:
    times = with_role(fields, *TIMES)
    if with_role(times, Role.DATE):
        of_day = [f for f in with_role(times, Role.TIME) if f.column.clock_parts]
        times = [field for field in times if field not in of_day]
        for field in of_day:
            field.reason = "it holds the time of day, which is joined to the dates"
    sure = [field for field in times if _is_surely_a_clock(field) and varies(field)]
    for field in times:
        if sure and field not in sure and not _may_be_a_clock(field, sure, fields):
            field.drop(f"it has a unit of time, but does not keep pace with {sure[0].title}")
    return with_role(times, *TIMES)


def _is_surely_a_clock(field: Field) -> bool:
    """Unlike a "scan time", or a column that only has the unit of a time."""
    return field.chosen or field.role is not Role.TIME or _is_plainly_named(field)


def _may_be_a_clock(field: Field, sure: list[Field], fields: list[Field]) -> bool:
    if _is_surely_a_clock(field):
        return True
    if any(offset_of(field, other) is not None or are_alike([field, other]) for other in sure):
        return True
    heads_a_companion = bool(with_role(fields[field.index + 1 :][:1], Role.COMPANION))
    is_comparable = span_of(field) > _SHORTEST_RIVAL * max(map(span_of, sure))
    return (field.named or heads_a_companion) and is_comparable and moves_one_way(field)


def _runs(times: list[Field], readings: list[Field]) -> list[list[Field]]:
    """The times, parted wherever readings stand between them."""
    runs = [[times[0]]]
    for before, field in pairwise(times):
        if any(before.index < reading.index < field.index for reading in readings):
            runs.append([])
        runs[-1].append(field)
    return runs


def _are_pairs(runs: list[list[Field]], readings: list[Field]) -> bool:
    """Whether each run has readings of its own, and is not another count of the same moments."""
    if len(runs) < 2:
        return False
    lead = readings[0].index < runs[0][0].index
    trail = readings[-1].index > runs[-1][-1].index
    if not (lead or trail):
        return False
    firsts = [run[0] for run in runs]
    if are_alike(firsts) or (len({len(run) for run in runs}) == 1 and _are_labelled(firsts)):
        return True
    moving = all(any(map(moves_one_way, run)) for run in runs)
    return moving and not any(offset_of(a, b) is not None for a in runs[0] for b in runs[1])


def _are_labelled(times: list[Field]) -> bool:
    return any(
        time.heading.conditions or time.mentions(Tag.SPECIMEN) or time.mentions(Tag.RECOVERY)
        for time in times
    )


def _best_clock(context: TableContext, rivals: list[Field], readings: list[Field]) -> Field:
    """Evidence first, then the name. An age or a date that loses may still say when loading was."""
    helpers = {f: (f.role, f.reason) for f in with_role(rivals, Role.AGE, Role.DATE)}
    is_loaded = any(field.role is not Role.COMPANION for field in readings)
    rivals = prefer(rivals, lambda f: f.chosen, "{} was given as the time")
    rivals = prefer(rivals, varies, "it does not change, and {} does")
    rivals = prefer(rivals, moves_one_way, "it does not advance, and {} does")
    rivals = prefer(rivals, _has_unit, "it has no unit, and {} has")
    rivals = prefer(
        rivals,
        lambda f: f.mentions(Tag.SINCE_DRYING) != is_loaded,
        "{} counts from the right start",
    )
    best = min(_rank(field, context.fields) for field in rivals)
    rivals = prefer(rivals, lambda f: _rank(f, context.fields) == best, "the time is taken from {}")
    clock = _among_equals(context, rivals)
    for field, (role, reason) in helpers.items():
        if field.role is Role.IGNORE and role is not clock.role:
            field.become(role, reason)
    return clock


def _rank(field: Field, fields: list[Field]) -> int:
    """An elapsed time may be the logger's, so it ranks with a plain time."""
    order = [Role.DURATION, Role.TIME, Role.AGE, Role.DATE]
    if with_role(fields, Role.LOADING_AGE):
        order = [Role.DURATION, Role.AGE, Role.TIME, Role.DATE]
    elif "elapsed" in plain_name(field.heading.name):
        return order.index(Role.TIME)
    return order.index(field.role)


def _among_equals(context: TableContext, rivals: list[Field]) -> Field:
    if len(rivals) == 1:
        return rivals[0]
    offsets = {f: ahead for f in rivals if (ahead := offset_of(f, rivals[0])) is not None}
    if len(offsets) == len(rivals):
        return _started_last(context, offsets)
    rivals = prefer(rivals, lambda f: f.role is Role.DURATION, "{} is named as the load duration")
    named = prefer(rivals, _is_plainly_named, "it differs from {}, which is named as the time")
    if len(named) > 1:
        raise _which_time(context, named, Question)
    return named[0]


def _started_last(context: TableContext, offsets: dict[Field, float]) -> Field:
    """Of clocks that keep pace, the one that was started last is the one started at loading."""
    least = min(offsets.values())
    if any(field.role is Role.DATE for field in offsets) and any(offsets.values()):
        raise _which_time(context, list(offsets), Question)
    same = [field for field, offset in offsets.items() if offset == least]
    same = prefer(same, lambda f: f.role is Role.DURATION, "it repeats {}")
    finest = max(len(np.unique(days_of(field))) for field in same)
    clock = plainest([field for field in same if len(np.unique(days_of(field))) == finest])
    for field, offset in offsets.items():
        if field is not clock and offset == least:
            field.drop(f"it repeats {clock.title}")
        elif field is not clock:
            field.drop(f"it started {offset - least:.4g} d before {clock.title}")
            context.note(
                "times",
                f"{clock.title} is taken as the time, since {field.title} only runs ahead of it. "
                "Otherwise give " + columns_option(context.options, {clock: "ignore"}) + ".",
            )
    return clock


def _which_time(context: TableContext, rivals: list[Field], ask: type[Question]) -> Question:
    answers = [
        columns_option(context.options, {field: field.role if field.role is Role.DATE else "time"})
        for field in rivals[:4]
    ]
    return ask(
        f"{context.place}: {titles(rivals)} could each be the time. Choose one with "
        + joined(" or ", answers)
        + ".",
        "columns",
    )


def _has_unit(field: Field) -> bool:
    return field.heading.unit is not None or field.role is Role.DATE


def _is_plainly_named(field: Field) -> bool:
    return len(plain_name(field.heading.name).split()) <= 1 and field.named

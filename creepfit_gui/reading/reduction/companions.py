"""The unloaded companions of a loaded specimen, and how their clocks relate to its own."""

from collections.abc import Callable

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS, DRYING, SEALED
from creepfit_gui.core.errors import Question
from creepfit_gui.core.messages import joined, option
from creepfit_gui.reading.columns.column_pairing import matched_by_label, matched_by_place
from creepfit_gui.reading.columns.fields import are_alike, columns_option, titles
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notices import name_rows
from creepfit_gui.reading.reduction.gauges import mean_of_gauges
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.reduction.timing import Clock, Timeline

_LIKE_REPLICATES = 2.0
"""Companions of one kind differ by less than this factor,"""
_NEGLIGIBLE = 30e-6
"""or by less than this strain."""


def companions_of(record: Record, tests: list[Record], companions: list[Record]) -> list[Record]:
    """Its own companion, or the replicates whose mean is. `tests` are all the loaded records."""
    fitting = _nearest(record, [other for other in companions if _kept_alike(record, other)])
    if not fitting:
        return _none_fits(record, companions)
    peers = [test for test in _nearest(record, tests) if _kept_alike(test, fitting[0])]
    if same_rows := [c for c in fitting if c.labels.specimen == record.labels.specimen]:
        fitting = same_rows
        peers = [peer for peer in peers if peer.labels.specimen == record.labels.specimen]
    if len(fitting) == 1:
        if not any("exposure" in other.conditions for other in companions):
            _check_one_serves_all(record, peers, fitting[0])
        return fitting
    if own := _own_among(record, peers, fitting):
        return own
    if not _are_replicates(fitting):
        raise _which_companion(record, fitting)
    return fitting


def _kept_alike(test: Record, companion: Record) -> bool:
    if None not in (test.age, companion.age) and test.age != companion.age:
        return False
    mine, theirs = test.conditions, companion.conditions
    if "exposure" in mine and "exposure" in theirs and mine["exposure"] != theirs["exposure"]:
        return False
    return all(
        CONDITIONS[name].is_same(mine[name], theirs[name])
        for name in ("temperature", "humidity")
        if name in mine and name in theirs
    )


def _nearest(record: Record, others: list[Record]) -> list[Record]:
    """Those that stand closest to it in the file."""

    def closeness(other: Record) -> tuple[bool, ...]:
        return (
            other.context is record.context,
            other.place == record.place,
            other.time_field is record.time_field,
            other.age == record.age,
        )

    best = max(map(closeness, others), default=())
    return [other for other in others if closeness(other) == best]


def _none_fits(record: Record, companions: list[Record]) -> list[Record]:
    exposure = record.conditions.get("exposure")
    if exposure and all(c.conditions.get("exposure", exposure) != exposure for c in companions):
        record.note("companions", f"no companion was kept {exposure}, so none is subtracted there.")
        return []
    raise Question(
        f"{record.place}, {name_rows(record.rows)}: no companion has the age and climate of these "
        "readings. Add one that has, or give " + option("companion", "ignore") + ".",
        "companion",
    )


def _check_one_serves_all(record: Record, peers: list[Record], companion: Record) -> None:
    exposures = {peer.conditions.get("exposure") for peer in peers}
    if not exposures >= {SEALED, DRYING}:
        return
    fields = companion.series.gauges
    answers = [
        columns_option(record.context.options, dict.fromkeys(fields, f"companion {exposure}"))
        for exposure in (DRYING, SEALED)
    ]
    raise companion.question(
        f"{titles(fields)} cannot be the companion of both a sealed and a drying specimen. Say "
        "which it is with " + joined(" or ", answers) + ".",
        "columns",
    )


def _own_among(record: Record, peers: list[Record], companions: list[Record]) -> list[Record]:
    """By exposure, by a shared label, or by standing next to it."""
    exposure = record.conditions.get("exposure")
    same = [c for c in companions if c.conditions.get("exposure") == exposure]
    if same and len(same) < len(companions):
        peers = [peer for peer in peers if peer.conditions.get("exposure") == exposure]
        companions = same
    if len(companions) == 1:
        return companions
    if len(peers) < 2 or record not in peers:
        return []

    def match(by: Callable[..., list[int] | None], key: Callable[[Record], object]) -> list[Record]:
        backwards = by(list(map(key, companions)), list(map(key, peers)))
        if not backwards or len(set(backwards)) < len(peers):
            return []
        place = peers.index(record)
        return [c for c, owner in zip(companions, backwards, strict=True) if owner == place]

    return match(matched_by_label, _label) or match(matched_by_place, _place)


def _label(record: Record) -> str:
    return " ".join((record.series.gauges[0].name, *record.labels))


def _place(record: Record) -> tuple[int, int]:
    return int(record.rows[0]) if record.labels.specimen else 0, record.series.gauges[0].index


def _are_replicates(companions: list[Record]) -> bool:
    fields = [companion.series.gauges[0] for companion in companions]
    if len({companion.conditions.get("exposure") for companion in companions}) > 1:
        return False
    if all(field.chosen for field in fields):
        return True
    travels = [abs(float(np.nanmax(c.gauges[0]) - np.nanmin(c.gauges[0]))) for c in companions]
    if max(travels) - min(travels) < _NEGLIGIBLE:
        return True
    return max(travels) < (_LIKE_REPLICATES if are_alike(fields) else 1.2) * min(travels)


def _which_companion(record: Record, rivals: list[Record]) -> Question:
    fields = list(dict.fromkeys(field for rival in rivals for field in rival.series.gauges))
    if any(rival.context is not record.context or rival.labels.specimen for rival in rivals):
        return Question(
            f"{record.place}, {name_rows(record.rows)}: {len(rivals)} different companions could "
            "be that of these readings. Give each the label or the conditions of its specimen in "
            "the file, or give " + option("companion", "ignore") + ".",
            "companion",
        )
    options = record.context.options
    answers = [
        columns_option(options, {f: "ignore" for f in fields if f not in rival.series.gauges})
        for rival in rivals[:4]
    ]
    return record.question(
        f"{titles(fields)} differ, and each could be the companion of "
        f"{record.series.gauges[0].title}. Choose one with "
        + joined(" or ", answers)
        + ", or take their mean with "
        + columns_option(options, dict.fromkeys(fields, "companion"))
        + ".",
        "columns",
    )


def readings_of(companion: Record) -> tuple[Array, Array]:
    """Its times in order, and the mean of its gauges."""
    companion = companion.in_order()
    return companion.time, mean_of_gauges(companion, unloaded=1)


def timeline_for(
    companion: Record, clock: Clock, test: Record, loaded: Timeline
) -> Timeline | None:
    """When the test was loaded by the companion's `clock`, or None if that cannot be told."""
    if clock is loaded.clock:
        has_own_clock = clock is Clock.DURATION and companion.time_field is not test.time_field
        is_since_loading = has_own_clock and companion.time_field.role is Role.DURATION
        return Timeline(clock, 0.0, loaded.age) if is_since_loading else loaded
    drying_age = companion.conditions.drying_age
    origin = {
        Clock.DURATION: 0.0 if companion.time_field.role is Role.DURATION else None,
        Clock.AGE: loaded.age,
        Clock.DATE: test.dates.loaded or companion.dates.loaded,
        Clock.DRYING: loaded.age - drying_age if loaded.age and drying_age else None,
    }[clock]
    return None if origin is None else Timeline(clock, origin, loaded.age)


def unmatched_clocks(companion: Record, clock: Clock) -> Question:
    if clock is Clock.DRYING:
        return companion.question(
            "the companion's times count from the start of drying. To match them with those of "
            "the loaded specimen, give " + option("drying_age") + " and " + option("age") + ".",
            "drying_age",
        )
    return companion.question(
        "the companion's times cannot be matched with those of the loaded specimen. Give both the "
        "same kind of time, or " + option("companion", "ignore") + ".",
        "companion",
    )

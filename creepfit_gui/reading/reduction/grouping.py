"""Splitting the rows of a long table into tests."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from itertools import pairwise

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.messages import option
from creepfit_gui.reading import limits
from creepfit_gui.reading.notices import Rows
from creepfit_gui.reading.reduction.loads import NO_LOAD
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.reduction.rows import note_skipped


class GroupKey(StrEnum):
    """What a row may say about its test, beside the CONDITIONS."""

    SPECIMEN = "specimen"
    LOADING_AGE = "age at loading"
    CAST = "date of casting"
    LOADED = "date of loading"
    AGE_LESS_DURATION = "age"
    CONFINING = "confining pressure"
    CLOCK_START = "start of the clock"


Keys = dict[str, Array]
_Groups = list[Rows] | None
_Splitter = Callable[[Record, Keys], _Groups]

_ROUNDED_AGES = 1.1  # d
_CLOSE_SET_POINTS = 0.1
"""Set points this share of the usual gap apart still part tests that have their own rows."""
_FAR_APART = 5
"""Levels this many gaps apart are no room's drift."""
_LONG_RECORD = 20_000
_FEWEST_MIXED_READINGS = 3
_SHARED_TIMES = 0.5
"""Tests that are sorted into each other repeat at least this share of their times."""


def filled_down(numbers: Array) -> Array:
    """Repeat a value that is written only where it changes, as in merged cells."""
    missing = np.isnan(numbers)
    if not missing.any():
        return numbers
    written = np.flatnonzero(~missing)
    repeated = (np.diff(written) == 1) & (np.diff(numbers[written]) == 0)
    if repeated.any() or 2 * written.size > numbers.size:
        return numbers
    return numbers[np.maximum.accumulate(np.where(missing, 0, np.arange(numbers.size)))]


def split_tests(record: Record, keys: Keys) -> list[tuple[Record, Keys]]:
    tests = [(record, keys)]
    for name, splitter in _splitters(keys).items():
        parts = []
        for test, own in tests:
            groups = splitter(test, own)
            if groups is None:
                parts.append((test, own))
                continue
            if len(parts) + len(groups) > limits.CURVES:
                raise record.question(
                    f"its {name} column would split it into more than {limits.CURVES:,} curves. "
                    "Check the roles, and give them with " + option("columns") + ".",
                    "columns",
                )
            for rows in map(_as_slice, groups):
                parts.append((test.take(rows), {key: own[key][rows] for key in own}))
        tests = parts
    return tests


def _splitters(keys: Keys) -> dict[str, _Splitter]:
    """In the order in which they apply."""
    exact = [GroupKey.SPECIMEN, GroupKey.LOADING_AGE, GroupKey.LOADED]
    exact_conditions = [name for name, condition in CONDITIONS.items() if condition.choices]
    gaps: dict[str, float] = {GroupKey.AGE_LESS_DURATION: _ROUNDED_AGES}
    gaps |= {name: c.same_within for name, c in CONDITIONS.items() if not c.choices}
    splitters: dict[str, _Splitter] = {
        name: partial(_by_key, name, None) for name in (*exact, *exact_conditions) if name in keys
    }
    splitters |= {name: partial(_by_key, name, gap) for name, gap in gaps.items() if name in keys}
    return splitters | {"load": _by_load}


def _by_key(name: str, gap: float | None, test: Record, keys: Keys) -> _Groups:
    """By each value of a key or, with a `gap`, by levels that are at least so far apart."""
    levels = keys[name]
    known = np.flatnonzero(~np.isnan(levels))
    if not known.size:
        return None
    is_whole = known.size == levels.size
    part = test if is_whole else test.take(known)
    levels = levels if is_whole else levels[known]
    groups = split_by_value(levels) if gap is None else _split_by_level(levels, part, gap)
    if groups is None or is_whole:
        return groups
    unknown = test.rows[np.isnan(keys[name])] - test.context.table.first_row
    note_skipped(test.context, unknown, f"no {name.replace('_', ' ')} is given")
    return [known[rows] for rows in groups]


def _by_load(test: Record, keys: Keys) -> _Groups:
    """Tests at several loads, or the steps of creep and recovery, each with its time from zero."""
    if test.load is None or (test.time[1:] >= test.time[:-1]).all():
        return None
    size = np.abs(test.load)
    least = NO_LOAD * size.max()
    if not least:
        return None
    if size.min() >= least:
        return _stacked(_levels(size, least), test.time)
    runs = np.split(np.arange(size.size), np.flatnonzero(np.diff(test.time) < 0) + 1)
    is_stepped = min(map(len, runs)) > 1 and any(np.median(size[run]) < least for run in runs[1:])
    return runs if is_stepped else None


def split_by_value(keys: Array) -> _Groups:
    """The positions of each distinct key, or None if there is only one."""
    changes = np.flatnonzero(keys[1:] != keys[:-1]) + 1
    if not changes.size:
        return None
    firsts = keys[np.append(0, changes)]
    if len(np.unique(firsts)) == len(firsts):
        blocks = np.split(np.arange(keys.size), changes)
        return [blocks[index] for index in np.argsort(firsts)]
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def _split_by_level(levels: Array, test: Record, gap: float) -> _Groups:
    """Tests at distinct levels of a condition, or None if it only drifts or steps.

    Separate tests each run through the same times. They stand one below the other, or are sorted
    into each other.
    """
    gap = gap or np.finfo(float).tiny
    time = test.time
    is_one_run = bool((time[1:] > time[:-1]).all())
    if is_one_run and np.ptp(levels) < _FAR_APART * gap:
        return None
    groups = _levels(levels, gap)
    if groups and (_stacked(groups, time) or _are_interleaved(groups, test, levels, gap)):
        return groups
    return None if is_one_run else _stacked(_levels(levels, _CLOSE_SET_POINTS * gap), time)


def _levels(levels: Array, gap: float) -> _Groups:
    """The rows of each level, if the levels are further apart than each is wide."""
    if np.ptp(levels) < gap:
        return None
    # A selection without a gap shows at once that a long record only drifts.
    if levels.size > _LONG_RECORD:
        some = np.sort(levels[:: levels.size // 2000 + 1])
        if np.diff(some).max() < gap and np.ptp(some) > np.ptp(levels) / 5:
            return None
    distinct = np.unique(levels)
    breaks = np.flatnonzero(np.diff(distinct) >= gap)
    if not breaks.size:
        return None
    lows, highs = distinct[np.append(0, breaks + 1)], distinct[np.append(breaks, -1)]
    if (highs - lows).max() > (lows[1:] - highs[:-1]).min():
        return None
    return split_by_value(np.searchsorted(lows, levels, side="right").astype(float))


def _stacked(groups: _Groups, time: Array) -> _Groups:
    """`groups`, if each is one block of rows and their times overlap."""
    if not groups or any(len(rows) < 2 or np.ptp(rows) >= len(rows) for rows in groups):
        return None
    spans = sorted((time[rows].min(), time[rows].max()) for rows in groups)
    return groups if any(later[0] < earlier[1] for earlier, later in pairwise(spans)) else None


def _are_interleaved(groups: list[Rows], test: Record, levels: Array, gap: float) -> bool:
    """A room's climate also goes back and forth, but it leaves one smooth curve of single times."""
    if min(map(len, groups)) < _FEWEST_MIXED_READINGS:
        return False
    times = [np.unique(test.time[rows]) for rows in groups]
    repeats = sum(map(len, times)) - len(np.unique(np.concatenate(times)))
    if repeats >= _SHARED_TIMES * min(map(len, times)):
        return True
    centres = sorted(float(np.median(levels[rows])) for rows in groups)
    if np.diff(centres).min() < _FAR_APART * gap:
        return False

    def travel(rows: Rows) -> float:
        in_order = rows[np.argsort(test.time[rows], kind="stable")]
        return float(np.nansum(np.abs(np.diff(test.gauges[0][in_order]))))

    return travel(np.arange(test.time.size)) > sum(map(travel, groups))


def _as_slice(rows: Rows) -> Rows | slice:
    """Rows that follow each other need no copy."""
    return slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] == len(rows) - 1 else rows

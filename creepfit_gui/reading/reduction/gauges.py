"""The mean of the gauges on one specimen, which goes on without a jump when one of them dies."""

import re
from collections.abc import Mapping
from functools import partial, reduce

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Severity
from creepfit_gui.core.statistics import even_selection, scatter, typical
from creepfit_gui.core.wording import listed, percent
from creepfit_gui.reading.columns.fields import Field, columns_option, titles
from creepfit_gui.reading.notation.cells import cell_text
from creepfit_gui.reading.notation.roles import STRAINS, Role
from creepfit_gui.reading.notices import Rows, name_rows
from creepfit_gui.reading.reduction.records import Record

_NOTABLE_SPREAD = 0.3
_WEAK = 0.4
"""A gauge that shows less than this share of the mean is in doubt."""
_FROZEN_READINGS = 3
_MOVED = 0.05
"""A gauge that stands still is dead if the others move by this share of their range meanwhile,"""
_DIGITS = 5
"""and by this many of its smallest steps."""
_IDLE = 0.1
"""A gauge with less than this share of the others' range does not work."""
_NOISES = 10
_LEAP = 0.3
"""A step of this share of the other gauges' strain is a leap,"""
_SHARED = 0.25
"""and a fault if none of them makes this share of it."""


def gauges_text(record: Record) -> str:
    """As in "mean of gauges 1–3"."""
    names = [_short_name(field) for field in record.series.gauges]
    if len(names) == 1:
        return names[0]
    numbered = [re.fullmatch(r"gau?ge[ _]?(\d+)", name, re.IGNORECASE) for name in names]
    numbers = sorted(int(match[1]) for match in numbered if match)
    if len(numbers) == len(names) and set(np.diff(numbers)) == {1}:
        return f"mean of gauges {numbers[0]}–{numbers[-1]}"
    return f"mean of {listed(names)}"


def _short_name(field: Field) -> str:
    """Its name, unless that would read as a part of the arithmetic."""
    is_raw = field.role in (*STRAINS, Role.STRESS, Role.CREEP_COEFFICIENT)
    is_plain = re.fullmatch(r"[^\W\d][^=+−/]*", field.name) and not field.heading.has_amounts
    return field.name if is_raw and is_plain else field.title


def mean_of_gauges(record: Record, unloaded: int) -> Array:
    """`unloaded` is the count of readings before loading, of which the last is each one's zero."""
    if len(record.gauges) == 1:
        return record.gauges[0]
    alive = _alive(record, unloaded)
    zeros = {field: _zero(gauge, unloaded) for field, gauge in alive.items()}
    if not any(np.isnan(gauge).any() for gauge in alive.values()):
        mean = reduce(np.add, alive.values()) / len(alive)
    else:
        changes = [gauge - zeros[field] for field, gauge in alive.items()]
        mean = _mean_of_present([_continued(change, changes) for change in changes])
        mean += np.mean(list(zeros.values()))
    if record.quantity is not Role.COMPANION:
        sizes = {f: np.nanmedian(even_selection(g[unloaded:])) - zeros[f] for f, g in alive.items()}
        starts = {f: gauge[unloaded] - zeros[f] for f, gauge in alive.items()}
        _check_agreement(record, sizes, starts)
    return mean


def _zero(gauge: Array, unloaded: int) -> float:
    before = gauge[:unloaded][~np.isnan(gauge[:unloaded])]
    return float(before[-1]) if before.size else 0.0


def _mean_of_present(gauges: list[Array]) -> Array:
    return np.nansum(gauges, axis=0) / np.sum(~np.isnan(gauges), axis=0)


def _alive(record: Record, unloaded: int) -> dict[Field, Array]:
    """Each gauge with NaN where it gave no reading. One that never did is left out."""
    gauges = record.gauges
    for is_faulty in (_is_frozen, partial(_has_broken_away, unloaded=unloaded), _never_moves):
        faults = [is_faulty(gauge, [g for g in gauges if g is not gauge]) for gauge in gauges]
        gauges = [
            np.where(fault, np.nan, gauge) if fault.any() else gauge
            for gauge, fault in zip(gauges, faults, strict=True)
        ]
    alive = {}
    for field, gauge in zip(record.series.gauges, gauges, strict=True):
        is_dead = np.isnan(gauge)
        if is_dead[unloaded:].all() or (unloaded and is_dead[:unloaded].all()):
            record.note("gauges", f"{field.title} gives no usable readings, and is left out.")
            continue
        alive[field] = gauge
        if is_dead.any():
            _note_dead(record, field, record.rows[is_dead])
    return alive or dict(zip(record.series.gauges, record.gauges, strict=True))


def _note_dead(record: Record, field: Field, rows: Rows) -> None:
    first = int(rows[0]) - record.context.table.first_row
    cell = cell_text(field.column.cell(first)) if 0 <= first < len(field.column.numbers) else ""
    shown = f" (it reads {cell[:20]})" if cell else ""
    record.note(
        "gauges",
        f"{field.title} has no usable reading in {name_rows(rows)}{shown}. There it is taken to "
        "move in step with the other gauges, so that the mean does not jump.",
    )


def _has_broken_away(gauge: Array, others: list[Array], unloaded: int) -> np.ndarray:
    """From a leap that no other gauge shares, until it leaps back."""

    def size(readings: Array) -> float:
        return typical(np.abs(np.nan_to_num(even_selection(readings) - _zero(readings, unloaded))))

    scale = max(*map(size, others), *(_range(even_selection(other)) for other in others))
    # Against gauges that do not work, every step would be a leap.
    if scale < _IDLE * abs(gauge[min(unloaded, gauge.size - 1)] - _zero(gauge, unloaded)):
        return np.zeros(gauge.size, dtype=bool)
    least = max(_LEAP * scale, _NOISES * scatter(gauge))
    steps = np.diff(gauge)
    leaps = np.flatnonzero(np.abs(steps) > least)
    theirs = np.fmax.reduce([np.abs(other[leaps + 1] - other[leaps]) for other in others])
    leaps = leaps[theirs < _SHARED * np.abs(steps[leaps])]
    if not leaps.size:
        return np.zeros(gauge.size, dtype=bool)
    offsets = np.zeros(gauge.size)
    offsets[leaps + 1] = steps[leaps]
    is_off = np.abs(np.cumsum(offsets)) > least
    # If it is off from its second reading on, it was the first that was wrong.
    return ~is_off if is_off[1:].all() and not unloaded else is_off


def _never_moves(gauge: Array, others: list[Array]) -> np.ndarray:
    """It shows only its noise, while the others creep."""
    own = even_selection(gauge)
    theirs = [np.where(np.isnan(own), np.nan, even_selection(other)) for other in others]
    travel = max(map(_net_travel, theirs))
    is_idle = _range(own) < _IDLE * travel and travel > _NOISES * max(map(scatter, theirs))
    return np.full(gauge.size, is_idle)


def _is_frozen(gauge: Array, others: list[Array]) -> np.ndarray:
    """The same reading to the end, while the others go on."""
    is_frozen = np.zeros(gauge.size, dtype=bool)
    if gauge.size < _FROZEN_READINGS or not (gauge[-_FROZEN_READINGS:] == gauge[-1]).all():
        return is_frozen
    changes = np.flatnonzero(gauge != gauge[-1])
    start = changes[-1] + 1 if changes.size else 0
    steps = np.abs(np.diff(gauge))
    digit = steps[steps > 0].min() if changes.size and (steps > 0).any() else 0.0
    for other in others:
        moved, whole = _range(other[start:]), _range(other)
        least = max(_MOVED * whole, min(_DIGITS * digit, 2 * _MOVED * whole))
        if moved > max(least, _NOISES * scatter(other)):
            is_frozen[start + 1 if changes.size else 0 :] = True
    return is_frozen


def _net_travel(numbers: Array) -> float:
    """From the first reading to the last few, which noise hardly adds to."""
    known = numbers[~np.isnan(numbers)]
    return float(abs(np.median(known[-_FROZEN_READINGS:]) - known[0])) if known.size else 0.0


def _range(numbers: Array) -> float:
    return float(np.fmax.reduce(numbers) - np.fmin.reduce(numbers))


def _continued(gauge: Array, every: list[Array]) -> Array:
    """Its gaps filled from the other gauges, in the proportion that it had to each.

    An eccentric load keeps the gauges in proportion, so their difference would not do.
    """
    missing = np.isnan(gauge)
    if not missing.any():
        return gauge
    estimates = []
    for other in every:
        both = np.flatnonzero(~missing & ~np.isnan(other))
        if other is gauge or not both.size:
            continue
        norm = other[both] @ other[both]
        ratio = gauge[both] @ other[both] / norm if norm else 1.0
        rest = np.interp(np.arange(gauge.size), both, gauge[both] - ratio * other[both])
        estimates.append(ratio * other + rest)
    return np.where(missing, _mean_of_present(estimates), gauge) if estimates else gauge


def _check_agreement(
    record: Record, gauges: Mapping[Field, float], starts: Mapping[Field, float]
) -> None:
    """`gauges` has the typical strain of each, and `starts` its first under load."""
    sizes = np.array(list(gauges.values()))
    if sizes.min() < 0 < sizes.max():
        minority = sizes * np.sign(sizes.sum() or 1) < 0
        odd = {field: "ignore" for field, is_odd in zip(gauges, minority, strict=True) if is_odd}
        raise record.question(
            "its gauges differ in sign, so their mean would be wrong. Keep them apart with "
            + option("average", "none")
            + ", or leave out the odd ones with "
            + columns_option(record.context.options, odd)
            + ".",
            "average",
        )
    weak = {f: "ignore" for f, size in gauges.items() if abs(size) < _WEAK * np.abs(sizes).mean()}
    if weak and record.context.options.average is None:
        text = f"{titles(list(weak))} shows far less strain than the other gauges. If it is faulty "
        text += "or across the load, give " + columns_option(record.context.options, weak)
        if all(abs(starts[field]) < _WEAK * abs(gauges[field]) for field in weak):
            text += "; if it is on an unloaded specimen, give "
            text += columns_option(record.context.options, dict.fromkeys(weak, "companion"))
        text += "; if the load is that far off centre, give " + option("average", "gauges") + "."
        raise record.question(text, "columns")
    text = f"the curve is the mean of {len(gauges)} gauges"
    severity = Severity.INFORMATION
    if np.ptp(sizes) > _NOTABLE_SPREAD * abs(sizes.mean()):
        severity = Severity.CAUTION
        text += f", which differ by {percent(np.ptp(sizes) / abs(sizes.mean()))}"
    record.note(
        "gauges",
        text + ". For a curve from each, give " + option("average", "none") + ".",
        severity,
    )

"""Optional steps that make fewer readings: the mean of specimens, and bins in log time."""

from dataclasses import replace

import numpy as np

from creepfit_gui.core.binning import bin_means, first_rows
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Severity
from creepfit_gui.core.wording import counted
from creepfit_gui.reading.reduction.records import Labels
from creepfit_gui.reading.reduction.steps import Reduced


def mean_of_specimens(curves: list[Reduced]) -> list[Reduced]:
    """One curve for each set of conditions, over the durations that all its specimens cover."""
    groups: list[list[Reduced]] = []
    for curve in curves:
        group = next((group for group in groups if _same_conditions(group[0], curve)), None)
        if group is None:
            groups.append([curve])
        else:
            group.append(curve)
    return [_mean(group) if len(group) > 1 else group[0] for group in groups]


def _same_conditions(one: Reduced, other: Reduced) -> bool:
    def test(curve: Reduced) -> tuple[object, ...]:
        return curve.kind, curve.age, curve.steps, curve.creep_only, curve.record.series.loading

    # Specimens of one concrete differ a little in these.
    climates = [curve.record.conditions.without("strength", "modulus") for curve in (one, other)]
    return test(one) == test(other) and not climates[0].differences(climates[1])


def _mean(group: list[Reduced]) -> Reduced:
    first = max(group, key=lambda curve: curve.duration.size)
    start = max(curve.duration[0] for curve in group)
    end = min(curve.duration[-1] for curve in group)
    shared = (first.duration >= start) & (first.duration <= end)
    if not shared.any():
        raise first.record.question(
            "the specimens were read over different durations, so they have no mean. Give "
            + option("average", "gauges")
            + ".",
            "average",
        )
    duration = first.duration[shared]
    # Creep is nearly straight in log time.
    floor = 1e-9 * end or 1.0
    values = [
        curve.value[shared]
        if np.array_equal(curve.duration, first.duration)
        else np.interp(np.log(duration + floor), np.log(curve.duration + floor), curve.value)
        for curve in group
    ]
    text = f"a curve is the mean of {len(group)} specimens"
    if not shared.all():
        text += f", from {start:g} to {end:g} d, where all of them were read"
    first.record.note("means", text + ".", Severity.INFORMATION)
    return replace(
        first,
        record=replace(first.record, labels=Labels()),
        rows=first.rows[shared],
        duration=duration,
        value=np.mean(values, axis=0),
        arithmetic=f"{first.arithmetic}, as the mean of {len(group)} specimens",
        companions=[companion for curve in group for companion in curve.companions],
    )


def binned(curve: Reduced, per_decade: int) -> Reduced:
    """Means over bins of the time since the last load step. No bin reaches across a step."""
    firsts = first_rows(curve.duration, per_decade, curve.steps)
    if firsts.size < curve.duration.size:
        readings, bins = counted(curve.duration.size, "reading"), counted(firsts.size, "bin")
        curve.record.note("bins", f"{readings} were averaged into {bins}.", Severity.INFORMATION)
    duration, value = bin_means(curve.duration, curve.value, firsts)
    return replace(curve, rows=curve.rows[firsts], duration=duration, value=value)

"""Which readings were taken before the load, on its way up, and under it."""

from dataclasses import dataclass

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.statistics import scatter
from creepfit_gui.reading.notation.roles import RELAXING, Role
from creepfit_gui.reading.reduction.loads import NO_LOAD, RAMP_DAYS, Plateau, first_beyond
from creepfit_gui.reading.reduction.records import Record

# Shares of the readings' whole travel, from the first to the furthest.
_AT_REST = 0.03
_LEAST_ELASTIC = 0.15
# Shares of the jump at loading.
_NEAR_ZERO = 0.1
_FLAT = 0.02
_NEXT_STEP = 0.25
# Shares of the rate of a ramp.
_STILL_RAMPING = 0.5
_AFTER_RAMP = 0.35
# Shares of the test's length.
_LONGEST_RAMP = 0.05
_LONGEST_RISE = 0.1
# Shares of the peak.
_FULL_LOAD = 0.99
_STRESS_ON_RAMP = 0.9
_MODULUS_ON_RAMP = 0.5
_NOISES = 10
_DENSE = 50  # readings
_LASTS = 5  # readings
_SOON = 3
"""A jump comes soon if it takes at most this many times as long as the rest before it."""


@dataclass(frozen=True)
class Onset:
    unloaded: int
    """The count of readings without any load."""
    held: int
    """The position of the first reading under the full load."""
    is_logged: bool
    """A load column shows it, not only the readings themselves."""


def logged_onset(load: Array, plateaus: list[Plateau], held: int) -> Onset | None:
    """`held` counts among the plateaus. None if the load is there from the first reading on."""
    level, start = plateaus[held].level, plateaus[held].start
    if not held or not level:
        return None
    stop = plateaus[held + 1].start if held + 1 < len(plateaus) else load.size
    # A plateau reaches a little into the ramp at each end.
    if held > 1:
        start += _rising_rows(load[start:stop] / level, _FULL_LOAD)
    if plateaus[0].level:
        return Onset(0, start, is_logged=True)
    rest = load[: plateaus[1].start] / level
    on_ramp = _rising_rows(-rest[::-1], -float(np.min(rest)) - (1 - _FULL_LOAD) / 10)
    return Onset(rest.size - (on_ramp if held > 1 else 0), start, is_logged=True)


def _rising_rows(shares: Array, goal: float) -> int:
    """How many of the first readings are below `goal`, and each below the next."""
    still = (shares[:-1] < goal) & (np.diff(shares) > 0)
    return int(np.argmin(np.append(still, False)))


def shown_onset(record: Record, days: Array) -> Onset | None:
    """What the readings themselves show. `days` are their times."""
    value = next((gauge for gauge in record.gauges if not np.isnan(gauge).any()), None)
    if value is None or value.size < 3:
        return None
    if record.quantity in RELAXING:
        lowest = _STRESS_ON_RAMP if record.quantity is Role.STRESS else _MODULUS_ON_RAMP
        return _at_peak(np.abs(value), days, lowest) if record.load is None else None
    if record.quantity is Role.STRAIN:
        return _at_kink(value, days, may_ramp=record.load is None)
    if record.quantity is Role.COMPLIANCE and abs(value[1]) < _AT_REST * abs(value[-1]):
        onset = _at_kink(value, days, may_ramp=False)
        return onset if onset and onset.unloaded > 1 else None
    return None


def _at_peak(size: Array, days: Array, lowest: float) -> Onset | None:
    """A stress only falls under a held strain, so the strain was reached at its peak.

    The first reading must be below the share `lowest` of that peak.
    """
    peak = int(size.argmax())
    if size[0] > lowest * size[peak] or peak > size.size - 3:
        return None
    unloaded = int(np.argmax(size > NO_LOAD * size[peak]))
    is_quick = days[peak] - days[unloaded] <= _LONGEST_RISE * (days[-1] - days[unloaded])
    rises = (
        size[unloaded:peak] >= np.maximum.accumulate(size[unloaded:peak]) - NO_LOAD * size[peak]
    ).all()
    # One low reading before a falling curve is as likely a slip.
    if not (is_quick and rises and (unloaded or peak > 1)):
        return None
    if unloaded and peak > unloaded:
        unloaded -= _rising_rows(-size[:unloaded][::-1], -size[:unloaded].min())
    return Onset(unloaded, peak, is_logged=False)


def _at_kink(value: Array, days: Array, *, may_ramp: bool) -> Onset | None:
    """The elastic strain comes at once or at a steady rate, and creep is far slower."""
    if value.size >= _DENSE:
        value = _without_spikes(value)
    low, high = value.min() - value[0], value.max() - value[0]
    travel = high if high > -low else low
    if not travel:
        return None
    moved = first_beyond(value, 0, value[0], _AT_REST * abs(travel))
    if moved > value.size - 3:
        return None
    longest = min(RAMP_DAYS, _LONGEST_RAMP * (days[-1] - days[moved]))
    end = max(int(np.searchsorted(days, days[moved] + 2 * longest, side="right")) + 1, moved + 2)
    share, days = (value[:end] - value[0]) / travel, days[:end]
    onset = _jump(share, moved)
    if onset is None and may_ramp:
        onset = _ramp(share, days, moved, longest)
    if onset is None or share[onset.held] < _LEAST_ELASTIC:
        return None
    is_real = _stands_out(value, onset) and _starts_unloaded(value, days, onset)
    return onset if is_real else None


def _without_spikes(value: Array) -> Array:
    """The median of each three readings, which keeps jumps and ramps as they are."""
    smooth = value.copy()
    np.maximum(smooth[1:-1], np.minimum(value[:-2], value[2:]), out=smooth[1:-1])
    np.minimum(smooth[1:-1], np.maximum(value[:-2], value[2:]), out=smooth[1:-1])
    return smooth


def _jump(share: Array, moved: int) -> Onset | None:
    step, after = share[moved] - share[moved - 1], share[moved + 1] - share[moved]
    return Onset(moved, moved, is_logged=False) if abs(after) <= _NEXT_STEP * step else None


def _ramp(share: Array, days: Array, moved: int, longest: float) -> Onset | None:
    last = int(np.searchsorted(days, days[moved] + longest, side="right")) - 1
    half = int(np.argmax(share >= min(share[last] / 2, _LEAST_ELASTIC)))
    # The reading before the ramp may have been taken long before it.
    began = max(days[moved - 1], 2 * days[moved] - days[moved + 1])
    if last <= moved or half < moved or days[half] <= began:
        return None
    rate = (share[half] - share[moved - 1]) / (days[half] - began)
    lead = share[: last + 1] - _STILL_RAMPING * rate * np.maximum(
        days[: last + 1], 2 * began - days[last]
    )
    rest = moved - 1 - int(lead[:moved][::-1].argmin())
    held = moved + int(lead[moved:].argmax())
    length = days[held] - min(began, days[rest + 1])
    if held == moved or held + 1 >= share.size:
        return None
    middle, later = np.interp([days[held] - length / 2, days[held] + length], days, share)
    is_straight = abs(middle / share[held] - 0.5) < 0.2
    has_kink = later - share[held] < _AFTER_RAMP * share[held]
    return Onset(rest + 1, held, is_logged=False) if is_straight and has_kink else None


def _stands_out(value: Array, onset: Onset) -> bool:
    """From the noise of a curve that hardly creeps: the readings stay where the load took them."""
    zero = value[onset.unloaded - 1]
    after = (value[onset.held : onset.held + _LASTS] - zero) / (value[onset.held] - zero)
    is_large = abs(value[onset.held] - zero) > _NOISES * scatter(value[onset.held :])
    return bool(is_large and (after > 1 - _NEXT_STEP).all())


def _starts_unloaded(value: Array, days: Array, onset: Onset) -> bool:
    """Creep that is first read often, and then not for weeks, also shows a jump.

    So it takes two of three signs: the rest is no strain of the load, it is flat, and it ends soon.
    """
    rest = value[: onset.unloaded]
    jump = value[onset.held] - rest[-1]
    is_no_strain = abs(rest[-1]) < _NEAR_ZERO * abs(jump) or rest[-1] * jump < 0
    if rest.size < 2:
        return bool(is_no_strain)
    is_flat = np.ptp(rest) <= _FLAT * abs(jump)
    comes_soon = days[rest.size] - days[rest.size - 1] <= _SOON * (days[rest.size - 1] - days[0])
    return sum(map(bool, (is_no_strain, is_flat, comes_soon))) >= 2

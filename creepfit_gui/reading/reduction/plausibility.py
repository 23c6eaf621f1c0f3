"""Notices on readings that can be read but look wrong."""

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.core.outliers import (
    NOTABLE_NOISES,
    find_outliers,
    first_reading_is_off,
    last_reading_leaps,
)
from creepfit_gui.core.statistics import scatter
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notices import Rows, name_rows
from creepfit_gui.reading.reduction.steps import Reduced

# Wide enough for fresh, light and very strong concrete: 1/MPa and MPa.
_CONCRETE = {"creep": (5e-6, 5e-3), "relaxation": (200.0, 150_000.0)}
_CHECKED = 5000
_NOTABLE_FALL = 0.03
_UNLOADING_DROP = 0.15
"""A fall by this share between two readings, which lasts, looks like an unloading."""


def note_implausible_readings(curve: Reduced) -> None:
    # A logger's record is judged by an even selection of its readings.
    stride = curve.value.size // _CHECKED + 1
    duration, value = curve.duration[::stride], curve.value[::stride]
    rows = curve.rows[::stride]
    drop = None if curve.steps else _lasting_drop(curve, value)
    if drop is not None and value[-1] <= value[drop + 1] and duration[drop] > 0:
        _note_unloading(curve, duration[drop], rows[drop + 1 :])
        duration, value, rows = duration[: drop + 1], value[: drop + 1], rows[: drop + 1]
    is_sound = np.ones(value.size, dtype=bool)
    is_sound[0] = not _note_first(curve)
    is_sound[-1] &= not _note_last(curve)
    outliers = find_outliers(duration, value, curve.steps)
    _note_outliers(curve, rows[outliers[is_sound[outliers]]])
    is_sound[outliers] = False
    if is_sound[0]:
        _note_low_start(curve)
    _note_magnitude(curve, value[is_sound], rows[is_sound])
    if curve.steps[1:]:
        is_sound &= duration < curve.steps[1][0]
    _note_direction(curve, value[is_sound], rows[is_sound])


def _note(curve: Reduced, kind: str, rows: Rows, text: str) -> None:
    curve.record.context.notices.add(kind, f"{curve.record.place}, {name_rows(rows)}: " + text)


def _without_elastic_part(curve: Reduced) -> str:
    is_strain = curve.record.quantity is Role.STRAIN
    remedy = option("quantity", "creep-strain" if is_strain else "specific-creep")
    return remedy + " with " + option("companion", "subtract") if curve.companions else remedy


def _note_magnitude(curve: Reduced, value: Array, rows: Rows) -> None:
    low, high = _CONCRETE[curve.kind]
    size = float(np.abs(value).max(initial=0))
    if not value.size or (low / 10 if curve.creep_only else low) <= size <= high:
        return
    if curve.kind == "creep":
        text = f"J reaches {size:.3g} 1/MPa, and concrete usually has 2e-05 to 0.0003 1/MPa."
    else:
        text = f"R reaches {size:.3g} MPa, and concrete usually has 5,000 to 50,000 MPa."
    text += " If this is concrete, check the unit."
    _note(curve, "magnitudes", rows[[np.abs(value).argmax()]], text)


def _note_first(curve: Reduced) -> bool:
    value = curve.value
    if value.size < 4 or curve.creep_only:
        return False
    if value[0] == 0 and curve.kind == "creep":
        text = (
            "the curve starts at zero. If that is a reading before loading, give "
            + option("zero", "first")
            + "; if the elastic part is left out, give "
            + _without_elastic_part(curve)
            + "."
        )
        _note(curve, "first readings", curve.rows[:1], text)
        return True
    if not first_reading_is_off(value, rises=curve.kind == "creep"):
        return False
    text = (
        f"the first reading, {value[0]:.4g}, is far off its curve, which goes on "
        f"at {value[1]:.4g}. "
        "It may have been taken before the full load; consider leaving it out."
    )
    _note(curve, "first readings", curve.rows[:1], text)
    return True


def _note_low_start(curve: Reduced) -> None:
    """A column named creep compliance is J for some labs, and creep alone for others."""
    low, high = _CONCRETE["creep"]
    first = float(curve.value[0])
    if curve.kind == "creep" and not curve.creep_only and first < low <= curve.value[-1] <= high:
        text = (
            f"J starts at {first:.3g} 1/MPa, far below that of any concrete. If the elastic part "
            "is left out, give " + _without_elastic_part(curve) + "."
        )
        _note(curve, "first readings", curve.rows[:1], text)


def _note_last(curve: Reduced) -> bool:
    if curve.value.size < 4 or curve.steps[1:] or curve.kind != "creep":
        return False
    if not last_reading_leaps(curve.duration, curve.value):
        return False
    text = (
        f"the last reading leaps from {curve.value[-2]:.4g} to {curve.value[-1]:.4g}. "
        "A gauge may have failed; consider leaving it out."
    )
    _note(curve, "last readings", curve.rows[-1:], text)
    return True


def _note_outliers(curve: Reduced, rows: Rows) -> None:
    if rows.size:
        text = (
            "the reading is far from both its neighbours. Correct it, leave it out, or fit with "
            + option("robust", value=True)
            + "."
        )
        _note(curve, "single readings", rows, text)


def _lasting_drop(curve: Reduced, value: Array) -> int | None:
    """The last position before creep falls at once, if it stays below that reading."""
    if curve.kind != "creep" or value.size < 4:
        return None
    drop = int(np.diff(value).argmin())
    is_large = value[drop] - value[drop + 1] > _UNLOADING_DROP * abs(value[drop])
    lasts = drop + 2 < value.size and (value[drop + 1 :] < value[drop]).all()
    # After a spike the readings are back above those before it.
    return drop if is_large and lasts and drop and value[drop + 1] < value[drop - 1] else None


def _note_unloading(curve: Reduced, duration: float, rows: Rows) -> None:
    steps = option("load_steps", f"0:1,{duration:.15g}:0")
    text = "the creep falls under a constant load. If the load came off, give " + steps + "."
    _note(curve, "trends", rows, text)


def _note_direction(curve: Reduced, value: Array, rows: Rows) -> None:
    if value.size < 2:
        return
    rising = value if curve.kind == "creep" else -value
    slack = max(_NOTABLE_FALL * float(np.abs(value).max()), NOTABLE_NOISES * scatter(value))
    too_low = np.maximum.accumulate(rising) - rising > slack
    if not too_low.any():
        return
    # One high reading makes all that follow look low, so the smaller group is blamed.
    too_high = rising - np.minimum.accumulate(rising[::-1])[::-1] > slack
    what = "the creep falls" if curve.kind == "creep" else "the relaxation modulus rises"
    drop = _lasting_drop(curve, value)
    if drop is not None:
        text = "the readings jump down and then creep on. A gauge may have been reset or slipped."
        _note(curve, "trends", rows[[drop + 1]], text)
    elif too_high.sum() < too_low.sum():
        text = f"{what} after this under a constant load. Check the readings."
        _note(curve, "trends", rows[too_high], text)
    else:
        text = f"{what} under a constant load. Check the readings, or give "
        text += option("load_steps") + " if the load changed."
        _note(curve, "trends", rows[too_low], text)

"""Curves that no test can have given. Something was misread, so they make a question."""

import numpy as np

from creepfit_gui.core.errors import Question
from creepfit_gui.core.messages import joined, option
from creepfit_gui.reading.columns.fields import Field, columns_option, titles
from creepfit_gui.reading.notation.roles import QUANTITIES, WITHOUT_ELASTIC_PART, Role
from creepfit_gui.reading.notation.tags import Tag
from creepfit_gui.reading.reduction.compliance import with_elastic_part
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.reduction.steps import Reduced
from creepfit_gui.reading.tables.facts import Stated

_FEWEST_READINGS = 4
_CREEP_AT_LOADING = 0.15
"""At duration 0, creep alone is below this share of its greatest value."""
_LEAST_EXPONENT = 0.2
_STEEPENS, _STEEPER = 1.2, 0.03
"""Creep alone flattens on log paper. With the elastic part it starts flat, and then steepens."""
_WITH_ELASTIC, _WITHOUT_ELASTIC = 0.2, 0.08
"""The first readings, as shares of the greatest."""
_HARDLY_CREEPS, _CONCRETE_CREEPS = 0.1, 0.25
"""In a day or more, as a share of the first reading."""
_SOFTEST_CONCRETE = 2e-4  # 1/MPa
_HARDENED = 3  # days of age
_CLEAR_FALL = 0.05


def check_durations(curves: list[Reduced]) -> None:
    """Replicates at one duration may stand beside real curves, but are no test by themselves."""
    if any(curve.duration[0] < curve.duration[-1] for curve in curves):
        return
    repeated = [curve for curve in curves if curve.duration.size > 2]
    if not repeated:
        return
    record = repeated[0].record
    time = record.time_field
    answers = [
        columns_option(record.context.options, {time: "ignore", other: "time"})
        for other in record.context.fields
        if _could_be_time(other)
    ]
    remedy = joined(" or ", answers[:3]) if answers else option("columns")
    raise record.question(
        f"all the durations are {repeated[0].duration[0]:g} d, so {time.title} cannot be the time. "
        "Name the column that is with " + remedy + ".",
        "columns",
    )


def _could_be_time(field: Field) -> bool:
    numbers = field.probe()
    is_free = field.role is Role.IGNORE and field.heading.role not in QUANTITIES
    rises = numbers.size > 1 and bool((np.diff(numbers) > 0).all())
    return is_free and rises and field.heading.dimension in ("", "time")


def check_elastic_parts(curves: list[Reduced]) -> None:
    """Beside a loaded specimen, a column without an elastic strain is none."""
    beside: dict[tuple[Field, float | None], list[Reduced]] = {}
    for curve in curves:
        if curve.kind == "creep" and not curve.creep_only and curve.value.size >= _FEWEST_READINGS:
            beside.setdefault((curve.record.time_field, curve.age), []).append(curve)
    for group in beside.values():
        whole = [c for c in group if c.value[0] > _WITH_ELASTIC * c.value.max()]
        lacking = [c for c in group if (c.value[:2] < _WITHOUT_ELASTIC * c.value.max()).all()]
        for curve in lacking if whole else ():
            fields = curve.record.series.gauges
            if not fields[0].chosen and fields != whole[0].record.series.gauges:
                raise _what_it_is(curve, group)


def _what_it_is(curve: Reduced, group: list[Reduced]) -> Question:
    record, fields = curve.record, curve.record.series.gauges
    options = record.context.options
    text = f"{titles(fields)} grows from nothing, while the others start with an elastic part. "
    if record.quantity is Role.STRAIN:
        answer = columns_option(options, dict.fromkeys(fields, "companion"))
        text += "If it is an unloaded companion, give " + answer + ". "
    every = {field: field.role.value for other in group for field in other.record.series.gauges}
    return record.question(
        text
        + "If it is computed from the others, give "
        + columns_option(options, dict.fromkeys(fields, "ignore"))
        + ". To read it as it is, give "
        + columns_option(options, every)
        + ".",
        "columns",
    )


def check_curve(curve: Reduced) -> None:
    _check_net_creep(curve)
    _check_strain_grows(curve)
    _check_has_a_zero(curve)


def _check_net_creep(curve: Reduced) -> None:
    record, field = curve.record, curve.record.series.gauges[0]
    is_confirmed = field.chosen or record.context.options.quantity == record.quantity
    if record.quantity not in WITHOUT_ELASTIC_PART or is_confirmed:
        return
    modulus = record.conditions.modulus
    creep = curve.value - (1 / modulus if modulus else 0)
    if not _starts_high(curve.duration, creep):
        return
    raise record.question(
        f"{field.title} is named as creep alone, but in row {curve.rows[0]} it starts at "
        f"{creep[0] / creep.max():.0%} of its greatest value, as an elastic strain would. If it "
        "includes the elastic part, give "
        + option("quantity", with_elastic_part(record.quantity))
        + "; if not, give "
        + option("quantity", record.quantity.value)
        + ".",
        "quantity",
    )


def _starts_high(duration: np.ndarray, creep: np.ndarray) -> bool:
    if creep.size < 2 or not creep[0] > _CREEP_AT_LOADING * creep.max() > 0:
        return False
    if duration[0] == 0:
        return True
    is_long = creep.size > _FEWEST_READINGS and duration[-1] >= 50 * duration[0]
    if not is_long or creep.min() < 2 * _CREEP_AT_LOADING * creep.max():
        return False
    decades = np.log10([duration[0], 10 * duration[0], duration[-1]])
    sizes = np.log10(np.interp(decades, np.log10(duration), creep))
    early, late = np.diff(sizes) / np.diff(decades)
    return bool(early < _LEAST_EXPONENT and late > max(_STEEPENS * early, early + _STEEPER))


def _check_strain_grows(curve: Reduced) -> None:
    """A gauge's own zero makes a strain seem to shrink under load."""
    record, options, value = curve.record, curve.record.context.options, curve.value
    is_decided = options.zero or options.sign or curve.steps or record.series.gauges[0].chosen
    if record.quantity is not Role.STRAIN or is_decided or value.size < _FEWEST_READINGS:
        return
    some = value[np.unique(np.geomspace(1, value.size, 20).astype(int)) - 1]
    if not ((np.diff(some) < 0).all() and some[-1] < (1 - _CLEAR_FALL) * some[0]):
        return
    raise _what_is_zero(curve, "falls towards zero under load, which creep does not")


def _check_has_a_zero(curve: Reduced) -> None:
    """A dial that stands at 5 mm before loading gives a soft material that hardly creeps."""
    record, value = curve.record, curve.value
    is_hardened = (curve.age or 0) >= _HARDENED
    is_raw = is_hardened or record.scale or record.series.gauges[0].mentions(Tag.GAUGE)
    was_zeroed = record.context.options.zero or curve.rows[0] != record.rows[0]
    if record.quantity is not Role.STRAIN or not is_raw or was_zeroed or curve.duration[-1] < 1:
        return
    least = _CONCRETE_CREEPS if is_hardened else _HARDLY_CREEPS
    hardly_creeps = value.size >= _FEWEST_READINGS and np.ptp(value) < least * value[0]
    if hardly_creeps and value[0] > _SOFTEST_CONCRETE:
        raise _what_is_zero(curve, "changes little against its size")


def _what_is_zero(curve: Reduced, symptom: str) -> Question:
    return curve.record.question(
        f"{curve.record.series.gauges[0].title} {symptom}. The gauges seem to have a zero of their "
        f"own. If row {curve.rows[0]} was read before loading, give "
        + option("zero", "first")
        + "; if no row was, add one with a negative time. To take the readings as they are, give "
        + option("zero", "none")
        + ".",
        "zero",
    )


def check_lone_companions(companions: list[Record]) -> None:
    """Under a stated stress, a "shrinkage" that starts with a jump is a loaded specimen."""
    for record in companions:
        field, value = record.series.gauges[0], np.abs(record.in_order().gauges[0])
        is_loaded = Stated.STRESS in record.context.table.facts and not field.chosen
        if is_loaded and value[0] > _WITH_ELASTIC * value.max():
            options = record.context.options
            raise record.question(
                f"{field.title} is named as shrinkage, but a stress is stated, and it starts as a "
                "loaded specimen does. Give "
                + columns_option(options, {field: "strain"})
                + " or "
                + columns_option(options, {field: "companion"})
                + ".",
                "columns",
            )

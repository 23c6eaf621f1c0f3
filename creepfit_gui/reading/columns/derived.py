"""Columns that a lab computed from others, so that one test does not become several curves."""

import re
from itertools import combinations, permutations

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import joined
from creepfit_gui.reading.columns.column_pairing import ON_THE_SPECIMEN
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import (
    Field,
    are_alike,
    columns_option,
    plainest,
    prefer,
    titles,
    with_role,
)
from creepfit_gui.reading.columns.unnamed import is_steady
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.tags import Tag

_ROUNDING = 0.01
"""Columns are the same if they differ by less than this share of their range."""
_FEWEST_ROWS = 5
_MOST_COMPARED = 12
_EXTREME = re.compile(r"(?<![a-z])(?:min|max)(?:imum)?(?![a-z])", re.IGNORECASE)


def without_derived(context: TableContext, values: list[Field]) -> list[Field]:
    """`values` are the columns of one quantity that share a time column."""
    if not values or any(field.chosen for field in values):
        return values
    values = _by_name(context, values)
    _ask_if_increments(context, values[0])
    comparable = len({str(field.heading.conditions) for field in values}) == 1
    if not comparable or not 1 < len(values) <= _MOST_COMPARED:
        return values
    if not are_alike(values) and not any(field.mentions(Tag.GAUGE) for field in values):
        values = prefer(values, lambda f: not f.is_constant(), "it does not change, and {} does")
    values = _without_copies(values)
    values = _without_net(values, with_role(context.fields, Role.COMPANION))
    _ask_if_parts_of_one(context, values)
    return _by_their_mean(context, values)


def _by_name(context: TableContext, values: list[Field]) -> list[Field]:
    role = values[0].role
    values = prefer(values, lambda f: not f.mentions(Tag.SET_POINT), "{} holds the whole test")
    values = prefer(values, lambda f: not f.mentions(Tag.RECOVERY), "{} holds the whole test")
    values = prefer(values, lambda f: not f.mentions(Tag.TRAVEL), ON_THE_SPECIMEN)
    values = prefer(values, lambda f: not _EXTREME.search(f.name), "it is an extreme beside {}")
    values = _without_raw_readings(values)
    values = _tagged(values, Tag.CORRECTED, "{} is corrected")
    if context.options.average != "none":
        values = _tagged(values, Tag.MEAN, "{} is the mean")
    measured = _tagged(values, Tag.MEASURED, "{} is named as the measured one")
    measured = prefer(
        measured, lambda f: not f.mentions(Tag.COMPUTED), "it is computed, and {} is not"
    )
    if computed := [field for field in values if field not in measured]:
        context.note(
            "columns",
            f"{titles(computed)} taken as computed, and not used. To read all, give "
            + columns_option(context.options, dict.fromkeys(values, role.value))
            + ".",
        )
    return measured


def _ask_if_increments(context: TableContext, field: Field) -> None:
    if field.mentions(Tag.INCREMENT) and not is_steady(field):
        raise context.question(
            f"{field.title} seems to hold the change from each reading to the next. Add a column "
            "with their sum. If it is the whole change since loading, give "
            + columns_option(context.options, {field: field.role.value})
            + ".",
            "columns",
        )


def _tagged(values: list[Field], tag: Tag, reason: str) -> list[Field]:
    """Those that mention it, if there is one for each set of conditions."""
    tagged = [field for field in values if field.mentions(tag)]
    return (
        prefer(values, tagged.__contains__, reason) if _kinds(tagged) == _kinds(values) else values
    )


def _without_raw_readings(values: list[Field]) -> list[Field]:
    """A "Ch1 raw" or a "Ch1 period" beside a "Ch1 strain [µε]" is no further gauge."""
    strains = [field for field in values if field.heading.unit and field.mentions(Tag.STRAIN)]

    def is_raw(field: Field) -> bool:
        if field in strains or any(are_alike([field, strain]) for strain in strains):
            return False
        if not field.heading.unit:
            return field.mentions(Tag.GAUGE) or field.mentions(Tag.RAW)
        channel = re.findall(r"\d+", field.name)
        gauges = [strain for strain in strains if strain.mentions(Tag.GAUGE)]
        return bool(channel) and any(re.findall(r"\d+", g.name) == channel for g in gauges)

    if not strains:
        return values
    return prefer(values, lambda f: not is_raw(f), "it is a raw reading, and {} is the strain")


def _kinds(fields: list[Field]) -> set[str]:
    return {str(field.heading.conditions) for field in fields}


def _same(one: Array, other: Array, *, up_to_constant: bool = False) -> bool:
    both = ~np.isnan(one + other)
    if both.sum() < _FEWEST_ROWS:
        return False
    difference = (one - other)[both]
    if up_to_constant:
        difference = difference - np.median(difference)
    return bool(np.abs(difference).max() < _ROUNDING * np.ptp(one[both]))


def _without_copies(values: list[Field]) -> list[Field]:
    """The same readings in another unit."""
    for one, other in permutations(values, 2):
        is_open = Role.IGNORE not in (one.role, other.role)
        if (
            is_open
            and one.heading.unit != other.heading.unit
            and _same(one.sample(), other.sample())
        ):
            finest = max(len(set(field.probe())) for field in (one, other))
            kept = plainest([f for f in (one, other) if len(set(f.probe())) == finest])
            (other if kept is one else one).drop(f"it repeats {kept.title} in another unit")
    return [field for field in values if field.role is not Role.IGNORE]


def _without_net(values: list[Field], companions: list[Field]) -> list[Field]:
    """A strain less its companion, less its elastic part, or less both."""
    for total, net in permutations(values, 2):
        if Role.IGNORE in (total.role, net.role) or are_alike([total, net]):
            continue
        whole, part = total.sample(), net.sample()
        if total.peak() <= net.peak():
            continue
        starts_at_zero = not part[~np.isnan(part)][:1].any()
        if starts_at_zero and whole[0] and _same(whole, part, up_to_constant=True):
            net.drop(f"it is {total.title} less its first reading")
        for companion in companions:
            if _same(whole - companion.sample(), part, up_to_constant=True):
                net.drop(f"it is {total.title} less {companion.title}")
    return [field for field in values if field.role is not Role.IGNORE]


def _ask_if_parts_of_one(context: TableContext, values: list[Field]) -> None:
    """A total beside its creep and its shrinkage, under names that do not say which is which."""
    for total in with_role(values, Role.STRAIN):
        for one, other in combinations([field for field in values if field is not total], 2):
            parts = one.sample() + other.sample()
            starts_low = abs(parts[0]) < abs(total.sample()[0]) / 2
            if starts_low and _same(total.sample(), parts, up_to_constant=True):
                answers = [
                    columns_option(context.options, {shrinkage: "companion", creep: "ignore"})
                    for shrinkage, creep in ((one, other), (other, one))
                ]
                raise context.question(
                    f"{one.title} and {other.title} add up to the growth of {total.title}, so they "
                    "are its shrinkage and its creep. Say which is which with "
                    + joined(" or ", answers)
                    + ".",
                    "columns",
                )


def _by_their_mean(context: TableContext, values: list[Field]) -> list[Field]:
    """A column that is the mean of all the others stands for them, whatever it is called."""
    for field in values if len(values) > 2 else ():
        others = [other for other in values if other is not field]
        if not are_alike(others) or are_alike(values):
            continue
        if _same(field.sample(), np.mean([other.sample() for other in others], axis=0)):
            if context.options.average == "none":
                return prefer(values, others.__contains__, "it is the mean of the others")
            return prefer(values, [field].__contains__, "{} is the mean")
    return values

"""Which load and which conditions go with a column of readings, where several could."""

from collections.abc import Sequence

import numpy as np

from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.errors import Question
from creepfit_gui.core.messages import joined
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import (
    Field,
    are_alike,
    columns_option,
    plainest,
    prefer,
    titles,
    words_of,
)
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.tags import Tag

ON_THE_SPECIMEN = "it is the travel of the machine, and {} is on the specimen"
_SAME_LOAD = 0.03
"""Two load columns say the same if they differ by less than this share of the peak."""
_IDLE = 0.01
"""A load below this share of another column's is that of an idle channel."""
_WIDEST_DRIFT = 5
"""Times what a laboratory can hold."""
STATED_LOAD = 0.1
"""A logged load agrees with a stated one within this share."""


def matched_by_label(names: Sequence[str], partners: Sequence[str]) -> list[int] | None:
    """For each name, the one partner that shares its label, as "Load B" does with "Strain B"."""
    own, theirs = _distinguishing_words(names), _distinguishing_words(partners)
    matches = []
    for words in own:
        shared = [len(words & other) for other in theirs]
        if not max(shared) or shared.count(max(shared)) > 1:
            return None
        matches.append(shared.index(max(shared)))
    return matches


def _distinguishing_words(names: Sequence[str]) -> list[set[str]]:
    words = [words_of(name) for name in names]
    return [own - set.intersection(*words) for own in words]


def matched_by_place(places: Sequence[int], partners: Sequence[int]) -> list[int] | None:
    """For columns that alternate with their partners."""
    if len(places) != len(partners) or len(places) < 2:
        return None
    first, second = sorted([places, partners], key=min)
    order = [place for pair in zip(first, second, strict=True) for place in pair]
    return list(range(len(places))) if order == sorted(order) else None


def partners_for(
    context: TableContext, readings: list[Field], rivals: list[Field], stated: float | None = None
) -> list[Field | None]:
    """One of `rivals` for each of `readings`: its own if it has one, or else the best for all."""
    if len(rivals) > 1 and len(readings) > 1:
        matches = matched_by_label([f.name for f in readings], [f.name for f in rivals])
        if matches is None and are_alike(rivals):
            matches = matched_by_place([f.index for f in readings], [f.index for f in rivals])
        if matches is not None:
            return [rivals[match] for match in matches]
    return [_best_for_all(context, rivals, stated) if rivals else None] * len(readings)


def _best_for_all(context: TableContext, rivals: list[Field], stated: float | None) -> Field | None:
    rivals = prefer(rivals, lambda f: f.chosen, "{} was given this role")
    rivals = prefer(rivals, lambda f: f.named, "{} is named for this role")
    rivals = prefer(rivals, lambda f: not f.mentions(Tag.SET_POINT), "it is a set point for {}")
    rivals = prefer(rivals, lambda f: not f.mentions(Tag.TRAVEL), ON_THE_SPECIMEN)
    rivals = prefer(rivals, lambda f: f.mentions(Tag.DEVIATOR), "{} is the stress that creeps")
    rivals = prefer(rivals, lambda f: not f.mentions(Tag.PRESSURE), "{} is named as the stress")
    rivals = prefer(rivals, lambda f: f.mentions(Tag.MEAN), "{} is the mean")
    if rivals[0].role is not Role.CONDITION:
        least = _IDLE * max(field.peak() for field in rivals)
        rivals = prefer(rivals, lambda f: f.peak() > least, "it stays near zero, and {} does not")
    elif rivals[0].condition == "temperature":
        rivals = prefer(rivals, lambda f: not f.mentions(Tag.ROOM), "{} is nearer the specimen")
    elif rivals[0].condition == "humidity":
        rivals = prefer(rivals, lambda f: f.mentions(Tag.ROOM), "{} is that of the air")
    if stated is not None:
        rivals = prefer(rivals, lambda f: reaches(f, stated), "{} agrees with the stated load")
    best = plainest(rivals)
    if all(_agree(best, other) for other in rivals):
        return prefer(rivals, [best].__contains__, "it agrees with {}, which is used")[0]
    if best.role is Role.CONDITION and all(_is_one_level(field) for field in rivals):
        _use_none(context, rivals)
        return None
    raise _which_one(context, rivals)


def reaches(field: Field, level: float, within: float = STATED_LOAD) -> bool:
    return bool((np.abs(np.abs(field.sample()) / abs(level) - 1) <= within).any())


def _agree(one: Field, other: Field) -> bool:
    if one is other:
        return True
    gaps = np.abs(np.abs(one.sample()) - np.abs(other.sample()))
    gaps = gaps[~np.isnan(gaps)]
    if not gaps.size:
        return False
    if one.role is Role.CONDITION:
        return bool(np.median(gaps) <= CONDITIONS[one.condition].same_within)
    return bool(np.percentile(gaps, 75) <= _SAME_LOAD * one.peak())


def _is_one_level(field: Field) -> bool:
    """Whether it only drifts, so that no tests are merged by doing without it."""
    numbers = field.sample()
    drift = np.fmax.reduce(numbers) - np.fmin.reduce(numbers)
    return not drift > _WIDEST_DRIFT * CONDITIONS[field.condition].same_within


def _use_none(context: TableContext, rivals: list[Field]) -> None:
    context.note(
        "conditions",
        f"{titles(rivals)} differ, so none is used. Choose one with "
        + _answers(context, rivals)
        + ".",
    )
    for field in rivals:
        field.drop(f"another column gives a different {field.role_name}")


def _which_one(context: TableContext, rivals: list[Field]) -> Question:
    return context.question(
        f"{titles(rivals)} could each be the {rivals[0].role_name.replace('-', ' ')}, and they "
        "differ. Choose one with " + _answers(context, rivals) + ".",
        "columns",
    )


def _answers(context: TableContext, rivals: list[Field]) -> str:
    def only(kept: Field) -> str:
        return columns_option(context.options, {f: "ignore" for f in rivals if f is not kept})

    return joined(" or ", map(only, rivals[:4]))

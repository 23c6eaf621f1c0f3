"""The age, the load and the conditions of a test: from its columns, an option or a stated fact.

A column or a heading wins over an option, and an option over a line above the table.
"""

import math
from collections.abc import Mapping

from creepfit_gui.core.conditions import CONDITIONS, Conditions, ConditionValue
from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.messages import option
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.specimen import Specimen
from creepfit_gui.reading.notation.dimensions import parse_unit
from creepfit_gui.reading.tables.facts import Fact, Rank, Stated

_SAME = 0.01
_HOTTEST_CELSIUS = 200
_UNITS = {Stated.AGE: "d", Stated.STRESS: "MPa", Stated.FORCE: "N"}
_NEARLY_DRY = 0.01


def only_fact(context: TableContext, name: str) -> Fact | None:
    """Raises a Question if two lines state it differently."""
    facts = context.table.facts.get(name, [])
    if len(facts) > 1:
        text = f"{context.place} states both '{facts[0].text}' and '{facts[1].text}'. "
        text += "Say which holds with " + option(name) + "."
        if name in (Stated.STRESS, Stated.AGE):
            text += " If each holds for a column of its own, write it in that column's heading."
        raise Question(text, name)
    return facts[0] if facts else None


def given_number(context: TableContext, name: str, own: float | None = None) -> float | None:
    """`own` is what the test's column or heading gives."""
    given: float | None = context.options.to_json().get(name)
    if own is not None:
        if given is not None and not math.isclose(abs(given), abs(own), rel_tol=_SAME):
            context.notices.add(
                "options",
                f"{context.place} gives the {name.replace('_', ' ')} as {_shown(name, own)}, so "
                + option(name, given)
                + " is not used there.",
            )
        return own
    if given is not None:
        facts = context.table.facts.get(name, [])
        stated = [fact.amount for fact in facts if fact.amount is not None]
        if stated and not any(math.isclose(given, n, rel_tol=_SAME) for n in stated):
            context.note("options", option(name, given) + f" overrules '{facts[0].text}'.")
        return given
    fact = only_fact(context, name)
    return _fact_number(context, name, fact) if fact else None


def _shown(name: str, number: float) -> str:
    if name in CONDITIONS:
        return CONDITIONS[name].shown(number)
    return f"{number:g} {_UNITS.get(Stated(name), '')}".strip()


def _fact_number(context: TableContext, name: str, fact: Fact) -> float | None:
    """An age, a temperature or a humidity may be bare. The guess is reported."""
    if fact.unit:
        return fact.amount
    dimension = CONDITIONS[name].dimension if name in CONDITIONS else ""
    if name in CONDITIONS and not dimension:
        return fact.number
    if name == Stated.AGE or dimension == "time":
        guess = "d"
    elif dimension == "temperature" and fact.number < _HOTTEST_CELSIUS:
        guess = "°C"
    elif dimension == "ratio":
        guess = "%" if fact.number > CONDITIONS[name].highest else "-"
    else:
        return None
    context.note("units", f"'{fact.text}' has no unit and was read as [{guess}].")
    unit = parse_unit(guess)
    return unit.to_base(fact.number) if unit else None


def given_conditions(
    context: TableContext, own: Mapping[str, ConditionValue], needed: tuple[str, ...] = ()
) -> Conditions:
    """An empty word in `own` keeps a stated word from applying.

    Lines that contradict each other are a question only for a condition that is `needed`.
    """
    found: dict[str, ConditionValue | None] = {}
    for name, condition in CONDITIONS.items():
        value = own.get(name)
        facts = context.table.facts.get(name, [])
        is_open = value is None and context.options.get(name) is None
        if is_open and len(facts) > 1 and name not in needed:
            both = f"states both '{facts[0].text}' and '{facts[1].text}'; neither is used."
            context.notices.add("conditions", f"{context.place} {both}")
        elif condition.choices and value is None:
            found[name] = context.options.get(name) or _stated_word(context, name)
        elif condition.choices:
            found[name] = value or None
        elif not isinstance(value, str):
            found[name] = _possible(context, name, given_number(context, name, value))
    if "size" not in own and context.options.get("size") is None:
        specimen = Specimen(context)
        given, stated = (
            _possible(context, "size", s) for s in (specimen.given_size(), specimen.stated_size())
        )
        found["size"] = given or found.get("size") or stated
    conditions = Conditions(**found)
    if 0 < conditions.number("humidity", 0) <= _NEARLY_DRY:
        shown = CONDITIONS["humidity"].shown(conditions["humidity"])
        context.note("conditions", f"the humidity is only {shown}. Check its unit.")
    return conditions


def _stated_word(context: TableContext, name: str) -> str | None:
    facts = context.table.facts.get(name, [])
    if not facts or (name == "exposure" and context.options.get("humidity") is not None):
        return None
    if facts[0].rank is Rank.FILE_NAME:
        context.note(
            "conditions",
            f"the specimen is taken to be {facts[0].value}, from the file's name. Otherwise give "
            + option("humidity")
            + ".",
        )
    return facts[0].value


def _possible(context: TableContext, name: str, number: float | None) -> float | None:
    try:
        if number is not None:
            CONDITIONS[name].checked(number)
    except InputError:
        context.note(
            "conditions",
            f"a {name.replace('_', ' ')} of {_shown(name, number or 0.0)} is not possible, and is "
            "not used. Check its unit, or give " + option(name) + ".",
        )
        return None
    return number

"""Tables that hold no creep or relaxation test, and the question for those that do not say."""

import numpy as np

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.messages import joined, option
from creepfit_gui.core.wording import listed
from creepfit_gui.reading.columns.context import OtherTest, TableContext, Unrecognised
from creepfit_gui.reading.columns.fields import Field, columns_option, with_role
from creepfit_gui.reading.notation.roles import QUANTITIES, TIMES, UNITS, Role
from creepfit_gui.reading.notation.tags import Tag

_FUNCTIONS = (Role.COMPLIANCE, Role.RELAXATION_MODULUS, Role.CREEP_MODULUS, Role.SPECIFIC_CREEP)
_RAW = {
    "length": Role.STRAIN,
    "signal": Role.STRAIN,
    "frequency": Role.STRAIN,
    "force": Role.STRESS,
}
_LISTED_HEADINGS = 12
_SWEEP = 5
"""A sweep covers at least this factor."""
_EXAMPLES = {"compliance": "1e-6/MPa", "stress": "MPa", "ratio": "µm/m", "time": "d"}


def other_test(context: TableContext, kind: str, evidence: str) -> OtherTest:
    return OtherTest(
        f"{context.place} holds {kind} ({evidence}), not a creep or relaxation test. creepfit "
        "needs readings against time, under a stress or a strain that is held.",
        kind,
    )


def refuse_other_tests(context: TableContext) -> None:
    """Judged by the headings. A role that the user gave to a value overrules them."""
    fields = context.fields
    if any(field.chosen for field in with_role(fields, *QUANTITIES)):
        return
    has_time = bool(with_role(fields, *TIMES)) or any(f.heading.dimension == "time" for f in fields)
    if has_time and with_role(fields, *_FUNCTIONS):
        return
    filled = [field for field in fields if field.probe().any()]
    frequencies = [field for field in filled if _is_frequency(field)]
    oscillating = [field for field in filled if field.mentions(Tag.OSCILLATION)]
    swept = [field for field in frequencies if _is_swept(field, has_time=has_time)]
    if swept:
        raise other_test(context, "a frequency sweep", swept[0].title)
    if oscillating:
        kind = "an oscillation test, such as a frequency or temperature sweep"
        raise other_test(context, kind, oscillating[0].title)
    if not has_time:
        _refuse_timeless(context, filled)


def _is_swept(frequency: Field, *, has_time: bool) -> bool:
    """Beside a time, a frequency that only wanders is a gauge's or the mains'."""
    numbers = frequency.probe()
    if not has_time:
        return not frequency.is_constant()
    rises = np.mean(np.diff(numbers) > 0) if numbers.size > 2 else 0.5
    return bool(abs(rises - 0.5) > 0.3 and numbers.max() > _SWEEP * numbers.min() > 0)


def _is_frequency(field: Field) -> bool:
    if field.heading.dimension == "frequency":
        return field.role is not Role.SIGNAL and field.heading.meaning.remark != "a rate"
    return not field.heading.unit and field.mentions(Tag.FREQUENCY)


def _refuse_timeless(context: TableContext, filled: list[Field]) -> None:
    if any(not field.heading.unit for field in with_role(filled, Role.UNKNOWN)):
        return
    if viscosities := [field for field in filled if field.mentions(Tag.VISCOSITY)]:
        raise other_test(context, "a flow curve", f"{viscosities[0].title}, and no time")
    loads = [f for f in with_role(filled, Role.STRESS, Role.FORCE) if not f.is_constant()]
    if loads and with_role(filled, Role.STRAIN, Role.DISPLACEMENT):
        raise other_test(context, "a stress–strain curve", "it has no column of times")


def check_width(context: TableContext) -> None:
    """Decimal commas in a comma-separated file, or a gap in the header, shift the columns."""
    table = context.table
    if not table.headings or context.options.columns or table.separator == "":
        return
    for field in context.fields[len(table.headings) :]:
        rows = np.flatnonzero(~np.isnan(field.column.numbers))
        rows = rows[table.columns[0].readable()[rows] | table.columns[1].readable()[rows]]
        if rows.size:
            raise Question(
                f"{table.place}, row {table.first_row + rows[0]}: there are more cells than the "
                f"{len(table.headings)} in the header, so the columns may be shifted. Look for a "
                "comma inside a number, or give the role of each column with "
                + option("columns")
                + ".",
                "columns",
            )


def what_is_missing(context: TableContext) -> InputError:
    """For a table in which no time, or no measured value, was found."""
    fields = context.fields
    times = with_role(fields, *TIMES)
    is_known = any(field.named for field in with_role(fields, *TIMES, *QUANTITIES))
    ask = Question if is_known and times else Unrecognised
    found = _wrong_unit(context, ask) or _no_quantity(context, ask) or _no_numbers(context, ask)
    if found:
        return found
    others = [field for field in fields if field.role not in (*TIMES, Role.IGNORE)]
    if times and others and all(field.role is Role.CONDITION for field in others):
        evidence = listed([field.title for field in others])
        return other_test(context, "only a record of conditions", evidence)
    return which_columns(context, "measured values" if times else "time and the measured values")


def which_columns(context: TableContext, lacking: str) -> Question:
    names = ", ".join(f.heading.text for f in context.fields[:_LISTED_HEADINGS] if f.heading.text)
    return Unrecognised(
        f"{context.place}: it is not clear which of its {len(context.table.columns)} columns "
        f"{f'({names}) ' if names else ''}hold the {lacking}. Add them, or give the role and unit "
        "of each column with " + option("columns") + ", in entries such as duration [d], "
        "compliance [1e-6/MPa] and ignore.",
        "columns",
    )


def _wrong_unit(context: TableContext, ask: type[Question]) -> Question | None:
    lacking = QUANTITIES if with_role(context.fields, *TIMES) else TIMES
    for field in with_role(context.fields, Role.UNKNOWN):
        role = field.heading.role_by_name
        if role in lacking and field.heading.unit and role.dimension:
            return ask(
                f"{context.place}: {field.title} is named as a {role.label}, but "
                f"{field.heading.unit_text} is no unit of that. Correct the header, or "
                "give its role "
                "and unit with " + option("columns") + f", such as {role} "
                f"[{_EXAMPLES[role.dimension]}].",
                "columns",
            )
    return None


def _no_quantity(context: TableContext, ask: type[Question]) -> Question | None:
    options, times = context.options, with_role(context.fields, *TIMES)
    unknown = [f for f in with_role(context.fields, Role.UNKNOWN) if _quantities_for(f)]
    if options.quantity or not times or not unknown:
        return None
    if len(unknown) > 1 and not all(field.heading.text for field in unknown):
        return None
    field = min(unknown, key=_unlikeliness)
    if field.mentions(Tag.DEFLECTION):
        return ask(
            f"{context.place}: {field.title} cannot be made a strain without the shape of the "
            "beam. Add a column of strain or of creep modulus. If it is a change of length along "
            "the load, give " + columns_option(options, {field: "displacement"}) + ".",
            "columns",
        )
    if field.heading.unit:
        needs = [joined(" or ", (option("quantity", role) for role in _quantities_for(field)))]
    else:
        needs = [option("quantity") + f" ({', '.join(QUANTITIES)})"]
    if not (options.time_unit or any(t.heading.unit or t.role is Role.DATE for t in times)):
        needs.append(option("time_unit") + " (such as d)")
    if not (field.heading.unit or options.value_unit):
        needs.append(option("value_unit") + f" (such as {UNITS['compliance'][0]})")
    return ask(
        f"{context.place} does not say what {field.title} holds. Give "
        + joined(" and ", needs)
        + ".",
        "quantity",
    )


def _unlikeliness(field: Field) -> tuple[bool, bool, bool]:
    return field.is_constant(), field.heading.dimension in _RAW, not field.heading.unit


def _quantities_for(field: Field) -> list[str]:
    dimension = field.heading.dimension
    if dimension in _RAW:
        return [_RAW[dimension].value]
    return [role.value for role in QUANTITIES if dimension in ("", role.dimension)]


def _no_numbers(context: TableContext, ask: type[Question]) -> Question | None:
    for field in with_role(context.fields, Role.IGNORE):
        is_needed = field.heading.role in (*QUANTITIES, *TIMES) and not field.chosen
        if is_needed and not field.probe().any():
            return ask(
                f"{context.place}: {field.title} holds no numbers. Fill it in, or name "
                "another column with " + option("columns") + ".",
                "columns",
            )
    return None


def which_values(context: TableContext, guessed: list[Field]) -> Question:
    """For unnamed columns that cannot all be the one quantity."""
    answers = [columns_option(context.options, {field: field.role}) for field in guessed[:4]]
    return context.question(
        f"{listed([field.title for field in guessed[:4]])} could each hold the "
        f"{guessed[0].role.label}, and they differ too much to be specimens of one test. Choose "
        "with " + joined(" or ", answers) + ".",
        "columns",
    )

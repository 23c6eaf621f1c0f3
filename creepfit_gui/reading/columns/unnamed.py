"""Roles for columns of readings that are headed only by an age, a label, a unit or nothing."""

import re
from dataclasses import replace

import numpy as np

from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import Field, are_alike, stem_of, with_condition, with_role
from creepfit_gui.reading.notation.cells import CellKind, cell_kind, parse_number
from creepfit_gui.reading.notation.dimensions import Unit, parse_unit
from creepfit_gui.reading.notation.headings import Heading, parse_heading
from creepfit_gui.reading.notation.names import plain_name
from creepfit_gui.reading.notation.roles import QUANTITIES, STRAINS, TIMES, Role
from creepfit_gui.reading.notation.rows import texts_of
from creepfit_gui.reading.notation.tags import Tag
from creepfit_gui.reading.tables.facts import Stated
from creepfit_gui.reading.tables.table import SheetTable

MEASURED = tuple(role for role in QUANTITIES if role is not Role.STRESS)
"""A stress is more often the load than what is measured."""
_TITLE_ROWS = 8
_PER_CENT = 0.01
_STEADY = 0.75
"""Readings of a test go one way in at least this share of their steps in log time."""
_FEWEST_TO_JUDGE = 6


def find_values(context: TableContext) -> None:
    fields = context.fields
    _find_relaxing_moduli(fields)
    unknown = with_role(fields, Role.UNKNOWN)
    _read_bare_ages(unknown, "")
    _read_bare_ages(with_role(fields, Role.COMPLIANCE), "j")
    title = _stated_above(context.table)
    if named := _named_values(context):
        _follow_named(unknown, named)
    else:
        _take_as_values(context, _likely_readings(context, unknown), title)
    for field in with_role(fields, *QUANTITIES):
        suits = title.dimension == field.dimension and title.role in (Role.UNKNOWN, field.role)
        if suits and not field.heading.unit_text:
            field.heading = field.heading.with_unit(title.unit_text)
            field.reason += "; its unit stands above the table"


def _find_relaxing_moduli(fields: list[Field]) -> None:
    """A modulus that changes from row to row, with nothing else measured, is relaxing."""
    if with_role(fields, *MEASURED):
        return
    for field in with_condition(fields, "modulus"):
        if not (field.chosen or field.is_stepwise() or _grows_with_time(field, fields)):
            field.guess(Role.RELAXATION_MODULUS, "it is a modulus that changes with the time")


def _grows_with_time(field: Field, fields: list[Field]) -> bool:
    """As the modulus of hardening concrete does."""
    for time in with_role(fields, *TIMES)[:1]:
        together = np.diff(field.sample()) * np.diff(time.sample())
        return bool(np.count_nonzero(together > 0) > _STEADY * np.isfinite(together).sum())
    return False


def _named_values(context: TableContext) -> list[Field]:
    if named := with_role(context.fields, *MEASURED):
        return named
    stresses = with_role(context.fields, Role.STRESS)
    is_measured = any(not stress.is_stepwise() for stress in stresses)
    return stresses if is_measured and context.options.quantity in (None, Role.STRESS) else []


def _follow_named(unknown: list[Field], named: list[Field]) -> None:
    """After "J 28 d", a column headed only "90 d" is a compliance too."""
    for field in unknown:
        before = [other for other in named if other.index < field.index]
        like = before[-1] if before else named[0]
        is_placed = bool(before) or field.heading.unit is not None
        if not (is_placed and like.heading.conditions and field.heading.conditions):
            continue
        if field.heading.dimension in ("", like.dimension):
            field.heading = field.heading.with_unit(
                field.heading.unit_text or like.heading.unit_text
            )
            field.become(like.role, f"it follows {like.title}, under other conditions")


def _likely_readings(context: TableContext, unknown: list[Field]) -> list[Field]:
    """Leaves out the columns that stand still or jump about, beside one that creeps or relaxes."""
    unknown = [field for field in unknown if not field.is_constant()] or unknown
    if are_alike(unknown) or not any(is_steady(field) for field in unknown):
        return unknown
    steady = [field for field in unknown if is_steady(field)]
    for field in unknown:
        is_sibling = field.heading.conditions or any(are_alike([field, other]) for other in steady)
        if field not in steady and not is_sibling and field.probe().size >= _FEWEST_TO_JUDGE:
            field.reason = "its name is not known, and it does not move like the readings of a test"
            unknown = [other for other in unknown if other is not field]
    return unknown


def is_steady(field: Field) -> bool:
    """Whether it goes one way, as the readings of a test do."""
    numbers = field.column.numbers[~np.isnan(field.column.numbers)]
    if numbers.size < 2:
        return False
    steps = np.diff(numbers[np.unique(np.geomspace(1, numbers.size, 30).astype(int)) - 1])
    return bool(max(np.mean(steps > 0), np.mean(steps < 0)) >= _STEADY)


def _take_as_values(context: TableContext, unknown: list[Field], title: Heading) -> None:
    options = context.options
    given = Role.COMPANION if options.quantity == "shrinkage" else Role(options.quantity or "")
    taken = {}
    for field in unknown:
        unit = field.heading.unit or title.unit or parse_unit(options.value_unit or "")
        role = given or title.role or _role_by_unit(context, field, unit)
        if role and _suits(field, role):
            taken[field] = role
    # Beside a column with the right unit, one without any is something else.
    has_units = any(field.heading.unit for field in taken)
    for field, role in taken.items():
        stems = {stem_of(other.heading.name) for other in taken if other.heading.unit} - {""}
        is_sibling = stem_of(field.heading.name) in stems
        if has_units and not (field.heading.unit or is_sibling or field.heading.conditions):
            field.reason = "its name is not known, and unlike the readings it has no unit"
            continue
        field.heading = field.heading.with_unit(field.heading.unit_text or title.unit_text)
        if given:
            field.become(role, "it can hold the quantity that was given")
        else:
            field.become(role, "the title says so" if title.role else "by its unit")
        field.named = bool(title.role or field.heading.has_amounts)


def _suits(field: Field, role: Role) -> bool:
    dimension = field.heading.dimension
    if role in (*STRAINS, Role.SIGNAL) and dimension in ("length", "signal", "frequency"):
        return True
    return dimension in ("", role.dimension) or (role is Role.STRESS and dimension == "force")


def _role_by_unit(context: TableContext, field: Field, unit: Unit | None) -> Role:
    dimension = unit.dimension if unit else ""
    if dimension == "compliance":
        return Role.COMPLIANCE
    if dimension == "length" and context.is_given(Stated.GAUGE_LENGTH):
        return Role.UNKNOWN if with_role(context.fields, Role.DISPLACEMENT) else Role.DISPLACEMENT
    if dimension in ("signal", "frequency") and context.is_given(Stated.GAUGE_FACTOR):
        return Role.UNKNOWN if with_role(context.fields, Role.SIGNAL) else Role.SIGNAL
    if dimension == "force" and is_in_newtons(field):
        holds_strain = context.is_given(Stated.STRAIN) or context.is_given(Stated.DISPLACEMENT)
        is_needed = holds_strain and not with_role(context.fields, Role.FORCE, Role.STRESS)
        return Role.FORCE if is_needed else Role.UNKNOWN
    if unit is None or dimension != "ratio" or not _is_of_strain(context, field, unit):
        return Role.UNKNOWN
    is_creep = field.mentions(Tag.CREEP) and not field.mentions(Tag.WHOLE)
    return Role.CREEP_STRAIN if is_creep else Role.STRAIN


def is_in_newtons(field: Field) -> bool:
    """A column in kg is more often a weight."""
    return field.heading.dimension == "force" and "kg" not in field.heading.unit_text.lower()


def _is_of_strain(context: TableContext, field: Field, unit: Unit) -> bool:
    """Per cent may be anything, unless a stress is given. A plain ratio must be spelled out."""
    if unit.factor == 1:
        return bool(re.search("[a-zε]", field.heading.unit_text.lower()))
    return unit.factor < _PER_CENT or bool(context.options.stress)


def _read_bare_ages(fields: list[Field], symbol: str) -> None:
    """Columns headed 7, 28, 90 or J7, J28 are ages; those headed 1, 2, 3 are only numbered."""
    read = {
        f: parse_number(plain_name(f.heading.name).removeprefix(symbol).strip()) for f in fields
    }
    ages = {field: number for field, number in read.items() if number > 0}
    if len(ages) > 1 and set(np.diff(sorted(ages.values()))) != {1}:
        for field, age in ages.items():
            conditions = {"age": age, **field.heading.conditions}
            field.heading = replace(field.heading, conditions=conditions, age_lacks_unit=True)


def _stated_above(table: SheetTable) -> Heading:
    """The quantity and unit that a title such as "Compliance J [1e-6/MPa]" gives."""
    for row in reversed(table.notes[-_TITLE_ROWS:]):
        if any(cell_kind(cell) is CellKind.NUMBER for cell in row):
            continue
        for text in texts_of(row):
            # "Strain: 1 %" states an amount, and "Strain: 1e-6" a unit.
            if re.search(r"[:=]\s*-?[\d.,]+\s*(?![\d.,e^⁻-])", text):
                continue
            heading = parse_heading(text.rstrip("."))
            is_value = heading.role in (*MEASURED, Role.COMPANION)
            if is_value and heading.dimension == heading.role.dimension:
                return heading
    units = table.facts.get(Stated.VALUE_UNIT, [])
    return Heading(unit_text=units[0].value) if len(units) == 1 else Heading()

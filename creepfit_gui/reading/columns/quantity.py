"""Which of the quantities in a table is the measured one."""

import numpy as np

from creepfit_gui.core.messages import option
from creepfit_gui.reading.columns.column_pairing import ON_THE_SPECIMEN
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import (
    Field,
    columns_option,
    plainest,
    prefer,
    titles,
    with_condition,
    with_role,
)
from creepfit_gui.reading.columns.specimen import Specimen
from creepfit_gui.reading.columns.unnamed import MEASURED, is_steady
from creepfit_gui.reading.notation.roles import QUANTITIES, Role
from creepfit_gui.reading.notation.tags import Tag
from creepfit_gui.reading.tables.facts import Stated

# Labs mix these names up, so the option `quantity` may swap them.
_ALIKE = (
    {Role.COMPLIANCE, Role.SPECIFIC_CREEP},
    {Role.STRAIN, Role.CREEP_STRAIN},
    {Role.RELAXATION_MODULUS, Role.CREEP_MODULUS},
)
_UNLOADED = 0.05
"""A load below this share of its peak is none."""
_PROPORTIONAL = 0.05
_LEVEL = 0.01
_HELD = 3
"""A held strain varies less than the stress by at least this factor."""
_MOSTLY = 0.7


def promote_raw_signals(context: TableContext) -> None:
    """A length change, a gauge's signal or a force stands in for what the table lacks."""
    fields = context.fields
    wants_strain = context.options.quantity == Role.STRAIN and not with_role(fields, Role.STRAIN)
    chosen = [field for field in with_role(fields, Role.DISPLACEMENT, Role.SIGNAL) if field.chosen]
    loads = with_role(fields, Role.STRESS, Role.FORCE)
    has_relaxing_load = context.is_given(Stated.STRAIN) and not all(f.is_stepwise() for f in loads)
    if chosen or wants_strain or not (with_role(fields, *MEASURED) or has_relaxing_load):
        raw = chosen or with_role(fields, Role.DISPLACEMENT) or with_role(fields, Role.SIGNAL)
        beside_gauges = any(field.mentions(Tag.GAUGE) for field in raw)
        travel = Tag.TRAVEL_BESIDE_GAUGES if beside_gauges else Tag.TRAVEL
        for field in prefer(raw, lambda f: f.chosen or not f.mentions(travel), ON_THE_SPECIMEN):
            field.role = Role.STRAIN
        if not chosen and len(raw) == 1:
            _ask_if_other_lengths(context, raw[0])
    forces = [field for field in with_role(fields, Role.FORCE) if not field.is_constant()]
    if forces and not with_role(fields, Role.STRESS) and _force_is_measured(context, forces):
        for field in prefer(forces, lambda f: not f.mentions(Tag.SET_POINT), "it is a set point"):
            field.role = Role.STRESS


def _ask_if_other_lengths(context: TableContext, named: Field) -> None:
    """A plain "displacement" may be the machine's, beside gauges under names of their own."""
    others = [f for f in with_role(context.fields, Role.UNKNOWN) if f.heading.dimension == "length"]
    others = [field for field in others if is_steady(field)]
    if others and named.role is Role.STRAIN and not named.mentions(Tag.GAUGE):
        gauges = {field: f"gauge {number}" for number, field in enumerate(others, 1)}
        raise context.question(
            f"{named.title} and {titles(others)} could each be the specimen's change of length. "
            "Choose with "
            + columns_option(context.options, gauges)
            + " or, if it is not the machine's travel, "
            + columns_option(context.options, {named: "displacement"})
            + ".",
            "columns",
        )


def _force_is_measured(context: TableContext, forces: list[Field]) -> bool:
    measured = with_role(context.fields, *MEASURED)
    if context.options.quantity == Role.STRESS:
        return True
    if not measured:
        holds_strain = context.is_given(Stated.STRAIN) or context.is_given(Stated.DISPLACEMENT)
        return holds_strain or not with_role(context.fields, Role.UNKNOWN, Role.COMPANION)
    only_strain = all(field.role is Role.STRAIN for field in measured)
    return only_strain and _relaxes(context, _main(forces), _main(measured))


def find_shrinkage(context: TableContext) -> None:
    """A strain against the time of drying, with no load anywhere, is shrinkage."""
    fields, options = context.fields, context.options
    strains = [f for f in with_role(fields, Role.STRAIN) if not f.chosen]
    if options.quantity == "shrinkage":
        for field in [] if with_role(fields, Role.COMPANION) else strains:
            field.become(Role.COMPANION, "it can hold the quantity that was given")
        return
    clocks = with_role(fields, Role.DURATION)
    if options.quantity or not clocks or not all(f.mentions(Tag.SINCE_DRYING) for f in clocks):
        return
    states_load = {Stated.STRESS, Stated.FORCE} & context.table.facts.keys()
    if states_load or with_role(fields, Role.STRESS, Role.FORCE, Role.COMPANION):
        return
    for field in strains:
        # One stress may have been given for several files, of which this is the companion.
        if options.stress is None or not field.probe()[:1].any():
            field.become(Role.COMPANION, "it is a strain against the time of drying, with no load")


def measured_fields(context: TableContext, fields: list[Field]) -> list[Field]:
    """The columns among `fields` that hold the quantity to read."""
    present = [role for role in QUANTITIES if with_role(fields, role)]
    if not present or context.options.quantity == "shrinkage":
        return []
    quantity = _quantity(context, fields, present)
    values = with_role(fields, quantity)
    if quantity is Role.STRESS and _is_only_the_load(context, values):
        return []
    given = Role(context.options.quantity or quantity)
    if {given, quantity} in _ALIKE:
        for field in values:
            field.become(given, "as " + option("quantity") + " says")
    elif given is not quantity:
        context.note(
            "options",
            f"{values[0].title} is read as {quantity}, as its name says, not as {given}. To "
            "overrule the name, use " + option("columns") + ".",
        )
    return values


def _is_only_the_load(context: TableContext, stresses: list[Field]) -> bool:
    """A stress that is held, beside a column that is unknown or empty, is not what was measured."""
    if context.options.quantity or any(f.chosen or not f.is_stepwise() for f in stresses):
        return False
    unused = with_role(context.fields, Role.IGNORE)
    is_empty = any(f.heading.role in MEASURED and not (f.chosen or f.probe().any()) for f in unused)
    is_held = all(field.is_constant() for field in stresses)
    return is_empty or (is_held and bool(with_role(context.fields, Role.UNKNOWN)))


def _quantity(context: TableContext, fields: list[Field], present: list[Role]) -> Role:
    if context.options.quantity in present:
        return Role(context.options.quantity)
    chosen = [role for role in present if any(f.chosen for f in with_role(fields, role))]
    if chosen and not {Role.STRESS, Role.STRAIN} & set(chosen):
        return chosen[0]
    strains, stresses = with_role(fields, Role.STRAIN), with_role(fields, Role.STRESS)
    if (
        present[0] is Role.STRAIN
        and stresses
        and _relaxes(context, _main(stresses), _main(strains))
    ):
        return Role.STRESS
    if present[0] is Role.COMPLIANCE and strains and stresses:
        compliance = _main(with_role(fields, Role.COMPLIANCE))
        if _fails_in_recovery(compliance, _main(strains), _main(stresses)):
            compliance.drop("it does not follow the strain after unloading")
            return Role.STRAIN
    return next((role for role in present if _is_complete(context, role, present)), present[0])


def _is_complete(context: TableContext, role: Role, present: list[Role]) -> bool:
    """Whether the table and the options give all that it takes to make a curve of it."""
    if role in (Role.STRAIN, Role.CREEP_STRAIN):
        is_logged = bool(with_role(context.fields, Role.STRESS, Role.FORCE))
        is_stated = context.is_given(Stated.STRESS) or context.is_given(Stated.FORCE)
        has_area = Specimen(context).area() is not None
        return Role.STRESS in present or is_stated or (is_logged and has_area)
    if role is Role.CREEP_COEFFICIENT:
        return bool(with_condition(context.fields, "modulus")) or context.is_given("modulus")
    return role is not Role.STRESS or len(present) == 1


def _main(fields: list[Field]) -> Field:
    real = [f for f in fields if not (f.mentions(Tag.SET_POINT) or f.mentions(Tag.PRESSURE))]
    return plainest([field for field in fields if field.chosen] or real or fields)


def _relaxes(context: TableContext, stress: Field, strain: Field) -> bool:
    """Whether the strain is held while the stress changes. What the file states as held, is."""
    stated = {Stated.STRAIN, Stated.STRESS, Stated.FORCE} & context.table.facts.keys()
    if stated == {Stated.STRAIN} and _is_level(strain):
        return True
    if stated and _is_level(stress):
        return False
    both = np.flatnonzero(~np.isnan(stress.column.numbers + strain.column.numbers))
    if both.size < 2:
        return False
    # Both change while the load is put on, so what counts is after the first of them peaks.
    sizes = [np.abs(field.column.numbers[both]) for field in (stress, strain)]
    held = min(int(np.argmax(size >= (1 - _PROPORTIONAL) * size.max())) for size in sizes)
    start = held if both.size - held > 2 else 0
    rows = start + np.unique(np.geomspace(1, both.size - start, 40).astype(int)) - 1
    stresses, strains = (size[rows] / (size.max() or 1) for size in sizes)
    if _HELD * np.ptp(strains) < np.ptp(stresses):
        return bool(stresses[-1] < stresses.max())
    # A strain that is held at several levels stands still between its steps.
    stands_still = np.median(np.abs(np.diff(strains))) == 0
    return bool(stands_still and np.mean(np.diff(stresses) < 0) > _MOSTLY)


def _is_level(field: Field) -> bool:
    """Whether its first and last thirds agree, as those of a held load do."""
    thirds = [np.median(np.abs(part)) for part in np.array_split(field.probe(), 3) if part.size]
    return bool(thirds and abs(thirds[-1] - thirds[0]) <= _LEVEL * max(thirds))


def _fails_in_recovery(compliance: Field, strain: Field, stress: Field) -> bool:
    """Some instruments divide by the present stress, or write nothing once it is gone."""
    load = np.abs(stress.sample())
    least = _UNLOADED * np.fmax.reduce(load)
    loaded = load > least
    after = (load <= least) & (np.cumsum(loaded) > 0)
    if not after.any():
        return False
    ratio = compliance.sample() / strain.sample()
    return not np.allclose(ratio[after][0], ratio[loaded][-1], rtol=_PROPORTIONAL, atol=0)

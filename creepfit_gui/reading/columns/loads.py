"""The column that logs the load, checked against the load that is stated."""

import re

import numpy as np

from creepfit_gui.core.messages import option
from creepfit_gui.reading.columns.column_pairing import STATED_LOAD, partners_for, reaches
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.directions import named_loading
from creepfit_gui.reading.columns.fields import Field, columns_option, prefer, with_role
from creepfit_gui.reading.columns.specimen import Specimen
from creepfit_gui.reading.columns.unnamed import is_in_newtons
from creepfit_gui.reading.notation import vocabulary as w
from creepfit_gui.reading.notation.names import compiled, plain_name
from creepfit_gui.reading.notation.roles import RELAXING, Role
from creepfit_gui.reading.notation.tags import Tag
from creepfit_gui.reading.tables.facts import Fact, Rank, Stated

_SAME_PRESSURE = 0.02
_ON_OR_OFF = 0.8
"""The share of readings in which a signal of the load is near its peak or near zero."""
# With no other words than these, a column is named as the load on the specimen.
_PLAIN_WORDS = (
    rf"{w.STRESS}|{w.STRAIN}|{w.FORCE}|{w.SHEAR}|{w.SPECIMEN}|{w.MEAN}|{w.CREEP}|applied|axial|true"
    r"|tensile|compressive|flexural|engineering|nominal|measured|actual|concrete|level|sustained"
    r"|held|deviator\w*|\b(?:druck|zug|dauer|beton)|sigma|\b\w\b|\W|\d"
)


def find_loads(context: TableContext, values: list[Field], near: list[Field]) -> list[Field | None]:
    """The load column for each of `values`, from those `near` them or a single one elsewhere."""
    if values[0].role in RELAXING:
        name, roles = Stated.STRAIN, [Role.STRAIN, Role.DISPLACEMENT]
    elif all(named_loading(field) == "bulk" for field in values):
        name, roles = Stated.STRESS, [Role.STRESS, Role.CONFINING_PRESSURE]
    else:
        name, roles = Stated.STRESS, [Role.STRESS, Role.FORCE, Role.LOAD_SIGNAL]
    for role in roles:
        everywhere = _candidates(context, role, values)
        rivals = [field for field in everywhere if field in near]
        if not rivals and len(everywhere) == 1:
            rivals = everywhere
        if rivals:
            stated = _stated_level(context, name) if role is roles[0] else None
            loads = partners_for(context, values, rivals, stated)
            for load in {load for load in loads if load}:
                _settle_size(context, load, name, values[0])
            loads = [load if load and load.role is not Role.IGNORE else None for load in loads]
            if any(loads):
                return loads
    return [None] * len(values)


def _candidates(context: TableContext, role: Role, values: list[Field]) -> list[Field]:
    found = [field for field in with_role(context.fields, role) if field not in values]
    if role is Role.LOAD_SIGNAL:
        for field in [signal for signal in found if signal.heading.role is role]:
            _keep_as_signal(field, "it is a signal of the rig, not the load on the specimen")
        return with_role(found, role)
    loadings = {named_loading(field) for field in values}
    if role is Role.STRESS and loadings != {"bulk"}:
        found = [field for field in found if not _is_of_the_rig(context, field)]
    if loadings == {"bulk"}:
        return [field for field in found if named_loading(field) != "axial"]
    if role is Role.FORCE and not found and _needs_load(context, values[0]):
        found = [f for f in with_role(context.fields, Role.UNKNOWN) if is_in_newtons(f)]
        for field in found:
            field.guess(Role.FORCE, "by its unit")
    if len(loadings) == 1 and None not in loadings:
        return prefer(found, lambda f: named_loading(f) in loadings, "{} is in the same direction")
    return found


def _is_of_the_rig(context: TableContext, field: Field) -> bool:
    """A mere "pressure" is the stress only if nothing else gives that, or if that agrees."""
    if field.chosen or not field.mentions(Tag.PRESSURE):
        return False
    forces = [force.peak() for force in with_role(context.fields, Role.FORCE)]
    force, area = (
        max(forces, default=_stated_level(context, Stated.FORCE)),
        Specimen(context).area(),
    )
    stress = _stated_level(context, Stated.STRESS) or (force / area if force and area else None)
    if stress is None or reaches(field, stress, within=_SAME_PRESSURE):
        return False
    _yield_to(context, field, f"the stress of {abs(stress):.4g} MPa")
    return True


def _needs_load(context: TableContext, value: Field) -> bool:
    is_given = context.is_given(Stated.STRESS) or context.is_given(Stated.FORCE)
    return value.role in (Role.STRAIN, Role.CREEP_STRAIN) and not is_given


def _stated_level(context: TableContext, name: Stated) -> float | None:
    fact = _stated_fact(context, name)
    return context.options.get(name) or (fact.amount if fact else None) or None


def _stated_fact(context: TableContext, name: Stated) -> Fact | None:
    facts = context.table.facts.get(name, [])
    return facts[0] if len(facts) == 1 and facts[0].amount else None


def _settle_size(context: TableContext, load: Field, name: Stated, value: Field) -> None:
    """Make a mere signal of a load column that cannot give the size of the load."""
    if load.role is Role.LOAD_SIGNAL:
        return
    is_needed = value.role in (Role.STRAIN, Role.CREEP_STRAIN, Role.STRESS)
    stated = _stated_level(context, name)
    has_unit = bool(load.heading.unit_text)
    if not has_unit and (load.role is Role.FORCE or stated or not is_needed):
        load.become(Role.LOAD_SIGNAL, "it has no unit, so it shows only when the load changes")
    elif load.heading.dimension in ("length", "signal"):
        has_scale = context.is_given(Stated.GAUGE_LENGTH) or context.is_given(Stated.GAUGE_FACTOR)
        if stated or not (is_needed or has_scale):
            _keep_as_signal(load, "it does not give the size of the strain")
    elif is_needed and load.role is not Role.FORCE and not load.chosen:
        _compare_with_stated(context, load, name, stated)


def _compare_with_stated(
    context: TableContext, load: Field, name: Stated, stated: float | None
) -> None:
    is_plain = not compiled(_PLAIN_WORDS).sub("", re.sub(r"\(.*\)", "", plain_name(load.name)))
    if stated is None:
        if load.mentions(Tag.PRESSURE) and load.role is Role.STRESS:
            context.note(
                "columns",
                f"{load.title} is taken as the stress on the specimen. If it is the pressure in "
                "the rig, give " + option("stress") + ".",
            )
        return
    if not load.probe().any() or reaches(load, stated) or _is_confined(context, load, stated):
        return
    fact = _stated_fact(context, name)
    if context.options.get(name) is not None:
        # The option settles a doubt between the column and a line above it.
        says_the_same = fact and abs(abs((fact.amount or 0) / stated) - 1) <= STATED_LOAD
        if not is_plain or says_the_same:
            _yield_to(context, load, option(name, stated))
    elif fact and not is_plain:
        _yield_to(context, load, f"'{fact.text}'")
    elif fact and fact.rank > Rank.NOMINAL:
        peak = float(np.abs(load.probe()).max())
        raise context.question(
            f"{load.title} reaches {peak:g}, but a line states '{fact.text}'. For the stated "
            f"{name} give "
            + option(name, stated)
            + ", and for the column "
            + columns_option(context.options, {load: name.value})
            + ".",
            name,
        )
    elif fact:
        context.note("columns", f"{load.title} is used, not '{fact.text}'.")


def _is_confined(context: TableContext, load: Field, stated: float) -> bool:
    """Whether the stated stress is the column less a confining pressure."""
    pressures = with_role(context.fields, Role.CONFINING_PRESSURE)
    if load.role is not Role.STRESS or len(pressures) != 1:
        return False
    deviator = np.abs(load.sample()) - np.abs(pressures[0].sample())
    return bool((np.abs(deviator / abs(stated) - 1) <= STATED_LOAD).any())


def _yield_to(context: TableContext, load: Field, statement: str) -> None:
    _keep_as_signal(load, "it contradicts " + statement)
    context.note(
        "columns",
        f"{load.title} contradicts "
        + statement
        + ", which is used. To use the column, give "
        + columns_option(context.options, {load: load.heading.role.value})
        + ".",
    )


def _keep_as_signal(field: Field, reason: str) -> None:
    """Such a signal may drift for reasons of its own, so only on and off are trusted."""
    if field.chosen and field.role is Role.LOAD_SIGNAL:
        return
    size = np.abs(field.probe())
    peak = size.max(initial=0)
    off, on = size < STATED_LOAD * peak, size > (1 - STATED_LOAD) * peak
    if off.any() and np.mean(off | on) >= _ON_OR_OFF and np.count_nonzero(np.diff(off)) <= 4:
        field.become(Role.LOAD_SIGNAL, reason + "; it shows only when the load was on")
    else:
        field.drop(reason)

"""The stress or the strain that was held: logged, stated, or a force over an area."""

from dataclasses import dataclass

from creepfit_gui.core.messages import option
from creepfit_gui.reading.columns.metadata import given_number, only_fact
from creepfit_gui.reading.columns.specimen import Specimen
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.tags import Tag, mentions
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.tables.facts import Stated

_SAME_STRESS = 0.05
_NEGLIGIBLE_CONFINEMENT = 0.02


@dataclass(frozen=True)
class HeldLoad:
    size: float
    text: str


def held_load(record: Record, level: float | None) -> HeldLoad | None:
    """What a strain or a stress is divided by. `level` is what the load column logged."""
    if record.quantity is Role.STRESS:
        return _held_strain(record, level)
    if record.quantity not in (Role.STRAIN, Role.CREEP_STRAIN):
        return None
    pressure, given = _confining_pressure(record), record.context.options.stress
    if not pressure:
        return _held_stress(record, level)
    if given:
        return HeldLoad(abs(given), f"{abs(given):.6g} MPa")
    return _less_confinement(record, _held_stress(record, level), pressure)


def _logged(record: Record, level: float | None, *roles: Role) -> float | None:
    field = record.series.load
    return abs(level) if level and field and field.role in roles else None


def _held_strain(record: Record, level: float | None) -> HeldLoad:
    context = record.context
    strain = given_number(
        context, Stated.STRAIN, _logged(record, level, Role.STRAIN, Role.DISPLACEMENT)
    )
    if strain:
        return HeldLoad(abs(strain), f"{abs(strain):.6g}")
    fact = only_fact(context, Stated.DISPLACEMENT)
    if fact and fact.amount and context.is_given(Stated.GAUGE_LENGTH):
        scale = Specimen(context).per_gauge_length(f"'{fact.text}'")
        return HeldLoad(
            abs(fact.amount) * scale.factor, f"({abs(fact.amount):.6g} mm {scale.text})"
        )
    raise record.question(
        "it holds a stress, but not the strain that was held, with its unit. Give "
        + option("strain")
        + ", such as 0.0005.",
        "strain",
    )


def _held_stress(record: Record, level: float | None) -> HeldLoad:
    context = record.context
    logged = _logged(record, level, Role.STRESS, Role.CONFINING_PRESSURE)
    stress = given_number(context, Stated.STRESS, logged or record.stress)
    by_force = None if logged else _force_over_area(record, level)
    if stress and by_force and abs(by_force.size / abs(stress) - 1) > _SAME_STRESS:
        conflict = f"the stress is given as {abs(stress):g} MPa, but {by_force.text} is "
        conflict += f"{by_force.size:.4g} MPa."
        if context.options.stress is None and not (context.options.force or record.stress):
            answers = (
                option("stress", abs(stress)) + " or " + option("stress", round(by_force.size, 4))
            )
            raise record.question(conflict + " Give " + answers + ".", "stress")
        if context.options.force and context.options.stress is None:
            return by_force
        record.note("options", f"{conflict} The first is used.")
    if stress:
        return HeldLoad(abs(stress), f"{abs(stress):.6g} MPa")
    if by_force:
        return by_force
    if _force(record, level):
        Specimen(context).refuse_several(Stated.AREA, Stated.DIAMETER)
        raise record.question(
            "it gives the force, but not the area that carries it. Give "
            + option("diameter")
            + ", "
            + option("section")
            + " or "
            + option("area")
            + ", or else "
            + option("stress")
            + " in MPa.",
            "stress",
        )
    text = f"it holds {record.quantity.label}, but not the stress that was held, with its unit. "
    text += "Give " + option("stress") + " in MPa."
    if context.table.sheet:
        text += " That holds for every sheet; if they differ, take each by itself with "
        text += option("sheets") + "."
    raise record.question(text, "stress")


def _force(record: Record, level: float | None) -> float | None:
    logged = _logged(record, level, Role.FORCE)
    if logged is None and len(record.context.table.facts.get(Stated.FORCE, [])) > 1:
        return record.context.options.force
    return given_number(record.context, Stated.FORCE, logged)


def _force_over_area(record: Record, level: float | None) -> HeldLoad | None:
    force, area = _force(record, level), Specimen(record.context).area()
    if not (force and area):
        return None
    _ask_if_through_a_lever(record, force)
    return HeldLoad(abs(force) / area, f"({abs(force) / 1000:.6g} kN / {area:.6g} mm²)")


def _ask_if_through_a_lever(record: Record, force: float) -> None:
    context = record.context
    levers = context.table.facts.get(Stated.LEVER_RATIO)
    if levers and not (
        context.options.force or context.is_given(Stated.STRESS) or record.series.load
    ):
        raise record.question(
            f"a line states '{levers[0].text}'. If the load is the weight on the lever, give "
            + option("force", force * levers[0].number)
            + "; if it is that on the specimen, give "
            + option("force", force)
            + ".",
            "force",
        )


def _confining_pressure(record: Record) -> float:
    if record.series.loading != "axial":
        return 0.0
    if record.confining_pressure is not None:
        return abs(record.confining_pressure)
    facts = record.context.table.facts.get(Stated.CONFINING_PRESSURE, [])
    return abs(facts[0].amount or 0.0) if len(facts) == 1 else 0.0


def _less_confinement(record: Record, stress: HeldLoad, pressure: float) -> HeldLoad:
    """In a triaxial cell it is the axial stress above the confining pressure that creeps."""
    field, facts = record.series.load, record.context.table.facts.get(Stated.STRESS)
    if field and field.role is Role.STRESS:
        name = field.name
    elif facts:
        name = facts[0].text
    else:
        return stress
    if mentions(Tag.DEVIATOR, name) or pressure < _NEGLIGIBLE_CONFINEMENT * stress.size:
        return stress
    deviator = stress.size - pressure
    if deviator <= 0:
        record.note(
            "loads", f"the stress is taken to be that above the confining {pressure:g} MPa."
        )
        return stress
    as_it_is = option("stress", stress.size)
    if not mentions(Tag.AXIAL, name):
        raise record.question(
            f"the stress of {stress.size:g} MPa may include the confining pressure, which does not "
            "make the specimen creep. If it does, give "
            + option("stress", deviator)
            + "; if not, give "
            + as_it_is
            + ".",
            "stress",
        )
    record.note(
        "loads",
        f"the confining pressure of {pressure:g} MPa was taken off the axial stress, and "
        "the strain "
        "is taken to count from the confined state. If the stress is already the deviator, give "
        + as_it_is
        + ".",
    )
    return HeldLoad(deviator, f"({stress.size:.6g} − {pressure:.6g}) MPa")

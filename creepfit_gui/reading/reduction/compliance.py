"""From a zeroed quantity to J or R: the elastic part and the creep coefficient."""

import re
from dataclasses import dataclass, replace

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import joined, option
from creepfit_gui.core.options import choice_label
from creepfit_gui.core.remarks import Severity
from creepfit_gui.models.eurocode import TANGENT_OVER_SECANT, modulus_growth, strength_growth
from creepfit_gui.reading.notation.names import plain_name
from creepfit_gui.reading.notation.roles import WITHOUT_ELASTIC_PART, Role
from creepfit_gui.reading.reduction.held_load import HeldLoad
from creepfit_gui.reading.reduction.records import Record

_CONVENTIONS = ("at-loading", "eurocode", "model-code")


@dataclass(frozen=True)
class TracedValues:
    """Values, and the arithmetic that gave them."""

    value: Array
    text: str
    creep_only: bool = False

    @property
    def bracketed(self) -> str:
        is_sum = any(sign in re.sub(r"\(.*\)", "", self.text) for sign in (" + ", " − ", "mean of"))
        return f"({self.text})" if is_sum else self.text

    def negated(self) -> "TracedValues":
        return TracedValues(0.0 - self.value, f"−{self.bracketed}")

    def scaled(self, scale: str) -> "TracedValues":
        """Tells of a gauge length or an area, which the values have in them already."""
        return replace(self, text=f"{self.bracketed} {scale}") if scale else self


def as_function(
    record: Record, worked: TracedValues, load: HeldLoad | None, age: float | None
) -> TracedValues:
    """J [1/MPa] or R [MPa]."""
    if load:
        worked = TracedValues(worked.value / load.size, f"{worked.bracketed} / {load.text}")
    if record.quantity is Role.CREEP_COEFFICIENT:
        return _from_coefficient(record, worked, age)
    if record.quantity is Role.CREEP_MODULUS:
        return TracedValues(1 / worked.value, f"1 / {worked.bracketed}")
    if record.quantity not in WITHOUT_ELASTIC_PART:
        return worked
    if modulus := record.conditions.modulus:
        record.note(
            "elastic parts",
            f"the elastic part 1/E was added, with E = {modulus:g} MPa.",
            Severity.INFORMATION,
        )
        return TracedValues(worked.value + 1 / modulus, f"{worked.text} + 1 / {modulus:.6g} MPa")
    record.note(
        "elastic parts",
        f"{record.quantity.label} leaves out the elastic part. Give "
        + option("modulus")
        + " to add it, or "
        + option("quantity", with_elastic_part(record.quantity))
        + " if the readings include it.",
    )
    return replace(worked, creep_only=True)


def with_elastic_part(quantity: Role) -> str:
    return (Role.COMPLIANCE if quantity is Role.SPECIFIC_CREEP else Role.STRAIN).value


def _from_coefficient(record: Record, phi: TracedValues, age: float | None) -> TracedValues:
    modulus = record.conditions.modulus
    if not modulus:
        raise record.question(
            "it holds a creep coefficient, which needs the elastic modulus that it refers to. Give "
            + option("modulus")
            + " in MPa.",
            "modulus",
        )
    convention = record.context.options.phi_convention or _convention_by_name(record, age)
    others = (option("phi_convention", other) for other in _CONVENTIONS if other != convention)
    record.note(
        "creep coefficients",
        f"φ is taken to refer to: {choice_label('phi_convention', convention)}. Otherwise give "
        + joined(" or ", others)
        + ".",
    )
    if convention == "at-loading":
        return TracedValues((1 + phi.value) / modulus, f"(1 + {phi.text}) / {modulus:.6g} MPa")
    if age is None:
        raise record.question(
            "φ refers to the modulus at 28 d, so the modulus at loading must be worked out. Give "
            + option("age")
            + ", or "
            + option("phi_convention", "at-loading")
            + ".",
            "age",
        )
    if convention == "eurocode":
        at_loading, reference = modulus * float(modulus_growth(age)), TANGENT_OVER_SECANT * modulus
    else:
        # fib Model Code 2010, eq. 5.1-56 and 5.1-61.
        at_loading, reference = modulus * float(strength_growth(age)) ** 0.5, modulus
    return TracedValues(
        1 / at_loading + phi.value / reference,
        f"1 / {at_loading:.6g} MPa + {phi.bracketed} / {reference:.6g} MPa",
    )


def _convention_by_name(record: Record, age: float | None) -> str:
    """Ecm is the Eurocode's symbol and Eci the Model Code's. Both are the values at 28 d."""
    context, column = record.context, record.series.conditions.get("modulus")
    facts = context.table.facts.get("modulus", [])
    if column:
        name = plain_name(column.heading.text)
    elif facts and context.options.get("modulus") is None:
        name = plain_name(facts[0].text.split(":")[0])
    else:
        return "at-loading"
    if re.search(r"\(t ?[0o']|load|belast", name):
        return "at-loading"
    if re.search(r"\be ?cm\b", name):
        return "eurocode"
    is_at_28_days = re.search(r"\be ?ci\b", name) or (age and re.search(r"(?<!\d)28(?!\d)", name))
    return "model-code" if is_at_28_days else "at-loading"

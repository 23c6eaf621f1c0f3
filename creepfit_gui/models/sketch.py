"""A model as springs and dashpots, and its parameters as typeset symbols.

Text here is rich text, with <i>, <sub> and <sup> only.
"""

import re
from dataclasses import dataclass
from enum import StrEnum

_GREEK = {
    "alpha": "α",
    "beta": "β",
    "eta": "η",
    "mu": "μ",
    "phi": "φ",
    "psi": "ψ",
    "tau": "τ",
    "theta": "θ",
    "inf": "∞",
}


class Body(StrEnum):
    SPRING = "spring"
    DASHPOT = "dashpot"
    KELVIN = "Kelvin unit"
    """A spring and a dashpot in parallel."""
    MAXWELL = "Maxwell unit"
    """A spring and a dashpot in series."""


@dataclass(frozen=True, kw_only=True)
class Element:
    """One part of a model's sketch. Those of a creep model lie in series, and those of a
    relaxation model in parallel."""

    body: Body
    label: str
    """The element's symbol in the formula."""
    meaning: str
    ages: bool = False
    repeated: bool = False
    """Whether the element stands for a chain of such units, or for a continuous spectrum."""
    drying: bool = False
    """Whether the element acts only while the concrete dries."""


def typeset(name: str) -> str:
    """The usual symbol of a parameter's name: `tau3` is τ₃, and `E_inf` is E with subscript ∞."""
    match = re.fullmatch(r"([A-Za-z]+)(\d*)(?:_(\w+))?", name)
    if match is None:
        return name
    stem, number, suffix = match.groups()
    if stem == "age" and number:
        return f"<i>t</i>′<sub>{number}</sub>"
    letter = _GREEK.get(stem, stem)
    if len(letter) > 1:
        return name
    indices = [_GREEK.get(index, index) for index in (number, suffix) if index]
    subscript = f"<sub>{','.join(indices)}</sub>" if indices else ""
    return f"<i>{letter}</i>{subscript}"


def spring(label: str, meaning: str = "elastic strain", *, ages: bool = False) -> Element:
    return Element(body=Body.SPRING, label=label, meaning=meaning, ages=ages)


def dashpot(label: str, meaning: str = "flow", *, ages: bool = False) -> Element:
    return Element(body=Body.DASHPOT, label=label, meaning=meaning, ages=ages)


def kelvin(label: str, meaning: str = "delayed elasticity", *, ages: bool = False) -> Element:
    return Element(body=Body.KELVIN, label=label, meaning=meaning, ages=ages)


def kelvin_chain(
    label: str, meaning: str = "delayed elasticity", *, ages: bool = False, drying: bool = False
) -> Element:
    return Element(
        body=Body.KELVIN, label=label, meaning=meaning, ages=ages, repeated=True, drying=drying
    )

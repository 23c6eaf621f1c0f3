"""The conditions of a test or of a member, and the table that lists them.

A new condition is one entry in CONDITIONS. Its heading in a file, its flag, its keyword and its
field in the window follow from that entry.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.core.options import field_label

ABSOLUTE_ZERO = -273.15
ROOM_TEMPERATURE = 20.0
SEALED = "sealed"
DRYING = "drying"
SATURATED = 0.98
"""The humidity of the air from which concrete does not dry, about that of its pores (model B3)."""

ConditionValue = float | str


@dataclass(frozen=True, kw_only=True)
class Condition:
    """One thing that can be known about a specimen or a member."""

    name: str
    """The Python keyword and the JSON key; with dashes, the flag."""
    meaning: str
    example: str
    """Values as a user may type them."""
    typed_as: str = ""
    """Examples for the help of the flag, if the condition may be given in several ways."""
    in_python: str = ""
    """Examples for the help of the Python keyword, in the same case."""
    headings: tuple[str, ...]
    """The names that files give the condition, in lower case."""
    dimension: str = ""
    """The quantity that its unit measures: "temperature", "ratio", "length", "time" or "stress"."""
    unit: str = ""
    """The unit that it is shown in."""
    scale: float = 1.0
    """The factor that turns the stored number into the number that is shown."""
    lowest: float = 1e-9
    highest: float = 1e9
    choices: tuple[str, ...] = ()
    """The words that it takes, if it is not a number."""
    same_within: float = 0.0
    """The difference within which two values count as one. A laboratory controls it no better."""
    of_member: bool = False
    """Whether the user may choose it anew for the member. The others belong to the concrete."""

    @property
    def label(self) -> str:
        return field_label(self.name)

    def checked(self, value: object) -> ConditionValue:
        if isinstance(value, str) and value.strip().lower() in self.choices:
            return value.strip().lower()
        wrong = repr(value)
        if isinstance(value, Real) and not isinstance(value, bool) and not self.choices:
            number = float(value)
            if self.lowest <= number <= self.highest:
                return number
            wrong = self.shown(number)
        raise InputError(
            option(self.name) + f" cannot be {wrong}. Give {self.meaning}, as in {self.example}."
        )

    def shown(self, value: ConditionValue) -> str:
        if isinstance(value, str):
            return value
        rounded = float(f"{self.scale * value:.4g}")  # printed apart, so that 33000 has no exponent
        return f"{rounded:g} {self.unit}".strip()

    def is_same(self, one: ConditionValue | None, other: ConditionValue | None) -> bool:
        if isinstance(one, float) and isinstance(other, float):
            return math.isclose(one, other, rel_tol=1e-6, abs_tol=self.same_within)
        return one == other


CONDITIONS: dict[str, Condition] = {
    condition.name: condition
    for condition in (
        Condition(
            name="temperature",
            meaning="the temperature under load in °C",
            example="20",
            headings=("temperature", "temp", "test temperature"),
            dimension="temperature",
            unit="°C",
            lowest=ABSOLUTE_ZERO + 1,
            highest=2000.0,
            same_within=2.0,
            of_member=True,
        ),
        Condition(
            name="exposure",
            meaning="whether the concrete is sealed or drying",
            example="sealed",
            headings=("exposure", "sealing"),
            choices=(SEALED, DRYING),
            of_member=True,
        ),
        Condition(
            name="humidity",
            meaning="the relative humidity of the air",
            example="60 % (the share 0.6) or sealed",
            typed_as="60 %, or sealed for concrete that does not dry",
            in_python='0.6 for 60 %, or "sealed"',
            headings=("humidity", "relative humidity", "rh"),
            dimension="ratio",
            unit="%",
            scale=100.0,
            lowest=0.0,
            highest=1.0,
            same_within=0.04,
            of_member=True,
        ),
        Condition(
            name="size",
            meaning="the notional size in mm, 2 × area / drying perimeter",
            example="75",
            typed_as="300 for a wall of 300 mm that dries on both faces, 'cylinder 150', "
            "'100 x 100' or 'V/S 38'",
            headings=("notional size", "size", "h0", "effective thickness"),
            dimension="length",
            unit="mm",
            same_within=0.5,
            of_member=True,
        ),
        Condition(
            name="drying_age",
            meaning="the age in days at which drying starts",
            example="7",
            headings=("drying age", "age at drying", "start of drying", "drying from"),
            dimension="time",
            unit="d",
            same_within=0.01,
            of_member=True,
        ),
        Condition(
            name="curing_temperature",
            meaning="the temperature before loading in °C",
            example="20",
            headings=("curing temperature", "cured at"),
            dimension="temperature",
            unit="°C",
            lowest=-20.0,
            highest=200.0,
            same_within=2.0,
            of_member=True,
        ),
        Condition(
            name="strength",
            meaning="the mean cylinder strength at 28 days in MPa",
            example="38",
            headings=("strength", "compressive strength", "fcm", "fc"),
            dimension="stress",
            unit="MPa",
            highest=1000.0,
        ),
        Condition(
            name="modulus",
            meaning="the elastic modulus in MPa",
            example="30000",
            headings=("modulus", "elastic modulus"),
            dimension="stress",
            unit="MPa",
            lowest=1e-12,
        ),
    )
}


class Conditions(Mapping[str, ConditionValue]):
    """The known values of the CONDITIONS, as an immutable mapping in days, MPa, °C and mm.

    `humidity="sealed"` is short for `exposure="sealed"`. Sealed concrete has no humidity, since
    the air does not reach it.
    """

    def __init__(self, **given: object) -> None:
        word = given.get("humidity")
        if isinstance(word, str) and word.strip().lower() in (SEALED, DRYING):
            given = given | {"exposure": word, "humidity": None}
        for name in given:
            if name not in CONDITIONS:
                raise InputError(f"'{name}' is not a condition. Use {', '.join(CONDITIONS)}.")
        self._values = {
            name: condition.checked(given[name])
            for name, condition in CONDITIONS.items()
            if given.get(name) is not None
        }
        if self.is_sealed:
            self._values.pop("humidity", None)

    def __getitem__(self, name: str) -> ConditionValue:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(tuple(self._values.items()))

    def __repr__(self) -> str:
        return f"Conditions({', '.join(f'{name}={value!r}' for name, value in self.items())})"

    def number(self, name: str, default: float) -> float:
        known = self._known_number(name)
        return default if known is None else known

    def _known_number(self, name: str) -> float | None:
        value = self._values.get(name)
        return value if isinstance(value, float) else None

    @property
    def temperature(self) -> float | None:
        return self._known_number("temperature")

    @property
    def humidity(self) -> float | None:
        return self._known_number("humidity")

    @property
    def size(self) -> float | None:
        return self._known_number("size")

    @property
    def drying_age(self) -> float | None:
        return self._known_number("drying_age")

    @property
    def curing_temperature(self) -> float | None:
        return self._known_number("curing_temperature")

    @property
    def strength(self) -> float | None:
        return self._known_number("strength")

    @property
    def modulus(self) -> float | None:
        return self._known_number("modulus")

    @property
    def is_sealed(self) -> bool:
        return self._values.get("exposure") == SEALED

    @property
    def is_drying(self) -> bool | None:
        """Whether the concrete dries, or None if no condition says so either way."""
        if self.humidity is not None:
            return self.humidity < SATURATED
        return None if "exposure" not in self else not self.is_sealed

    def updated(self, changes: "Conditions") -> "Conditions":
        """A copy of these conditions, overruled by those that `changes` states."""
        values = dict(self) | dict(changes)
        if "humidity" in changes and "exposure" not in changes:
            values.pop("exposure", None)
        return Conditions(**values)

    def only(self, names: Sequence[str]) -> "Conditions":
        return Conditions(**{name: value for name, value in self.items() if name in names})

    def without(self, *names: str) -> "Conditions":
        return self.only([name for name in self if name not in names])

    def differences(self, other: "Conditions") -> list[str]:
        """The names of the conditions that differ by more than a laboratory can control them."""
        return [
            name
            for name, condition in CONDITIONS.items()
            if not condition.is_same(self.get(name), other.get(name))
        ]

    def describe(self) -> str:
        """The conditions as a phrase, such as "sealed, size 75 mm"."""
        phrases = []
        for name, value in self.items():
            condition = CONDITIONS[name]
            label = "" if condition.choices else f"{condition.label.lower()} "
            phrases.append(label + condition.shown(value))
        return ", ".join(phrases)


UNKNOWN = Conditions()


def shared_conditions(each: Sequence[Conditions]) -> Conditions:
    """The conditions that all of the given sets state, with exactly the same value."""
    first = each[0]
    return first.only([name for name in first if all(o.get(name) == first[name] for o in each)])

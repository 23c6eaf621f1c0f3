"""The conditions of test that a label names, as in "J, 28 d, 60 °C, sealed"."""

import re
from dataclasses import dataclass

from creepfit_gui.core.conditions import CONDITIONS, DRYING, SEALED, ConditionValue
from creepfit_gui.reading.notation.dimensions import parse_unit
from creepfit_gui.reading.notation.names import compiled, plain_name
from creepfit_gui.reading.notation.sections import names_a_shape, parse_section
from creepfit_gui.reading.notation.tags import Tag, mentions

_AMOUNT = re.compile(
    r"(?:(?<![\w.])(-)|(?<![\d.]))(\d+(?:[.,]\d+)?) ?-?"
    r"(%|° ?[cf]\b|deg ?[cf]\b|n/mm2|(?:[a-z]+|[^\W\d_]+)(?![a-z\d]))"
)
_BARE_AGE = re.compile(
    r"(?:\bt ?[0o']|τ|\btau|\bage(?: at loading| of loading)?|loaded at|\(t ?[,;])"
    r" ?[=:]? ?(?<![\d.])(\d+(?:[.,]\d+)?)(?![\w.])"
)
_BARE_CELSIUS = re.compile(r"\bT ?= ?-?1?\d?\d(?:\.\d+)?(?=\s*(?:$|[\[(;]))")
_BARE_HUMIDITY = re.compile(r"\brh ?=? ?([2-9]\d|100)(?![\w.,]| ?%)")
_KNOWN_BY_UNIT = {"time": "age", "temperature": "temperature", "stress": "stress"}
_HUMIDITY = re.compile(r"rh|r\. ?[hf]|\brf\b|\bhr\b|humid|feucht")
_SECTION = re.compile(r"(?:[øφ⌀∅]|\bd ?=|cylinder|prism) ?\d[\d.,x* ]*(?:mm|cm|in)\b")
_AGE_WORDS = r"\bt ?[0o'] ?=|\b(?:loading )?age(?: at loading)?\b|loaded at"
_CLIMATE_WORDS = r"\brh\b|\bt ?=|(?:σ|stress) ?=|\btemp\w*|\(\W*\)|[,;=@]"


@dataclass(frozen=True)
class CurveLabel:
    conditions: dict[str, ConditionValue]
    """Any of CONDITIONS, the "age" at loading and the "stress"."""
    rest: str
    """What is left without the amounts, folded. Words like "sealed" stay."""
    age_lacks_unit: bool

    @property
    def has_amounts(self) -> bool:
        return any(isinstance(value, float) for value in self.conditions.values())


def read_label(text: str) -> CurveLabel:
    found: dict[str, ConditionValue] = {}
    rest = _take_named_amounts(_with_units(text), found)
    rest = _take_section(rest, found)
    rest = _take_amounts(rest, found)
    bare = None if "age" in found else _BARE_AGE.search(rest)
    lacks_unit = bare is not None and _number(bare[1]) > 0
    if bare and lacks_unit:
        found["age"] = _number(bare[1])
        rest = rest[: bare.start(1)] + rest[bare.end(1) :]
    if "age" in found:
        rest = re.sub(_AGE_WORDS, " ", rest)
    if found:
        rest = re.sub(_CLIMATE_WORDS, " ", rest)
    if exposure := exposure_named(rest):
        found["exposure"] = exposure
    return CurveLabel(found, " ".join(rest.split()), lacks_unit)


def exposure_named(text: str) -> str | None:
    """Sealed or drying, if `text` says one of them and is not about the curing."""
    sealed, drying = mentions(Tag.SEALED, text), mentions(Tag.DRYING, text)
    if sealed == drying or mentions(Tag.CURING, text):
        return None
    return SEALED if sealed else DRYING


def without_exposure(text: str) -> str:
    return compiled(f"{Tag.SEALED.value}|{Tag.DRYING.value}").sub("", plain_name(text)).strip()


def _with_units(text: str) -> str:
    """Folded, with the units that "T=20" and "RH50" leave out."""
    return _BARE_HUMIDITY.sub(r"rh \1 %", plain_name(_BARE_CELSIUS.sub(r"\g<0> °C", text)))


def _number(digits: str) -> float:
    return float(digits.replace(",", "."))


def _take_named_amounts(text: str, found: dict[str, ConditionValue]) -> str:
    """Such as "cured at 40 °C" and "h0 = 75 mm", by the headings in the table of conditions."""
    if not re.search(r"\d", text):
        return text
    headings = [(heading, known) for known in CONDITIONS.values() for heading in known.headings]
    for heading, condition in sorted(headings, key=lambda pair: -len(pair[0])):
        named = re.search(rf"\b{re.escape(heading)} ?[=:]? ?(?=-?\d)", text)
        amount = _AMOUNT.match(text, named.end()) if named else None
        unit = parse_unit(amount[3]) if amount else None
        if named and amount and unit and unit.dimension == condition.dimension:
            found[condition.name] = unit.to_base(_number((amount[1] or "") + amount[2]))
            text = f"{text[: named.start()]} {text[amount.end() :]}"
    return text


def _take_section(text: str, found: dict[str, ConditionValue]) -> str:
    written = _SECTION.search(text)
    section = parse_section(written[0]) if written and names_a_shape(written[0]) else None
    if not (written and section):
        return text
    found.setdefault("size", section.notional_size)
    return f"{text[: written.start()]} {text[written.end() :]}"


def _take_amounts(text: str, found: dict[str, ConditionValue]) -> str:
    """Amounts whose unit says what they are."""

    def take(match: re.Match[str]) -> str:
        unit = parse_unit(match[3])
        name = _KNOWN_BY_UNIT.get(unit.dimension) if unit else None
        if match[3] == "%" and _HUMIDITY.search(text):
            name = "humidity"
        if unit is None or name is None or name in found or _is_a_name(match):
            return match[0]
        found[name] = unit.to_base(_number((match[1] or "") + match[2]))
        return " "

    return _AMOUNT.sub(take, text)


def _is_a_name(amount: re.Match[str]) -> bool:
    """Whether it is like "1A" or "2C", which are more often specimens than years and degrees."""
    if amount.string[: amount.start()].rstrip().endswith("="):
        return False
    if amount[3] == "c":
        return re.fullmatch(r"[1-9]c", amount[0]) is not None
    if amount[3] in ("f", "k"):
        return re.fullmatch(r"-.*|\d{2,} .", amount[0]) is None
    return amount[3] in tuple("aswy")

"""The heading of a column: its role, its unit and the conditions of test that it names."""

import math
import re
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from creepfit_gui.core.conditions import CONDITIONS, ConditionValue
from creepfit_gui.reading.notation.dimensions import Unit, parse_unit
from creepfit_gui.reading.notation.labels import CurveLabel, read_label, without_exposure
from creepfit_gui.reading.notation.names import Meaning, meanings_of, plain_name, role_named
from creepfit_gui.reading.notation.roles import QUANTITIES, TIMES, Role
from creepfit_gui.reading.notation.tags import Tag, mentions

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|【([^【】]*)】|[(（]((?:[^()（）]|\([^()]*\))*)[)）]")
_SCALE = re.compile(
    r"[x×*·]?\s*(?:(?<![\d.])10\s*(?:\^|\*\*)\s*[({]?[-−+]?\d+[)}]?|(?<![\d.-])10[-−]\d\b"
    r"|10[⁻⁰¹²³⁴-⁹]+|(?<![\w.])1?[eE][-−]\d+|(?<![\d.])1[eE]\+?\d+)|[x×*·]\s*10{2,}\b"
)
_LOG = r"(?P<log>(?:[lL]og|LOG)[ _]?(?:10|₁₀)|[lL]og|LOG|[lL][gn])"
_LOGARITHMS = (
    re.compile(rf"^{_LOG}\s*\((?P<inner>(?:[^()]|\([^()]*\))*)\)"),
    re.compile(rf"^{_LOG}(?:[ _]+(?:of )?|(?=[tTEGJR]\b|[A-Z][a-z]))(?P<inner>)"),
    re.compile(rf"(?<=[\[(]){_LOG}[ _]*(?P<inner>)(?=\(?[^\W\d])(?!ger)"),
)
_PLACEHOLDERS = ("-", "--", "1", "/")
_RAW = ("length", "signal", "frequency")
# The role that a name stands for, when its unit is of a related dimension.
_WITH_OTHER_UNIT = {
    (Role.STRAIN, "compliance"): Role.COMPLIANCE,
    (Role.STRAIN, "length"): Role.DISPLACEMENT,
    (Role.STRAIN, "signal"): Role.SIGNAL,
    (Role.STRAIN, "frequency"): Role.SIGNAL,
    (Role.SIGNAL, "frequency"): Role.SIGNAL,
    (Role.DISPLACEMENT, "ratio"): Role.STRAIN,
    (Role.DISPLACEMENT, "signal"): Role.SIGNAL,
    (Role.CREEP_STRAIN, "compliance"): Role.SPECIFIC_CREEP,
    (Role.STRESS, "force"): Role.FORCE,
    (Role.FORCE, "stress"): Role.STRESS,
    (Role.STRESS, "signal"): Role.LOAD_SIGNAL,
    (Role.FORCE, "signal"): Role.LOAD_SIGNAL,
    (Role.LOADING_AGE, "stress"): Role.STRESS,
    (Role.LOADING_AGE, "force"): Role.FORCE,
    (Role.DATE, "time"): Role.DATE,
    (Role.LOADED, "time"): Role.LOADED,
    (Role.LOADED, "ratio"): Role.STRAIN,
    (Role.CAST, "time"): Role.CAST,
    **{(role, raw): role for role in (Role.CREEP_STRAIN, Role.COMPANION) for raw in _RAW},
}


@dataclass(frozen=True)
class Heading:
    text: str = ""
    name: str = ""
    """The text without the unit."""
    meanings: tuple[Meaning, ...] = ()
    """What the name may stand for. The unit chooses among them."""
    unit_text: str = ""
    """As written; it may spell no unit that is known."""
    conditions: dict[str, ConditionValue] = field(default_factory=dict)
    """Any of CONDITIONS, the "age" at loading and the "stress", as in "J, 28 d, 60 °C"."""
    age_lacks_unit: bool = False
    log_base: float | None = None
    """The column holds the logarithm of what it names."""

    @property
    def unit(self) -> Unit | None:
        """A dash is the unit of a ratio, and under any other name it says that there is none."""
        if self.unit_text in _PLACEHOLDERS and self.meanings:
            first = self.meanings[0]
            if dimension_of(first) != "ratio" and first.role is not Role.DISPLACEMENT:
                return None
        return parse_unit(self.unit_text) if self.unit_text else None

    @property
    def dimension(self) -> str:
        return self.unit.dimension if self.unit else ""

    @cached_property
    def meaning(self) -> Meaning:
        """A stated unit limits the role: volts are no time, whatever the name says."""
        if self.role_by_name in (Role.STRESS, Role.FORCE) and self.unit_text in _PLACEHOLDERS:
            return _SHARE_OF_STRENGTH
        for meaning in self.meanings:
            if suited := _suited(meaning, self.dimension):
                return suited
        if self.dimension == "temperature":
            return Meaning(Role.CONDITION, "temperature")
        if self.role_by_name in (Role.STRESS, Role.FORCE) and self.dimension == "ratio":
            return _SHARE_OF_STRENGTH
        return Meaning(Role.UNKNOWN)

    @property
    def role(self) -> Role:
        return self.meaning.role

    @property
    def role_by_name(self) -> Role:
        return self.meanings[0].role if self.meanings else Role.UNKNOWN

    @property
    def has_amounts(self) -> bool:
        return any(isinstance(value, float) for value in self.conditions.values())

    def with_unit(self, unit_text: str) -> "Heading":
        return replace(self, unit_text=unit_text)


_SHARE_OF_STRENGTH = Meaning(Role.IGNORE, remark="the load as a share of the strength")


def dimension_of(meaning: Meaning) -> str:
    if meaning.role is Role.CONDITION:
        return CONDITIONS[meaning.condition].dimension
    return meaning.role.dimension


def _suited(meaning: Meaning, dimension: str) -> Meaning | None:
    takes_any_unit = meaning.role in (Role.IGNORE, Role.UNKNOWN, Role.LOAD_SIGNAL)
    if takes_any_unit or dimension in ("", dimension_of(meaning)):
        return meaning
    role = _WITH_OTHER_UNIT.get((meaning.role, dimension))
    return Meaning(role) if role else None


def parse_heading(text: str) -> Heading:
    return _parsed(text, tuple(CONDITIONS))


@lru_cache(maxsize=4096)
def _parsed(text: str, _conditions: tuple[str, ...]) -> Heading:
    """The table of conditions is part of the key, since it may gain an entry."""
    text = " ".join(text[:300].split()).lstrip("#!").strip()
    plain, log_base = _without_logarithm(text)
    name, unit_text = _split_unit(plain)
    return replace(named_heading(name, unit_text), text=text, log_base=log_base)


def named_heading(name: str, unit_text: str = "") -> Heading:
    """For a name and a unit that stand apart."""
    label = read_label(name)
    meanings = _meanings_beside(label)
    conditions = dict(label.conditions)
    # "Drying time" and "age at drying" say when, not how the specimen was kept.
    says_when = meanings and (meanings[0].role in TIMES or meanings[0].condition == "drying_age")
    if says_when and conditions.get("exposure") == "drying":
        del conditions["exposure"]
    return Heading(name, name, meanings, unit_text, conditions, label.age_lacks_unit)


def _meanings_beside(label: CurveLabel) -> tuple[Meaning, ...]:
    meanings = meanings_of(label.rest)
    if not meanings and "exposure" in label.conditions:
        meanings = meanings_of(without_exposure(label.rest))
    if not label.has_amounts:
        return meanings
    # "age 28 d" and "stress 10 MPa" name the curve, not what the column holds.
    stating = [Role.LOADING_AGE, Role.AGE, Role.FORCE, Role.LOADED]
    if "stress" in label.conditions:
        stating.append(Role.STRESS)
    return tuple(
        meaning
        for meaning in meanings
        if meaning.role not in stating and meaning.condition not in ("temperature", "humidity")
    )


def _without_logarithm(text: str) -> tuple[str, float | None]:
    """The rest of a heading like "log(t) [s]", "lg t/s" or "t [log s]", and the base."""
    for form in _LOGARITHMS:
        if found := form.search(text):
            plain = text[: found.start()] + found["inner"] + text[found.end() :]
            role = role_named(_split_unit(plain)[0])
            if role in (*TIMES, *QUANTITIES, Role.CONDITION, Role.UNKNOWN) and role != Role.DATE:
                return plain, math.e if found["log"].lower() == "ln" else 10.0
    return text, None


def _split_unit(text: str) -> tuple[str, str]:
    name, unit = _bracketed_unit(text) or _leading_unit(text) or _trailing_unit(text)
    # A factor beside the name, as in "J × 10^6 [1/MPa]", belongs to the unit.
    if scale := _SCALE.search(name):
        name = name[: scale.start()] + name[scale.end() :]
        factor, parsed = scale[0].strip("x×*· "), parse_unit(unit)
        if parsed and parsed.dimension not in ("ratio", "compliance"):
            unit = f"{unit}, multiplied or divided by {factor}"
        elif unit.strip() in ("", "-"):
            unit = f"×{factor}"
        else:
            unit = f"{unit} ×{factor}"
    return re.sub(r"[\[(]\s*[\])]", "", name).strip(" ,/"), unit.strip()


def _bracketed_unit(text: str) -> tuple[str, str] | None:
    unknown = None
    for match in reversed(list(_BRACKETS.finditer(text))):
        inner = match[match.lastindex or 0]
        before, after = text[: match.start()], text[match.end() :]
        # In "(µm/m)/MPa" and "1/(N/mm²)" the brackets hold only a part of the unit.
        if after.lstrip().startswith("/") or re.search(r"(\d\s*/|\^)\s*$", before):
            continue
        found = (f"{before} {after}", inner)
        if parse_unit(inner) and not (inner.isdigit() and match[3]):
            return found
        if match[1] and not read_label(inner).conditions:
            unknown = unknown or found
    return unknown


def _leading_unit(text: str) -> tuple[str, str] | None:
    """A unit that is the name, or starts it: "days", "Days after loading", "Hours loaded"."""
    whole = parse_unit(text)
    is_name = len(text) < 2 or re.match(r"(strain|ε|hr|rh|min)\b", plain_name(text))
    if whole and whole.dimension in ("time", "ratio") and not is_name:
        return "", text
    first, _, rest = text.replace("_", " ").partition(" ")
    counted_in = parse_unit(first) if len(first) > 3 else None
    if not counted_in or counted_in.dimension != "time":
        return None
    if role_named(rest) in (Role.DURATION, Role.AGE):
        return rest, first
    # "Second gauge" counts no seconds.
    if first.lower() == "second" or role_named(rest) not in (Role.UNKNOWN, Role.LOADED, Role.FORCE):
        return None
    name = f"time {rest}"
    if mentions(Tag.LOADING_AGE, rest) and role_named(name) is not Role.DURATION:
        return "time under load", first
    return None if re.search(r"\d", rest) else (name, first)


def _trailing_unit(text: str) -> tuple[str, str]:
    """Units without brackets: "time_h", "t / d", "J in 1e-6/MPa"."""
    for gap in re.finditer(r"\s+(?:in|en|em)\s+|\s*[,/]\s*|[\s_]+|(?=[%‰°])", text):
        name, rest = text[: gap.start()], text[gap.end() :]
        unit = parse_unit(rest)
        if name.count("(") > name.count(")"):
            continue
        if not name or not unit or re.fullmatch(r"[\d.,]+\)?|strain|ε", plain_name(rest)):
            continue
        wanted = [dimension_of(meaning) for meaning in meanings_of(name)[:1]]
        if _belongs_to_a_number(name, rest, unit, wanted) or _is_a_statistic(rest, wanted):
            continue
        is_degrees = unit.dimension == "temperature" and plain_name(name) == "t"
        if unit.dimension in wanted or is_degrees or len(rest) > 1:
            return name, rest
    return text, ""


def _belongs_to_a_number(name: str, unit_text: str, unit: Unit, wanted: list[str]) -> bool:
    """In "J 28 d" and "age 28 d" the unit belongs to the number, but not in "t0 d"."""
    if not re.search(r"(?<!\bt)(?<!\bt_)(?<!_t)(?<!\bh)\d ?$", name, re.IGNORECASE):
        return False
    if unit_text.startswith("%"):
        return (
            unit_text != "%"
            or wanted != ["ratio"]
            or re.search(r"rh ?=? ?\d+ ?$", name, re.IGNORECASE) is not None
        )
    if unit.dimension == "length":
        return "size" in read_label(f"{name} {unit_text}").conditions
    return unit.dimension in ("time", "temperature", "stress")


def _is_a_statistic(word: str, wanted: list[str]) -> bool:
    """Loggers end a name with Min for the least value, which is no minute."""
    return word == "Min" and wanted != ["time"]


def is_unit(text: str) -> bool:
    """Whether a cell under a name gives its unit."""
    text = text.strip()
    if re.fullmatch(r"\[.*\]", text) or text in ("-", "--"):
        return True
    return parse_unit(re.sub(r"^in\s+", "", text)) is not None

"""What a key and its value state: a rule for each kind of fact."""

import math
import re
from dataclasses import dataclass

from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.reading.notation import vocabulary as w
from creepfit_gui.reading.notation.cells import AmbiguousNumber, parse_number, split_amount
from creepfit_gui.reading.notation.dates import from_serial_day, is_stamp
from creepfit_gui.reading.notation.dimensions import parse_unit
from creepfit_gui.reading.notation.headings import Heading, dimension_of, parse_heading
from creepfit_gui.reading.notation.labels import exposure_named
from creepfit_gui.reading.notation.names import compiled, plain_name
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.sections import names_a_shape, parse_section
from creepfit_gui.reading.notation.tags import Tag, mentions
from creepfit_gui.reading.tables.facts import Fact, Rank, Stated

_Found = tuple[str, Fact] | None

_MEASURED = r"\b(measured|actual|applied|creep|sustained|loading)\b"
_NOMINAL = rf"\b(nominal|target|set|soll\w*|28)\b|{w.PRESSURE}"
_LONGEST_KEY = 6  # words
# These are about something other than the specimen and its test.
_OF_EQUIPMENT = rf"\b(max\w*|min\w*|limit|range|steel|aggregate|bar|rod|plate\w*)\b|{w.RIG}"
_ELSEWHERE = (
    rf"{_OF_EQUIPMENT}|\b(peak|ultimate|yield|offset|span|wait|compensation|curing|cured|storage"
    r"|demou?ld\w*|drying|unload\w*|end|final|cell|capacity|control\w*|factor|resolution|reference"
    r"|pre(?!ss)\w*|gau?ge|fineness|strength|degree|rupture|seating|glass|melting|(bulk|shear"
    r"|section) modulus)\b"
)
_GEOMETRY = (
    (
        Stated.GAUGE_LENGTH,
        r"(?:gau?ge|base|measuring|measurement) (?:length|base)|mess(?:lange|basis|strecke)"
        r"|(?:base|longueur) de mesure|(?:base|longitud) de medi|base di misura|^l ?[0o]$"
        r"|标距|標点",
    ),
    (Stated.VOLUME_TO_SURFACE, r"^v ?/ ?s\b|volume.*surface"),
    (Stated.DIAMETER, r"diamet|durchmesser|^dia\.?$|^[ød⌀∅]$|диаметр|直径"),
    (Stated.RADIUS, r"^(?:\w+ )?radi(?:us|o)$"),
    (Stated.SIDE, r"\b(?:side|edge|kantenlange|cote|lado)\b"),
    (Stated.WIDTH, r"width|breite|largeur|ancho|larghezza|^b$"),
    (Stated.THICKNESS, r"thickness|depth|dicke|epaisseur|espesor|spessore"),
    (Stated.LENGTH, r"^(?:\w+ )?(?:length|height|lange|hohe|longueur|hauteur|altura)$"),
)
_AREA = (
    r"^(?!.*surface)(?:.*\barea\b|cross.section|querschnitt|.*flache$|sec[ct]i[oó]n|aire|a ?[0c]?$)"
)
_SECTION = rf"{w.SPECIMEN}|size|dimension|section|querschnitt|abmessung|geometr|shape"
_GAUGE_FACTOR = r"(?:gau?ge|calibration|scale|dial|demec) (?:factor|constant)|k-faktor|kalibrierf"
_BATCH_FACTOR = r"batch (?:gau?ge |calibration )?factor"
_RATIOS = (
    (Stated.MAGNIFICATION, r"magnif|amplif|vergrosser|ubersetz"),
    (Stated.LEVER_RATIO, r"lever|hebel|levier|palanca"),
)
_BY_ROLE = {
    Role.STRESS: Stated.STRESS,
    Role.STRAIN: Stated.STRAIN,
    Role.FORCE: Stated.FORCE,
    Role.DISPLACEMENT: Stated.DISPLACEMENT,
}


def read_fact(key: str, value: str, decimal: str | None) -> _Found:
    """What a key and its value state, if that is of use."""
    heading = parse_heading(key.strip(" :="))
    if len(plain_name(heading.name).split()) > _LONGEST_KEY:
        return None
    line = _FactLine(heading, f"{key.strip(' :=')}: {value}", value.strip().rstrip("."), decimal)
    rules = (
        _ratio,
        _date,
        _exposure,
        _gauge_factor,
        _section,
        _geometry,
        _specimen,
        _unit,
        _age,
        _amount,
    )
    return next((found for rule in rules if (found := rule(line))), None)


@dataclass(frozen=True)
class _FactLine:
    key: Heading
    text: str
    value: str
    decimal: str | None

    @property
    def name(self) -> str:
        return plain_name(self.key.name)

    def says(self, pattern: str) -> bool:
        return bool(compiled(pattern).search(self.name))

    def amount(self, rank: Rank | None = None) -> Fact:
        """The value as a number, which is NaN if it is none, with its unit or the key's."""
        value = re.sub(r"\s*(±|\+/?-)\s*[\d.,]+|\s+\(.*\)$", "", self.value)
        digits, unit = split_amount(value) or (value, self.key.unit)
        try:
            number = parse_number(digits, self.decimal)
        except AmbiguousNumber:
            number = math.nan
        return Fact(self.text, value, number, unit, self.rank if rank is None else rank)

    @property
    def rank(self) -> Rank:
        if self.says(_MEASURED):
            return Rank.MEASURED
        return Rank.NOMINAL if self.says(_NOMINAL) else Rank.PLAIN


def _ratio(line: _FactLine) -> _Found:
    """Of a lever that multiplies the load, or the movement that a dial sees."""
    sides = re.fullmatch(r"(\d+(?:[.,]\d+)?)(?: ?: ?(\d+(?:[.,]\d+)?)| ?x)?", line.value)
    name = next((name for name, pattern in _RATIOS if line.says(pattern)), None)
    if not (sides and name) or line.key.unit:
        return None
    short, long = sorted(parse_number(side.replace(",", ".")) for side in sides.groups("1"))
    return (name, Fact(line.text, line.value, long / short)) if long > short > 0 else None


def _date(line: _FactLine) -> _Found:
    role, is_written = line.key.role, is_stamp(line.value)
    if is_written and line.says(rf"unloaded|{w.UNLOADING}"):
        return Stated.UNLOADED, Fact(line.text, line.value)
    if is_written and role is not Role.CAST and mentions(Tag.LOADING_AGE, line.name):
        role = Role.LOADED
    if role not in (Role.CAST, Role.LOADED) or line.says(_ELSEWHERE):
        return None
    if is_written:
        return Stated(role), Fact(line.text, line.value)
    number = line.amount().number
    is_serial = not math.isnan(from_serial_day(number))
    return (Stated(role), Fact(line.text, line.value, number)) if is_serial else None


def _exposure(line: _FactLine) -> _Found:
    """As in "Exposure: drying", "Humidity: sealed" and "Sealed: yes"."""
    if line.name == "sealed":
        exposure = {"yes": "sealed", "no": "drying"}.get(plain_name(line.value))
    elif line.says(rf"exposure|sealing|condition|state|environment|{w.HUMIDITY}|{w.SPECIMEN}"):
        exposure = None if line.says(w.CURING) else exposure_named(line.value)
        if re.search(r"\b(until|before|then|for|after)\b", plain_name(line.value)):
            return None
    else:
        return None
    return ("exposure", Fact(line.text, exposure)) if exposure else None


def _gauge_factor(line: _FactLine) -> _Found:
    """Its unit is that of one digit or division: a strain, a length, or none."""
    if line.says(_BATCH_FACTOR) and line.amount().number > 0:
        return Stated.BATCH_FACTOR, line.amount()
    is_per_digit = re.match(r"(?:1|one) (?:div|dig)", line.key.text, re.IGNORECASE)
    if not (is_per_digit or line.says(_GAUGE_FACTOR)):
        return None
    per_digit = r"\s*(?:/|\bper\b|\bpro\b)\s*(?:dig\w*|div\w*|counts?|units?|skt|m?v(?:olt)?\b).*"
    value = re.sub(per_digit, "", line.value, flags=re.IGNORECASE)
    in_key = re.search(rf"[\[(](.*?)(?:{per_digit})?[\])]", line.key.text, flags=re.IGNORECASE)
    key = line.key.with_unit(in_key[1] if in_key else "")
    fact = _FactLine(Heading(unit_text=key.unit_text), line.text, value, line.decimal).amount()
    return None if math.isnan(fact.number) else (Stated.GAUGE_FACTOR, fact)


def _section(line: _FactLine) -> _Found:
    """Sides such as "100 x 100 x 400 mm", or a shape such as "cylinder 150 mm"."""
    has_sides = re.search(r"\d\s*(?:mm|cm|in)?\s*[x×*]\s*\d", line.value, re.IGNORECASE)
    if not line.says(_SECTION) or line.says(_OF_EQUIPMENT):
        return None
    if not (has_sides or names_a_shape(line.value)):
        return None
    # The key may name the shape, and hold the unit.
    shape = re.sub(r"\d", "", line.name)
    described = f"{shape} {line.value} {line.key.unit_text}"
    return (Stated.SECTION, Fact(line.text, described)) if parse_section(described, None) else None


def _geometry(line: _FactLine) -> _Found:
    fact = line.amount()
    if not (fact.unit and fact.number > 0) or line.says(_OF_EQUIPMENT):
        return None
    if fact.unit.dimension == "area":
        return (Stated.AREA, fact) if line.says(_AREA) else None
    if fact.unit.dimension != "length" or line.key.meaning.condition:
        return None
    return next(((name, fact) for name, pattern in _GEOMETRY if line.says(pattern)), None)


def _specimen(line: _FactLine) -> _Found:
    is_name = line.says(r"^\w+( (id|name|label|no\.?|nr\.?))?$") and mentions(
        Tag.SPECIMEN, line.name
    )
    if line.key.role is Role.SPECIMEN and (is_name or line.name == "label"):
        return Stated.SPECIMEN, Fact(line.text, line.value)
    return None


def _unit(line: _FactLine) -> _Found:
    of = re.fullmatch(r"(time|value)? ?units?", line.name)
    unit = parse_unit(line.value)
    if not (of and unit):
        return None
    name = Stated.TIME_UNIT if of[1] == "time" else Stated.VALUE_UNIT
    return name, Fact(line.text, line.value, unit=unit)


def _age(line: _FactLine) -> _Found:
    role = line.key.role
    # Above a table, τ is more often a retardation time than an age.
    if line.says(_ELSEWHERE) or line.name in ("τ", "tau"):
        return None
    fact = line.amount(Rank.PLAIN if role is Role.AGE else Rank.MEASURED)
    is_age = role in (Role.AGE, Role.LOADING_AGE) or (role is Role.LOADED and fact.unit)
    is_time = not math.isnan(fact.number) and (fact.unit is None or fact.unit.dimension == "time")
    return (Stated.AGE, fact) if is_age and is_time else None


def _amount(line: _FactLine) -> _Found:
    """A load or a condition. The unit of the value limits what the key can mean."""
    fact = line.amount()
    unit_text = fact.value.removeprefix((split_amount(fact.value) or (fact.value,))[0]).strip()
    meaning = line.key.with_unit(unit_text or line.key.unit_text).meaning
    if line.name in ("f", "p", "n") and fact.unit and fact.unit.dimension == "force":
        return Stated.FORCE, fact
    if line.key.text == "T" and not fact.unit:
        return None if math.isnan(fact.number) else ("temperature", fact)
    if meaning.condition and CONDITIONS[meaning.condition].choices:
        word = plain_name(line.value)
        is_choice = word in CONDITIONS[meaning.condition].choices
        return (meaning.condition, Fact(line.text, word)) if is_choice else None
    suits = fact.unit.dimension == dimension_of(meaning) if fact.unit else not line.key.unit_text
    if math.isnan(fact.number) or not suits:
        return None
    if meaning.role is Role.CONFINING_PRESSURE:
        return Stated.CONFINING_PRESSURE, fact
    name = meaning.condition or _BY_ROLE.get(meaning.role)
    if not name or not _is_about_the_test(line, name):
        return None
    return name, fact


def _is_about_the_test(line: _FactLine, name: str) -> bool:
    if name == "strength":
        return line.key.conditions.get("age", 28.0) == 28
    if name == "temperature" and line.key.role_by_name not in (Role.CONDITION, Role.TIME):
        return line.name in ("t", "θ")
    is_widely_named = name in ("temperature", "humidity", "modulus") or name not in CONDITIONS
    return not (is_widely_named and line.says(_ELSEWHERE))

"""The specimen's section, its gauge length and its gauge factor, from options and stated facts."""

import re
from dataclasses import dataclass
from functools import cached_property

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import Field, with_role
from creepfit_gui.reading.notation.cells import cell_text
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.rows import texts_of
from creepfit_gui.reading.notation.sections import Section, names_a_shape, parse_section
from creepfit_gui.reading.notation.tags import Tag, mentions
from creepfit_gui.reading.tables.fact_rules import read_fact
from creepfit_gui.reading.tables.facts import Fact, Facts, Stated

_THINNEST_CONCRETE = 25.0
"""[mm]. A thinner specimen is a strip of another material, and has no notional size."""
_SLENDER = 1.5
"""Two sides in this ratio or more, as in 150 × 300, may be a cylinder's diameter and height."""
_LARGEST_STRAIN_PER_DIGIT = 1e-3
_OF_THE_SPECIMEN = (
    Stated.AREA,
    Stated.DIAMETER,
    Stated.WIDTH,
    Stated.THICKNESS,
    Stated.GAUGE_LENGTH,
    Stated.GAUGE_FACTOR,
)
_COUNTED = re.compile(r"dig|dg|div|count|skt|hz|unit|^$", re.IGNORECASE)


@dataclass(frozen=True)
class Scale:
    factor: float
    text: str
    """As it stands in the arithmetic, such as "/ 200 mm"."""


class Specimen:
    def __init__(self, context: TableContext) -> None:
        self._context, self._options = context, context.options

    @cached_property
    def _facts(self) -> Facts:
        """With those that a column repeats in every row, such as a diameter."""
        found: Facts = {}
        for field in with_role(self._context.fields, Role.IGNORE, Role.UNKNOWN):
            is_a_size = field.heading.role in (Role.IGNORE, Role.UNKNOWN)
            if field.chosen or not (is_a_size and field.is_constant()):
                continue
            stated = read_fact(field.heading.text, cell_text(field.probe()[0]), ".")
            if stated and stated[0] in _OF_THE_SPECIMEN:
                found[stated[0]] = [stated[1]]
                field.reason = "it is the same in every row, and counts as a line above the table"
        return found | self._context.table.facts

    def _fact(self, name: Stated) -> Fact | None:
        facts = self._facts.get(name, [])
        return facts[0] if len(facts) == 1 else None

    def _amount(self, name: Stated) -> float | None:
        fact = self._fact(name)
        return fact.amount if fact else None

    def _given_section(self) -> Section | None:
        if self._options.diameter:
            return Section.circle(self._options.diameter)
        return parse_section(self._options.section or "")

    def _stated_section(self) -> Section | None:
        if any(mentions(Tag.HOLLOW, " ".join(texts_of(row))) for row in self._context.table.notes):
            return None
        if diameter := self._amount(Stated.DIAMETER):
            return Section.circle(diameter)
        if radius := self._amount(Stated.RADIUS):
            return Section.circle(2 * radius)
        if side := self._amount(Stated.SIDE):
            return Section.rectangle(side, side)
        width, thickness = self._amount(Stated.WIDTH), self._amount(Stated.THICKNESS)
        if width and thickness:
            return Section.rectangle(width, thickness)
        fact = self._fact(Stated.SECTION)
        section = parse_section(fact.value, None) if fact else None
        if not (fact and section) or names_a_shape(fact.value):
            return section
        # For a rectangle of sides a and b, perimeter² / area = 4 (a + b)² / (a b).
        is_slender = section.perimeter**2 / section.area >= 4 * (1 + _SLENDER) ** 2 / _SLENDER
        return None if is_slender else section

    def area(self) -> float | None:
        """[mm²]"""
        given, stated = self._given_section(), self._stated_section()
        area = self._options.area or (given.area if given else None) or self._amount(Stated.AREA)
        return area or (stated.area if stated else None)

    def given_size(self) -> float | None:
        """The notional size [mm] that follows from the options."""
        return _notional_size(self._given_section())

    def stated_size(self) -> float | None:
        if ratio := self._amount(Stated.VOLUME_TO_SURFACE):
            return 2 * ratio
        return _notional_size(self._stated_section())

    def refuse_several(self, *names: Stated) -> None:
        """One option cannot stand for a column or a row that gives each specimen its own size."""
        for row in self._context.table.notes:
            cells = [cell_text(cell) for cell in row]
            facts = [read_fact(cells[0], cell, self._context.table.decimal) for cell in cells[1:]]
            amounts = {fact[1].number for fact in facts if fact and fact[0] in names}
            if len({amount for amount in amounts if amount > 0}) > 1:
                raise InputError(
                    f"{self._context.place}: '{cells[0]}' differs between the columns. Put each "
                    "specimen in a table of its own, or add columns of strain and stress."
                )
        for field in with_role(self._context.fields, Role.IGNORE, Role.UNKNOWN):
            sizes = set(field.probe())
            stated = read_fact(field.heading.text, cell_text(max(sizes, default=0.0)), ".")
            if len(sizes) > 1 and stated and stated[0] in names and not field.chosen:
                raise InputError(
                    f"{self._context.place}: {field.title} differs between the rows. Put each "
                    "specimen in a table of its own, or add columns of strain and stress."
                )

    def per_area(self, subject: str) -> Scale:
        area = self.area()
        if area is None:
            self.refuse_several(Stated.AREA, Stated.DIAMETER)
            raise self._context.question(
                f"{subject} is a force, and the area that carries it is not stated. Give "
                + option("diameter")
                + ", "
                + option("section")
                + " or "
                + option("area")
                + ".",
                "area",
            )
        return Scale(1 / area, f"/ {area:.6g} mm²")

    def per_gauge_length(self, subject: str) -> Scale:
        length = self._options.gauge_length or self._amount(Stated.GAUGE_LENGTH)
        magnified = None if self._options.gauge_length else self._fact(Stated.MAGNIFICATION)
        if length and magnified:
            raise self._context.question(
                f"a line states '{magnified.text}'. If the readings are still magnified, give "
                + option("gauge_length", length * magnified.number)
                + "; if not, give "
                + option("gauge_length", length)
                + ".",
                "gauge_length",
            )
        if length:
            return Scale(1 / length, f"/ {length:.6g} mm")
        self.refuse_several(Stated.GAUGE_LENGTH)
        text = f"{subject} is a length change, so the length that it is measured over is needed. "
        text += "Give " + option("gauge_length") + " in mm"
        if whole := self._amount(Stated.LENGTH):
            text += ", or " + option("gauge_length", whole) + " for the whole specimen"
        raise self._context.question(text + ".", "gauge_length")

    def counts_digits(self, field: Field) -> bool:
        """Whether a column without a known unit is what the gauge factor is for."""
        fact = self._fact(Stated.GAUGE_FACTOR)
        is_stated = fact is not None and bool(
            fact.unit or abs(fact.number) < _LARGEST_STRAIN_PER_DIGIT
        )
        return bool(self._options.gauge_factor) or (is_stated and not field.heading.unit_text)

    def per_digit(self, field: Field) -> Scale:
        if given := self._options.gauge_factor:
            return _microstrain(given)
        scale, batch = self._stated_per_digit(field), self._fact(Stated.BATCH_FACTOR)
        if batch is None:
            return scale
        # The maker of a vibrating wire gives a factor for each batch, on top of the nominal one.
        return Scale(scale.factor * batch.number, f"{scale.text} × {batch.number:.6g}")

    def _stated_per_digit(self, field: Field) -> Scale:
        fact = self._fact(Stated.GAUGE_FACTOR)
        if fact and fact.amount and fact.unit and fact.unit.dimension == "length":
            length = self.per_gauge_length(field.title)
            return Scale(fact.amount * length.factor, f"× {fact.amount:.6g} mm {length.text}")
        if fact and fact.amount and fact.unit and fact.unit.factor != 1:
            return _microstrain(1e6 * fact.amount)
        # A foil gauge's factor of about 2 has no unit either, but goes with volts.
        if fact and _COUNTED.search(field.heading.unit_text):
            is_strain = abs(fact.number) < _LARGEST_STRAIN_PER_DIGIT
            scale = _microstrain(1e6 * fact.number if is_strain else fact.number)
            self._context.note(
                "units", f"'{fact.text}' was read as {scale.text[2:]} for each digit."
            )
            return scale
        per = (
            "digit (Hz²/1000)"
            if field.heading.dimension == "frequency"
            else field.heading.unit_text
        )
        text = f"{field.title} is a raw signal. Give " + option("gauge_factor")
        text += f", the strain in µm/m for 1 {per}"
        if fact and fact.number:
            text += f"; in mV/V, a quarter bridge with '{fact.text}' has {4000 / fact.number:.5g}"
        raise self._context.question(text + ".", "gauge_factor")


def _microstrain(factor: float) -> Scale:
    return Scale(1e-6 * factor, f"× {factor:.6g} µm/m")


def _notional_size(section: Section | None) -> float | None:
    # The notional size of a cylinder or a square prism is half its width.
    if section is None or 2 * section.notional_size < _THINNEST_CONCRETE:
        return None
    return round(section.notional_size, 6)

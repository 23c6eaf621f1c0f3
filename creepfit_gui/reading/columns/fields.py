"""A column with the role that it is read with, and the reason for that role."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.errors import Question
from creepfit_gui.core.messages import option
from creepfit_gui.core.wording import listed
from creepfit_gui.reading.notation.cells import CellColumn
from creepfit_gui.reading.notation.headings import Heading, parse_heading
from creepfit_gui.reading.notation.labels import read_label, without_exposure
from creepfit_gui.reading.notation.names import plain_name
from creepfit_gui.reading.notation.roles import Role, role_choices
from creepfit_gui.reading.notation.tags import Tag, mentions
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.tables.table import SheetTable

PROBED_CELLS = 400
_LISTED_TITLES = 5


@dataclass(eq=False)
class Field:
    index: int
    heading: Heading
    column: CellColumn
    role: Role
    reason: str
    """Why it has this role, or why it is not used."""
    condition: str = ""
    """Which of CONDITIONS, for that role."""
    chosen: bool = False
    """The user gave its role."""
    named: bool = True
    """Its role follows from its name, not only from its unit or place."""

    @property
    def title(self) -> str:
        return f"column '{self.heading.text}'" if self.heading.text else f"column {self.index + 1}"

    @property
    def name(self) -> str:
        return " ".join(self.heading.name.split()) or f"column {self.index + 1}"

    @property
    def role_name(self) -> str:
        """As the option `columns` takes it."""
        return self.condition.replace("_", "-") if self.role is Role.CONDITION else self.role.value

    @property
    def dimension(self) -> str:
        """What its role needs its unit to measure."""
        if self.role is Role.CONDITION:
            return CONDITIONS[self.condition].dimension
        return self.role.dimension

    def mentions(self, tag: Tag) -> bool:
        return mentions(tag, self.heading.name)

    def become(self, role: Role, reason: str, *, condition: str = "") -> None:
        self.role, self.reason, self.condition = role, reason, condition

    def guess(self, role: Role, reason: str) -> None:
        """Give it a role that its name does not."""
        self.become(role, reason)
        self.named = False

    def drop(self, reason: str) -> None:
        self.become(Role.IGNORE, reason)

    def sample(self) -> Array:
        """Cells from all along the column in their base unit, the same rows for every column."""
        numbers = self.column.numbers[:: len(self.column.numbers) // PROBED_CELLS + 1]
        return self.heading.unit.to_base(numbers) if self.heading.unit else numbers

    def probe(self) -> Array:
        """Some of its numbers as they are written."""
        numbers = self.column.numbers[:: len(self.column.numbers) // PROBED_CELLS + 1]
        return numbers[~np.isnan(numbers)]

    def peak(self) -> float:
        """The greatest size in its sample, in the base unit."""
        return float(np.abs(np.nan_to_num(self.sample())).max())

    def is_constant(self) -> bool:
        numbers = self.probe()
        return numbers.size > 1 and not np.ptp(numbers)

    def is_stepwise(self) -> bool:
        """Whether it takes a few values, as a setting does, and not a new one in each row."""
        numbers, texts = self.probe(), self.column.texts
        if not numbers.size and texts is not None:
            return len(set(texts[:PROBED_CELLS])) <= max(1, len(texts[:PROBED_CELLS]) / 2)
        is_sparse = 2 * numbers.size <= min(len(self.column.numbers), PROBED_CELLS / 2)
        return is_sparse or len(np.unique(numbers)) <= max(1, numbers.size / 2)


def with_role(fields: Iterable[Field], *roles: Role) -> list[Field]:
    return [field for field in fields if field.role in roles]


def with_condition(fields: Iterable[Field], name: str) -> list[Field]:
    return [field for field in with_role(fields, Role.CONDITION) if field.condition == name]


def prefer(rivals: list[Field], is_better: Callable[[Field], object], reason: str) -> list[Field]:
    """The rivals that pass a test, if any does. The others get `reason`, with {} for a winner."""
    winners = [field for field in rivals if is_better(field)]
    for field in rivals:
        if winners and field not in winners:
            field.drop(reason.replace("{}", winners[0].title))
    return winners or rivals


def plainest(fields: Sequence[Field]) -> Field:
    """Of columns that say the same, "Time" before "Run time", wherever they stand."""
    return min(fields, key=lambda field: (len(field.heading.name), field.heading.text))


def titles(fields: Sequence[Field]) -> str:
    more = [f"{len(fields) - _LISTED_TITLES} more"] if fields[_LISTED_TITLES:] else []
    return listed([field.title for field in fields[:_LISTED_TITLES]] + more)


def words_of(name: str) -> set[str]:
    return set(re.findall(r"\d+|[^\W\d_]+", plain_name(name)))


def stem_of(name: str) -> str:
    """A name without what numbers or labels it, so that "Prism A" and "Prism B" are alike."""
    rest = without_exposure(read_label(name).rest)
    words = re.findall(r"[^\W\d_]+", rest)
    return " ".join(word for word in words if len(word) > 1 and not re.fullmatch("[ivx]+", word))


def are_alike(fields: Sequence[Field]) -> bool:
    return len({stem_of(field.heading.name) for field in fields}) == 1


def columns_option(options: ReadOptions, entries: Mapping[Field, str]) -> str:
    """The option `columns` with these entries added to those that are given."""
    merged = dict(enumerate(options.columns)) | {f.index: text for f, text in entries.items()}
    return option("columns", ",".join(merged.get(index, "") for index in range(max(merged) + 1)))


def fields_of(table: SheetTable, options: ReadOptions) -> list[Field]:
    """A field for each column, with the role that its heading or the option `columns` gives."""
    width = max(len(table.columns), len(table.headings))
    if any(options.columns[width:]):
        raise Question(
            f"{table.place} has {width} columns, but " + option("columns") + " names "
            f"{len(options.columns)}. Give one entry for each column.",
            "columns",
        )
    fields = []
    for index in range(width):
        heading = table.headings[index] if index < len(table.headings) else Heading()
        has_cells = index < len(table.columns)
        column = table.columns[index] if has_cells else CellColumn(np.full(len(table), np.nan))
        entry = options.columns[index].strip() if index < len(options.columns) else ""
        given = _entry_as_heading(entry, table.place)
        fields.append(_field(index, _overruled(heading, given), column, chosen=bool(given.role)))
    return fields


def _entry_as_heading(entry: str, place: str) -> Heading:
    given = parse_heading(entry)
    if entry and not (given.role or given.unit or given.conditions):
        raise Question(
            f"{place}: '{entry}' in " + option("columns") + " is neither a role nor a unit. The "
            f"roles are {', '.join(role_choices())}.",
            "columns",
        )
    return given


def _overruled(heading: Heading, given: Heading) -> Heading:
    if not given.text:
        return heading
    is_bare_role = without_exposure(given.name) in ("", *role_choices())
    return replace(
        heading,
        name=heading.name if is_bare_role else given.name,
        meanings=given.meanings or heading.meanings,
        unit_text=given.unit_text or heading.unit_text,
        conditions=heading.conditions | given.conditions,
        age_lacks_unit=heading.age_lacks_unit and "age" not in given.conditions,
        log_base=given.log_base or heading.log_base,
    )


def _field(index: int, heading: Heading, column: CellColumn, *, chosen: bool) -> Field:
    meaning = heading.meaning
    if chosen:
        # If the unit does not suit the role, that is asked about when the column is converted.
        meaning = meaning if meaning.role else heading.meanings[0]
        reason = "given in " + option("columns")
    elif meaning.role is Role.IGNORE:
        reason = f"by its name it holds {meaning.remark or 'nothing of use'}"
    elif meaning.role is Role.UNKNOWN and heading.role_by_name in _WITH_A_UNIT:
        reason = f"{heading.unit_text} is no unit of {heading.role_by_name.label}"
    elif meaning.role is Role.UNKNOWN:
        reason = "its name is not known" if heading.text else "it has no name"
    else:
        reason = "by its name and unit" if heading.unit else "by its name"
    return Field(index, heading, column, meaning.role, reason, meaning.condition, chosen)


_WITH_A_UNIT = [role for role in Role if role.dimension]

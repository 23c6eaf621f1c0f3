"""Numbers, amounts with a unit, and dates, as they are typed in cells."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.reading.notation.dates import is_stamp, parse_stamps
from creepfit_gui.reading.notation.dimensions import Unit, parse_unit
from creepfit_gui.reading.notation.tags import Tag, mentions

Cell = str | float
"""Text, or a number that a workbook stored as one."""
Row = Sequence[Cell]

JUST_BEFORE_LOADING = -1e-9  # d
_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
_GROUPED = r"[1-9]\d{0,2}(?:[%s ']\d{3})+"
_STYLES = {
    ".": re.compile(rf"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+){_EXPONENT}|{_GROUPED % ','}(?:\.\d*)?)"),
    ",": re.compile(rf"[-+]?(?:(?:\d+(?:,\d+)?|,\d+){_EXPONENT}|{_GROUPED % '.'}(?:,\d+)?)"),
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_AMOUNT = re.compile(r"([-+−]?[\d.,' ]*\d(?:[eE][-+]?\d+)?)\s*([^\d\s].*)")
_MISSING = re.compile(r"[-–—?*./x]*|[-+]?(nan|inf\w*)|n[./]?[ad]\.?|null|none|#\S*[!?A]", re.I)


class CellKind(Enum):
    EMPTY = auto()
    """Also a mark for a missing value."""
    NUMBER = auto()
    """Also a date, or a time in words such as "before loading"."""
    AMOUNT = auto()
    """A number with its unit."""
    TEXT = auto()


class AmbiguousNumber(Exception):
    """A cell such as 1,234 in a table that does not show which mark is the decimal one."""


def _tidy(text: str) -> str:
    if not text.isascii():
        text = re.sub("10(?=[⁰¹²³⁴-⁹])", "10^", text)
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
        text = text.replace("’", "'").replace("٫", ".")
    if text.endswith(("-", ")")):
        text = re.sub(r"^\(([\d.,' ]+)\)$|^([\d.,' ]*\d)-$", r"-\1\2", text)
    return re.sub(r"(?<=\d)(?:[dD](?=[-+]\d)|\s*[x×*·]\s*10(?:\^|(?=-)))", "e", text.strip())


def parse_number(cell: Cell, decimal: str | None = ".") -> float:
    """The number in a cell, or NaN. `decimal` settles only cells that could be read both ways."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else math.nan
    if not cell:
        return math.nan
    if decimal == "." and "_" not in cell:
        try:
            number = float(cell)
        except ValueError:
            pass
        else:
            return number if math.isfinite(number) else math.nan
    text = _tidy(cell)
    if decimal is None and _EITHER.fullmatch(text):
        raise AmbiguousNumber(text)
    for mark in (",", ".") if decimal == "," else (".", ","):
        if _STYLES[mark].fullmatch(text):
            digits = text.replace("." if mark == "," else ",", "").replace(" ", "").replace("'", "")
            number = float(digits.replace(",", "."))
            return number if math.isfinite(number) else math.nan
    return math.nan


def split_amount(text: str) -> tuple[str, Unit] | None:
    """The number, still as text, and the unit of a cell such as "2,5 h"."""
    match = _AMOUNT.fullmatch(text.strip()) if len(text) < 80 else None
    unit = parse_unit(match[2]) if match else None
    if not match or not unit or match[2].strip() in ("-", "--", "/"):
        return None
    return None if math.isnan(parse_number(match[1])) else (match[1], unit)


def decimal_mark(rows: Iterable[Row], separator: str) -> str | None:
    """The decimal mark that the readings show, or None if they leave it open."""
    shown: set[str] = set()
    open_marks: dict[int, str] = {}
    whole: set[int] = set()
    for row in rows:
        for index, cell in enumerate(row):
            if not isinstance(cell, str):
                continue
            if "." not in cell and "," not in cell:
                if cell.isdigit() and len(cell) == 3:
                    whole.add(index)
                continue
            amount = None if cell[-1].isdigit() else split_amount(cell)
            text = _tidy(amount[0] if amount else cell)
            if _EITHER.fullmatch(text):
                open_marks[index] = open_marks.get(index, "") + text[-4]
            else:
                shown.update(mark for mark, style in _STYLES.items() if style.fullmatch(text))
    if len(shown) == 1:
        return shown.pop()
    # 1.234 is a decimal number, unless semicolons or a 500 above it point to a thousands mark.
    doubt = shown or separator == ";" or (separator != "," and whole & open_marks.keys())
    if open_marks and (doubt or any("," in marks for marks in open_marks.values())):
        return None
    return "."


@lru_cache(maxsize=65536)
def cell_kind(cell: Cell) -> CellKind:
    if not isinstance(cell, str):
        return CellKind.NUMBER
    if _MISSING.fullmatch(cell):
        return CellKind.EMPTY
    if not math.isnan(parse_number(cell)) or is_stamp(cell):
        return CellKind.NUMBER
    if split_amount(cell):
        return CellKind.AMOUNT
    return CellKind.TEXT if math.isnan(duration_in_words(cell)) else CellKind.NUMBER


def duration_in_words(text: str) -> float:
    """The load duration [d] of a reading "before loading" or "after loading"; otherwise NaN."""
    if mentions(Tag.BEFORE_LOADING, text):
        return JUST_BEFORE_LOADING
    return 0.0 if mentions(Tag.AT_LOADING, text) else math.nan


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass(frozen=True)
class CellColumn:
    """The cells under a heading. Each is in at most one of the arrays."""

    numbers: Array
    texts: np.ndarray | None = None
    """Cells that are neither numbers nor dates, with "" elsewhere."""
    stamps: Array | None = None
    """Seconds since 1970 for a date, or since midnight for a clock: day first and month first."""
    clock_parts: int = 0
    """2 for cells like 10:30, 3 for 10:30:00, and 0 for dates."""

    def __getitem__(self, rows: slice) -> "CellColumn":
        texts = None if self.texts is None else self.texts[rows]
        stamps = None if self.stamps is None else self.stamps[:, rows]
        return CellColumn(self.numbers[rows], texts, stamps, self.clock_parts)

    def cell(self, row: int) -> Cell:
        if not math.isnan(self.numbers[row]):
            return float(self.numbers[row])
        return "" if self.texts is None else self.texts[row]

    def labels(self) -> np.ndarray:
        """Each cell as it stands, whether number or text; NaN where it is empty."""
        if self.texts is None:
            return self.numbers
        return np.where(self.texts == "", self.numbers.astype(object), self.texts)

    def readable(self) -> np.ndarray:
        """Which cells hold a number or a date."""
        found = ~np.isnan(self.numbers)
        return found if self.stamps is None else found | ~np.isnan(self.stamps).all(axis=0)

    def filled(self) -> np.ndarray:
        return self.readable() if self.texts is None else self.readable() | (self.texts != "")


def parse_column(cells: Sequence[Cell] | np.ndarray, decimal: str | None) -> CellColumn:
    count = len(cells)
    probes = [cells[row] for row in range(0, count, count // 8 + 1)]
    stamps, parts = None, 0
    numbers = np.full(count, np.nan)
    texts = np.array(cells, dtype=object)
    rest = np.arange(count)
    if sum(isinstance(cell, str) and is_stamp(cell) for cell in probes) > len(probes) / 2:
        stamps, parts = parse_stamps(texts)
        rest = np.flatnonzero(np.isnan(stamps).all(axis=0))
    known = {cell: parse_number(cell, decimal) for cell in set(texts[rest])}
    numbers[rest] = [known[cell] for cell in texts[rest]]
    rest = rest[np.isnan(numbers[rest])]
    rest = rest[texts[rest] != ""]
    if stamps is None and any(is_stamp(str(cell)) for cell in set(texts[rest])):
        stamps = np.full((2, count), np.nan)
        stamps[:, rest], parts = parse_stamps(texts[rest])
        rest = rest[np.isnan(stamps[:, rest]).all(axis=0)]
    if not rest.size:
        return CellColumn(numbers, None, stamps, parts)
    left = np.full(count, "", dtype=object)
    tidied = {cell: " ".join(unicodedata.normalize("NFC", str(cell)).split()) for cell in known}
    left[rest] = [tidied[cell] for cell in texts[rest]]
    return CellColumn(numbers, left, stamps, parts)


def parse_rows(rows: Sequence[Row], decimal: str | None) -> list[CellColumn]:
    width = max(map(len, rows), default=0) or 1
    return [
        parse_column([row[index] if index < len(row) else "" for row in rows], decimal)
        for index in range(width)
    ]


def stack(blocks: Iterable[list[CellColumn]], expected_rows: int) -> list[CellColumn]:
    """Blocks of rows, one below the other. Each is copied as it comes, so its memory is reused."""
    growing: list[_Growing] = []
    rows = 0
    for block in blocks:
        size = len(block[0].numbers)
        while len(growing) < len(block):
            growing.append(_Growing(expected_rows, rows))
        for index, column in enumerate(growing):
            column.append(block[index] if index < len(block) else CellColumn(np.full(size, np.nan)))
        rows += size
    return [column.whole() for column in growing]


class _Growing:
    def __init__(self, capacity: int, empty_rows: int) -> None:
        # Memory that is never written to costs nothing.
        self._numbers = np.empty(max(capacity, empty_rows))
        self._numbers[:empty_rows] = np.nan
        self._size = empty_rows
        self._texts: list[tuple[slice, np.ndarray]] = []
        self._stamps: list[tuple[slice, Array]] = []
        self._clock_parts = 0

    def append(self, part: CellColumn) -> None:
        rows = slice(self._size, self._size + len(part.numbers))
        if rows.stop > len(self._numbers):
            self._numbers = np.concatenate([self._numbers[: self._size], np.empty(rows.stop)])
        self._numbers[rows], self._size = part.numbers, rows.stop
        if part.texts is not None:
            self._texts.append((rows, part.texts))
        if part.stamps is not None:
            self._clock_parts = self._clock_parts if self._stamps else part.clock_parts
            self._stamps.append((rows, part.stamps))

    def whole(self) -> CellColumn:
        texts = stamps = None
        if self._texts:
            texts = np.empty(self._size, dtype=object)
            texts.fill("")
            for rows, cells in self._texts:
                texts[rows] = cells
        if self._stamps:
            stamps = np.full((2, self._size), np.nan)
            for rows, seconds in self._stamps:
                stamps[:, rows] = seconds
        return CellColumn(self._numbers[: self._size], texts, stamps, self._clock_parts)

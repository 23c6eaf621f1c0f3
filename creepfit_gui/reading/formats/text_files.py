"""Delimited text, as rows at its top and as columns of numbers below."""

import io
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain

import numpy as np

from creepfit_gui.core.errors import InputError
from creepfit_gui.reading import limits
from creepfit_gui.reading.formats.decoding import BLOCK_BYTES, find_encoding, line_blocks
from creepfit_gui.reading.formats.registry import format_of
from creepfit_gui.reading.formats.separators import (
    SEPARATORS,
    find_separator,
    regroup,
    split_lines,
    tabs_align,
)
from creepfit_gui.reading.notation.cells import (
    CellColumn,
    Row,
    cell_text,
    parse_column,
    parse_rows,
    stack,
)
from creepfit_gui.reading.notation.rows import count_numbers, names_a_time
from creepfit_gui.reading.notices import Notices, name_rows
from creepfit_gui.reading.source import Source

_SMALL_BYTES = 300_000
_THREADS = 2
_HALF_DAY = re.compile(rb"(:\d\d) ([AP]M)\b")


class TextSheet:
    """The one sheet of a text file."""

    name = ""

    def __init__(self, source: Source, notices: Notices) -> None:
        self._source, self._notices = source, notices
        self._encoding = find_encoding(source, notices)
        preamble = (source.options.first_row or 1) - 1
        first = self._top(preamble)[0]
        if not first.strip():
            raise InputError(f"{source.name} is empty. Save the readings in it, or choose another.")
        if re.match(rb"\s*<(\?xml|!doctype|html|table)", first, re.IGNORECASE):
            raise InputError(
                f"{source.name} is a web page or XML. Open it in a spreadsheet, and save it as "
                "xlsx or CSV."
            )
        self._small = len(source.content) <= _SMALL_BYTES
        wanted = None if self._small else preamble + limits.HEAD_ROWS
        lines = first.split(b"\n", wanted or -1)[:wanted]
        self._lines = [line.decode(errors="replace").removesuffix("\r") for line in lines]
        self.format = format_of(self._lines)
        probe = self._lines[preamble : preamble + limits.HEAD_ROWS] or self._lines
        given = source.options.separator
        self.separator = SEPARATORS[given] if given else find_separator(probe)
        # An instrument means the empty cells that it writes.
        self._squeeze = self.separator == "\t" and not self.format.name and tabs_align(probe)
        self._joins_halves = self.separator == " " and bool(_HALF_DAY.search(first[:_SMALL_BYTES]))
        self.head, self._starts = self._split(self._lines)
        limits.check_table_size(source.name, len(self.head), max(map(len, self.head)))

    def _top(self, lines: int) -> tuple[bytes, float, Iterator[tuple[bytes, float]]]:
        """Text that reaches past so many lines, its share of the file, and the blocks after it."""
        blocks = line_blocks(self._source, self._encoding)
        top, done = next(blocks, (b"", 1.0))
        while lines and done < 1 and top.count(b"\n") < lines + limits.HEAD_ROWS:
            more, done = next(blocks, (b"", 1.0))
            top += more
        return top, done, blocks

    def _split(self, lines: list[str]) -> tuple[list[Row], list[int]]:
        if self._joins_halves:
            lines = [_HALF_DAY.sub(rb"\1\2", line.encode()).decode() for line in lines]
        rows, starts = split_lines(lines, self.separator)
        if self._squeeze:
            rows = [[cell for cell in row if cell] for row in rows]
        return rows, starts

    def rows_above(self, start: int) -> list[Row]:
        """The rows before the readings. Names with spaces in them are put together again."""
        readings = self.head[start : start + 50]
        if self.separator == " ":
            return [regroup(self._lines[line], readings) for line in self._starts[:start]]
        rows = self.head[:start]
        if self.separator == ",":
            rows = list(map(_with_whole_brackets, rows))
        # A header that was typed in afterwards may be separated differently from the readings.
        if rows and len(rows[-1]) == 1:
            names = regroup(self._lines[self._starts[start - 1]], readings)
            rows[-1] = names if names_a_time(names) else rows[-1]
        return rows

    def sample(self, start: int) -> Sequence[Row]:
        """Readings that show how numbers are written."""
        if self._small:
            return self.head[start:]
        tail = self._source.content[-2000:].decode("ascii", "replace").splitlines()[1:]
        return [*self.head[start : start + 100], *self._split(tail)[0]]

    def columns(
        self, start: int, decimal: str | None, progress: Callable[[float], None]
    ) -> list[CellColumn]:
        if self._small:
            rows = self.head[start:]
            if self.separator == " ":
                rows = self._aligned(rows, start)
            return parse_rows(rows, decimal)
        width = max(map(len, self.head[start:]))
        self._check_size(width)
        line_bytes = sum(map(len, self._lines)) / len(self._lines) + 1
        expected_rows = min(int(1.2 * len(self._source.content) / line_bytes), limits.ROWS)
        columns = stack(self._parsed_blocks(start, width, decimal, progress), expected_rows)
        if self.separator == " " and width > 2:
            self._note_short(
                np.flatnonzero(columns[1].filled() & ~columns[width - 1].filled()), start
            )
        return columns

    def _parsed_blocks(
        self, start: int, width: int, decimal: str | None, progress: Callable[[float], None]
    ) -> Iterator[list[CellColumn]]:
        # pandas parses numbers without the GIL, so a few blocks can be under way at once.
        with ThreadPoolExecutor(_THREADS) as pool:
            pending: deque[Future[list[CellColumn]]] = deque()
            for block, done in self._blocks_from(self._starts[start]):
                pending.append(pool.submit(self._parse_block, block, width, decimal))
                if len(pending) > _THREADS:
                    yield pending.popleft().result()
                progress(done)
            while pending:
                yield pending.popleft().result()

    def _check_size(self, width: int) -> None:
        content = self._source.content
        # The shortest row of readings, "1,2", takes four bytes.
        if len(content) / 4 <= min(limits.ROWS, limits.CELLS / width):
            return
        end = ord("\n" if b"\n" in content[:BLOCK_BYTES] else "\r")
        codes = np.frombuffer(content, np.uint8)
        rows = sum(
            int(np.count_nonzero(codes[offset : offset + BLOCK_BYTES] == end))
            for offset in range(0, len(content), BLOCK_BYTES)
        )
        limits.check_table_size(self._source.name, rows, width)

    def _blocks_from(self, line: int) -> Iterator[tuple[bytes, float]]:
        top, done, blocks = self._top(line if line > limits.HEAD_ROWS else 0)
        return chain([(top.split(b"\n", line)[-1], done)], blocks)

    def _parse_block(self, block: bytes, width: int, decimal: str | None) -> list[CellColumn]:
        import pandas as pd

        if decimal and decimal != self.separator and not (self._squeeze or self._joins_halves):
            try:
                # The row of zeros fixes the width, so that pandas refuses a longer row.
                frame = pd.read_csv(
                    io.BytesIO(self.separator.join("0" * width).encode() + b"\n" + block),
                    sep=r"\s+" if self.separator == " " else self.separator,
                    header=None,
                    decimal=decimal,
                    skip_blank_lines=False,
                    skipinitialspace=self.separator in ",;" and b'"' in block,
                    keep_default_na=False,
                    na_values=[""],
                    low_memory=False,
                )
            except (ValueError, OverflowError):
                pass
            else:
                return [
                    _finite(cells.to_numpy(float)[1:])
                    if cells.dtype.kind in "iuf"
                    else parse_column(cells.to_numpy(object, na_value="")[1:], decimal)
                    for _, cells in frame.items()
                ]
        text = block.decode(errors="replace").replace("\r", "")
        rows, _ = self._split(text.removesuffix("\n").split("\n"))
        limits.check_table_size(self._source.name, len(rows), max(map(len, rows)))
        return parse_rows(rows, decimal)

    def _aligned(self, rows: list[Row], start: int) -> list[Row]:
        """Between spaces an empty cell shows only by where the other cells stand."""
        lines = [self._lines[line].expandtabs() for line in self._starts[start:]]
        numeric = [i for i, row in enumerate(rows) if 1 < len(row) == count_numbers(row)]
        width = max((len(rows[index]) for index in numeric), default=0)
        short = [index for index in numeric if len(rows[index]) < width]
        if not short:
            return rows
        spans = {i: [m.span() for m in re.finditer(r"\S+", lines[i])] for i in numeric}
        full = np.array([found for found in spans.values() if len(found) == width]).reshape(
            -1, width, 2
        )
        left, right = full[..., 0].min(axis=0, initial=10**9), full[..., 1].max(axis=0, initial=0)
        rows, unplaced = list(rows), []
        for index in short:
            places = [np.flatnonzero((left < to) & (right > at)) for at, to in spans[index]]
            slots = {int(place[0]) for place in places if len(place) == 1}
            if len(slots) == len(rows[index]) and "  " in lines[index]:
                cells = dict(zip(sorted(slots), rows[index], strict=True))
                rows[index] = [cells.get(slot, "") for slot in range(width)]
            else:
                unplaced.append(index)
        self._note_short(np.array(unplaced, dtype=int), start)
        return rows

    def _note_short(self, indices: np.ndarray, start: int) -> None:
        if indices.size:
            self._notices.add(
                "short rows",
                f"{self._source.name}, {name_rows(indices + start + 1)}: cells are missing, and "
                "spaces do not show which; the last columns were taken as the empty ones. If that "
                "is wrong, write - in each empty cell.",
            )


def _with_whole_brackets(row: Row) -> Row:
    """The comma of an unquoted "J(t,t0)" separates no cells."""
    cells: list[str] = []
    for cell in map(cell_text, row):
        is_open = bool(cells) and cells[-1].count("(") > cells[-1].count(")")
        if is_open and cell.count(")") > cell.count("("):
            cells[-1] += "," + cell
        else:
            cells.append(cell)
    return cells


def _finite(numbers: np.ndarray) -> CellColumn:
    infinite = np.isinf(numbers)
    if not infinite.any():
        return CellColumn(numbers)
    return CellColumn(
        np.where(infinite, np.nan, numbers), np.where(infinite, "inf", "").astype(object)
    )

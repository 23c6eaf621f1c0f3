"""The sheets of xlsx, xls and ods files."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, count, islice
from typing import Any

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.messages import option
from creepfit_gui.reading import limits
from creepfit_gui.reading.formats.declaration import SIGNATURE_LINES
from creepfit_gui.reading.formats.registry import format_of
from creepfit_gui.reading.notation.cells import Cell, CellColumn, Row, parse_rows, stack
from creepfit_gui.reading.notation.rows import texts_of
from creepfit_gui.reading.source import Source

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BLOCK_ROWS = 10_000
_SCANNED_BYTES = 2_000_000
# A formula with the value that was stored for it, in xlsx and in ods.
_XLSX_FORMULA = re.compile(rb"<c ([^>]*)><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v>([^<]*))?")
_ODS_FORMULA = re.compile(rb"<table:table-cell [^>]*table:formula=[^>]*>")


def is_workbook(source: Source) -> bool:
    return source.content.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, source: Source) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._source = source
        with _damage_reported(source.name):
            if source.content.startswith(_ZIP):
                _check_unpacked(source)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
            sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]

    def chosen(self) -> list[str]:
        for name in self._source.options.sheets:
            if name not in self.names:
                raise Question(
                    f"{self._source.name} has no sheet '{name}'. With "
                    + option("sheets")
                    + f", name any of: {', '.join(self.names)}.",
                    "sheets",
                )
        return list(self._source.options.sheets) or [n for n in self.names if n not in self.hidden]

    def sheet(self, name: str) -> "WorkbookSheet":
        with _damage_reported(self._source.name):
            return WorkbookSheet(self._source, name, self._book.get_sheet_by_name(name))


class WorkbookSheet:
    separator = ""

    def __init__(self, source: Source, name: str, sheet: Any) -> None:
        self.name, self._file, self._height = name, source.name, sheet.height
        limits.check_table_size(f"{source.name}, sheet '{name}'", sheet.height, sheet.width)
        self._rest: Iterator[Row] = iter(())
        if sheet.start is not None:
            self._rest = ([_cell(value) for value in row] for row in sheet.iter_rows())
        wanted = limits.HEAD_ROWS + (source.options.first_row or 0)
        self.head: list[Row] = list(islice(self._rest, wanted))
        self.format = format_of(["\t".join(texts_of(row)) for row in self.head[:SIGNATURE_LINES]])

    def rows_above(self, start: int) -> list[Row]:
        return self.head[:start]

    def sample(self, start: int) -> Sequence[Row]:
        return self.head[start:]

    def columns(
        self, start: int, decimal: str | None, progress: Callable[[float], None]
    ) -> list[CellColumn]:
        rows = chain(self.head[start:], self._rest)

        def blocks() -> Iterator[list[CellColumn]]:
            for done in count(0, _BLOCK_ROWS):
                progress(min(1.0, done / self._height))
                with _damage_reported(self._file):
                    block = list(islice(rows, _BLOCK_ROWS))
                if not block:
                    return
                yield parse_rows(block, decimal)

        return stack(blocks(), self._height)


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    if isinstance(value, int) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()} s"
    return str(value).strip()


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    from python_calamine import CalamineError

    damage = (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError)
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in calamine arrives as a class that cannot be imported.
        if not isinstance(error, (*damage, ValueError)) and "Panic" not in type(error).__name__:
            raise
        raise InputError(
            f"{name} cannot be opened as a workbook ({error}). It may be damaged or protected by "
            "a password; save it again as xlsx or CSV."
        ) from None


def _check_unpacked(source: Source) -> None:
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        if size > limits.UNPACKED_BYTES:
            raise InputError(
                f"{source.name} unpacks to {size / 1e6:,.0f} MB, and the limit is "
                f"{limits.UNPACKED_BYTES / 1e6:,.0f} MB. Save the readings as CSV."
            )
        # One stray cell in a far corner would make calamine allocate the whole rectangle.
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
                with archive.open(name) as file:
                    corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', file.read(4096))
                if corner:
                    letters = enumerate(reversed(corner[1]))
                    width = sum((letter - 64) * 26**place for place, letter in letters)
                    if width * int(corner[2]) > limits.CELLS:
                        limits.check_table_size(source.name, int(corner[2]), width)


def lacks_stored_values(source: Source) -> bool:
    """Whether a script wrote formulas into the workbook, and no spreadsheet has computed them."""
    if not source.content.startswith(_ZIP):
        return False
    with _damage_reported(source.name), zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]*\.xml|content\.xml", name):
                with archive.open(name) as file:
                    if _has_bare_formulas(file.read(_SCANNED_BYTES)):
                        return True
    return False


def _has_bare_formulas(xml: bytes) -> bool:
    # A formula of text may well come out empty. Some libraries store 0 for every formula.
    stored = [value for cell, value in _XLSX_FORMULA.findall(xml) if b't="str"' not in cell]
    if b"" in stored or (len(stored) > 2 and set(stored) == {b"0"}):
        return True
    return any(b"office:value-type" not in cell for cell in _ODS_FORMULA.findall(xml))

"""Rows of cells as CSV, Excel or LaTeX files, in which no text is taken for a formula."""

import csv
import io
import math
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from creepfit_gui.core.errors import InputError

Cell = str | float | int | None
Rows = Iterable[Sequence[Cell]]

_NOT_IN_XML = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile("[\t\n\x0b\x0c\r\x85\u2028\u2029]+")
# A spreadsheet set to another delimiter starts a new cell after a comma or a semicolon.
_FORMULA_START = re.compile(r"""(^|[,;])(?=[\s"]*[=+\-@＝＋－＠])""")
_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+[.,]?[0-9]*(e[+-]?[0-9]+)?( ?%)?", re.IGNORECASE)


def csv_text(rows: Rows, delimiter: str = ",") -> str:
    """The rows as CSV, with all digits. Text that could start a formula gets an apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows([_csv_cell(cell) for cell in row] for row in rows)
    return text.getvalue()


def xlsx_bytes(rows: Rows) -> bytes:
    """A workbook of one sheet."""
    from openpyxl import Workbook  # slow to import, and not needed at start-up

    book = Workbook()
    sheet = book.worksheets[0]
    widths: dict[str, int] = {}
    for row_number, row in enumerate(rows, 1):
        for column, value in enumerate(map(_plain, row), 1):
            cell = sheet.cell(row_number, column, value)
            if isinstance(value, str):
                cell.data_type = "s"
                cell.quotePrefix = True  # so that it stays text when the cell is edited
                if len(row) > 1:
                    letter = cell.column_letter
                    widths[letter] = max(widths.get(letter, 12), min(len(value) + 2, 50))
    for letter, width in widths.items():
        sheet.column_dimensions[letter].width = width
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _plain(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return _NOT_IN_XML.sub("", _BREAKS.sub(" ", cell))
    if cell is None or not math.isfinite(cell):
        return None
    return cell if isinstance(cell, int) else float(cell)


def _csv_cell(cell: Cell) -> Cell:
    cell = _plain(cell)
    if not isinstance(cell, str) or _PLAIN_NUMBER.fullmatch(cell):
        return cell
    visible = "".join(letter for letter in cell if unicodedata.category(letter) != "Cf")
    return _FORMULA_START.sub(r"\1'", visible)


_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LATEX = str.maketrans(
    {letter: "\\" + letter for letter in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "–": "--",
        "−": "$-$",
        "×": r"$\times$",
        "·": r"$\cdot$",
        "°": r"$^\circ$",
        "′": "$'$",
        "µ": r"$\mu$",
        "φ": r"$\varphi$",
        "χ": r"$\chi$",
        "τ": r"$\tau$",
        "“": "``",
        "”": "''",
        "\n": " ",
        "\r": " ",
    }
)


def latex_text(rows: Rows) -> str:
    """A LaTeX tabular that needs no package. The first row holds the headings."""
    headings, *body = table = list(rows)
    has_text = [any(isinstance(row[k], str) for row in body) for k in range(len(headings))]
    alignment = "".join("l" if is_text else "r" for is_text in has_text)
    first, *others = (" & ".join(map(_latex_cell, row)) + r" \\" for row in table)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", first, r"\hline", *others]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


def _latex_cell(cell: Cell) -> str:
    cell = _plain(cell)
    if isinstance(cell, float):
        return f"{cell:.4g}"
    if cell is None:
        return "--"
    return _SUPERSCRIPTS.sub(_as_exponent, str(cell).translate(_LATEX))


def _as_exponent(superscripts: re.Match[str]) -> str:
    return "$^{" + unicodedata.normalize("NFKC", superscripts[0]).replace("−", "-") + "}$"


_WRITERS: dict[str, Callable[[Rows], bytes]] = {
    # The byte-order mark makes Excel read UTF-8.
    ".csv": lambda rows: csv_text(rows).encode("utf-8-sig", "replace"),
    ".xlsx": xlsx_bytes,
    ".tex": lambda rows: latex_text(rows).encode("utf-8", "replace"),
}


def table_writer(path: str | os.PathLike[str]) -> Callable[[Rows], bytes]:
    """The function that turns rows into the kind of file that the name's ending asks for."""
    if (suffix := Path(path).suffix.lower()) not in _WRITERS:
        raise InputError(
            f"{path}: a table is saved as {', '.join(_WRITERS)}. Use one of these endings."
        )
    return _WRITERS[suffix]

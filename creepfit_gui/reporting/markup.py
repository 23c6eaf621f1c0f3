"""A report's elements as HTML, in the subset that both browsers and Qt can display."""

import base64
import re
from collections.abc import Callable, Iterable
from html import escape

from creepfit_gui.core.options import for_window
from creepfit_gui.core.tables import Column, Item, Table
from creepfit_gui.reporting.elements import (
    AnswerBox,
    Bullets,
    Element,
    Facts,
    Listing,
    Markup,
    ModelSketch,
    Paragraph,
    Plot,
    PrintedRow,
    PrintedTable,
    Report,
    SectionHeading,
    Signatures,
    Text,
    Title,
)

WIDTH = 680
"""The width of the text and the plots, in pixels at 96 per inch. It fits A4 and Letter."""
FAINT = "#59626b"
_UNBROKEN = 24
"""The most letters in a cell that stays on one line."""
_ROOM_TO_WRAP = f'<span style="white-space: nowrap">{"&nbsp;" * 26}</span>'
"""Padding in the heading of a column that wraps, or Qt would squeeze it to one letter."""

STYLE = f"""
body {{ font-size: 12px; color: #1f2429; }}
p, ul, pre {{ margin-top: 0; margin-bottom: 0; }}
.title {{ font-size: 22px; font-weight: bold; }}
.heading {{ font-size: 15px; font-weight: bold; color: #005a8d; }}
.note {{ font-size: 10px; color: {FAINT}; }}
.lead-in, .strong {{ font-weight: bold; }}
.caption {{ font-size: 10px; }}
.faint {{ color: {FAINT}; font-weight: normal; }}
table {{ border-collapse: collapse; }}
th, td {{ font-size: 10px; padding: 2px 4px; border-bottom: 1px solid #d5d9de; }}
th {{ background: #eef1f4; }}
td.label, td.fact {{ font-size: 12px; padding: 1px 10px 1px 0; border-bottom: none; }}
td.label {{ color: {FAINT}; white-space: nowrap; }}
td.answer {{ font-size: 13px; font-weight: bold; padding: 8px 10px; background: #e8f1f8;
  border-bottom: none; }}
td.sign {{ padding: 22px 0 2px 0; border-bottom: 1px solid {FAINT}; }}
td.bare {{ padding: 1px 0; color: {FAINT}; border-bottom: none; }}
pre {{ font-size: 9px; white-space: pre-wrap; }}
"""
_WEB_STYLE = f"""
body {{ font-family: sans-serif; background: #ffffff; line-height: 1.35; }}
main {{ max-width: {WIDTH}px; margin: 24px auto; overflow-wrap: anywhere; }}
section > * {{ margin: 0 0 8px 0; }}
section + section {{ break-before: page; }}
h2.heading {{ margin-top: 22px; break-after: avoid; }}
figure {{ break-inside: avoid; }}
img {{ max-width: 100%; height: auto; }}
ul {{ padding-left: 18px; }}
th, td {{ overflow-wrap: normal; }}
"""


def html_of(element: Text) -> str:
    match element:
        case Title(text, byline):
            return f'<h1 class="title">{_inline(text)}</h1>{html_of(Paragraph(byline, "note"))}'
        case SectionHeading(text):
            return f'<h2 class="heading">{_inline(text)}</h2>'
        case AnswerBox(text):
            return _table([f'<td class="answer">{_inline(text)}</td>'])
        case Paragraph(text, style):
            return f'<p class="{style}">{_inline(text)}</p>'
        case Facts(items):
            return _table(_fact(label, text) for label, text in items)
        case Bullets(items):
            return f"<ul>{''.join(f'<li>{_inline(item)}</li>' for item in items)}</ul>"
        case PrintedTable():
            return _ruled_table(element)
        case Listing(items):
            return "<pre>" + escape("\n".join(items)) + "</pre>"
        case Signatures(author):
            return _signatures(author)


def _inline(text: str) -> str:
    if isinstance(text, Markup):
        return text
    return escape(for_window(text)).replace("\n", "<br>").replace(" %", "&nbsp;%")


def with_aside(text: str, aside: str, separator: str = " ") -> Markup:
    """The text, followed by `aside` in a faint colour."""
    faint = f'{separator}<span class="faint">{_inline(aside)}</span>' if aside else ""
    return Markup(_inline(text) + faint)


def _table(rows: Iterable[str], head: str = "") -> str:
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table width="100%" cellspacing="0">{head}\n{body}</table>'


def _fact(label: str, text: str) -> str:
    return (
        f'<td class="label" valign="top" width="13%">{_inline(label)}</td>'
        f'<td class="fact">{_inline(text)}</td>'
    )


def _ruled_table(table: PrintedTable) -> str:
    def cells(tag: str, row: PrintedRow) -> str:
        parts = []
        for place, text in enumerate(row.cells):
            is_right = table.right_aligned[place]
            wraps = _longest_line(text) > _UNBROKEN or (tag == "th" and _may_wrap(text))
            style = f"white-space: {'normal' if wraps else 'nowrap'}"
            if place and table.right_aligned[place - 1] and not is_right:
                style += "; padding-left: 12px"  # or the text would touch the number
            parts.append(
                f'<{tag} class="{row.style}" align="{"right" if is_right else "left"}" '
                f'valign="{"bottom" if tag == "th" else "top"}" style="{style}">'
                f"{_inline(text)}</{tag}>"
            )
        return "".join(parts)

    headings = list(table.headings)
    for place, heading in enumerate(headings):
        if any(_longest_line(row.cells[place]) > _UNBROKEN for row in table.items):
            headings[place] = Markup(_inline(heading) + _ROOM_TO_WRAP)
    head = f"<thead><tr>{cells('th', PrintedRow(tuple(headings)))}</tr></thead>"
    return _table((cells("td", row) for row in table.items), head)


def _may_wrap(heading: str) -> bool:
    return "\n" not in heading and not isinstance(heading, Markup)


def _longest_line(text: str) -> int:
    if isinstance(text, Markup):
        return max(len(re.sub("<[^>]*>|&nbsp;", "", line)) for line in text.split("<br>"))
    return len(text)


def _signatures(author: str) -> str:
    gap = '<td class="bare" width="8%"></td>'
    line = '<td class="sign" width="46%">&nbsp;</td>'
    prepared = f"Prepared by {_inline(author)}" if author else "Prepared by"
    names = [f'<td class="bare">{who}: signature, date</td>' for who in (prepared, "Checked by")]
    return _table([line + gap + line, gap.join(names)])


def web_page(
    report: Report, png_of: Callable[[Plot], bytes], image_of: Callable[[ModelSketch], Text]
) -> str:
    """The whole report in one file. `png_of` draws a plot at WIDTH and its usual height."""

    def shown(element: Element) -> str:
        if isinstance(element, ModelSketch):
            element = image_of(element)
        if not isinstance(element, Plot):
            return f"<div>{html_of(element)}</div>"
        source = "data:image/png;base64," + base64.b64encode(png_of(element)).decode("ascii")
        return (
            f'<figure><img src="{source}" width="{WIDTH}" height="{element.usual}" '
            f'alt="{escape(for_window(element.caption))}">'
            f'<figcaption class="note">{_inline(element.caption)}</figcaption></figure>'
        )

    lines = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f"<title>{escape(report.title)}</title>",
        f'<meta name="author" content="{escape(report.author)}">',
        f"<style>{STYLE}{_WEB_STYLE}</style></head><body><main>",
    ]
    for section in (report.front, report.body):
        lines += ["<section>", *map(shown, section), "</section>"]
    return "\n".join([*lines, "</main></body></html>", ""])


def printed_table(table: Table[Item], heading: Callable[[str], str] = str) -> PrintedTable:
    """A table as the report sets it, with each interval under its value.

    `heading` may put line breaks into the headings.
    """

    def cell(column: Column[Item], item: Item) -> str:
        text, interval = column.text_to_read(item)
        return with_aside(text, interval, separator="<br>") if interval else text

    columns = table.shown_columns
    return PrintedTable(
        tuple(heading(column.heading_to_read) for column in columns),
        tuple(PrintedRow(tuple(cell(c, i) for c in columns), table.style(i)) for i in table.items),
        tuple(map(table.is_numeric, columns)),
    )

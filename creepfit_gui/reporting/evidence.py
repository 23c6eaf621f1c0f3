"""The report's body: the fit, the choice of model, parameters, solver block, data and settings."""

import math
from dataclasses import replace
from hashlib import sha256
from itertools import zip_longest

import numpy as np

from creepfit_gui.assessment.remarks import remarks_on
from creepfit_gui.charts.compare import compare_drawing, holdout_drawing, repeated_models
from creepfit_gui.charts.curves import curves_drawing
from creepfit_gui.charts.parameters import (
    ParameterCell,
    ParameterGroup,
    Tone,
    moduli_group,
    parameter_groups,
)
from creepfit_gui.charts.view import View
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import shared_conditions
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import joined
from creepfit_gui.core.options import choice_label, for_window
from creepfit_gui.core.tables import Column, RowStyle, Table, digits
from creepfit_gui.core.wording import listed, percent
from creepfit_gui.export.registry import FORMATS
from creepfit_gui.fitting.result import FitResult, State
from creepfit_gui.fitting.settings import Constraint, FitSettings
from creepfit_gui.models.registry import find_model
from creepfit_gui.project.document import Dataset, Entry
from creepfit_gui.reading.account import TableAccount
from creepfit_gui.reading.options import reading_options
from creepfit_gui.reading.source import Source
from creepfit_gui.reporting.context import ReportContext
from creepfit_gui.reporting.elements import (
    Element,
    Facts,
    Listing,
    Markup,
    ModelSketch,
    Paragraph,
    Plot,
    PrintedRow,
    PrintedTable,
    SectionHeading,
    Text,
    bullets_of,
)
from creepfit_gui.reporting.markup import printed_table, with_aside
from creepfit_gui.reporting.result_tables import (
    HELD_OUT,
    MODEL_NAME,
    OF_THE_FIT,
    account_table,
    kind_of_test,
    verdict_column,
)

# Why the answer can be trusted: the fit to the tests, and how the model was chosen.

_PANELS_ACROSS = 3
_MOST_PANEL_ROWS = 8


def fit_section(context: ReportContext) -> list[Element]:
    view, name = context.view, context.model.name
    elements: list[Element] = [SectionHeading("The tests and the fit"), _curve_table(context)]
    if shared := shared_conditions([entry.curve.conditions for entry in context.project.entries]):
        elements.append(Paragraph(f"For all curves: {shared.describe()}.", "note"))
    for kind in view.kinds:
        caption = f"{name} over the {kind} readings. Residuals are reading − fit, over the fit."
        elements.append(
            Plot(curves_drawing(view, kind, context.tick), caption, least=330, most=480)
        )
    return elements


def _curve_table(context: ReportContext) -> PrintedTable:
    """The table of the tests, with only the columns that say something about them."""
    view, entries = context.view, context.project.entries
    errors = dict(context.result.curve_errors)
    shared = shared_conditions([entry.curve.conditions for entry in entries])

    def left_out(entry: Entry) -> int | None:
        count = int(entry.curve.excluded.sum()) if entry.used else entry.curve.duration.size
        return count or None

    columns: list[Column[Entry]] = [
        Column("Curve", lambda e: e.curve.name),
        Column("Test", lambda e: kind_of_test(e.curve)),
        Column("Loaded at", lambda e: e.curve.age, unit="d", is_optional=True),
        Column(
            "Conditions", lambda e: e.curve.conditions.without(*shared).describe(), is_optional=True
        ),
        Column("Duration", lambda e: _span(view, e.curve), unit=view.display.time_unit),
        Column("Readings", lambda e: e.curve.duration.size),
        Column("Left out", left_out, is_optional=True),
    ]
    if any(entry.curve.weight != 1 for entry in entries):
        columns.append(Column("Weight", lambda e: e.curve.weight))
    columns.append(Column("RMS error", lambda e: percent(errors.get(e.curve.name))))
    return printed_table(
        Table(columns, entries, lambda e: RowStyle.PLAIN if e.used else RowStyle.FAINT)
    )


def _span(view: View, curve: Curve) -> str:
    first, last = (digits(5)(float(f"{view.instant(x):.4g}")) for x in curve.duration[[0, -1]])
    return f"{first} to {last}"


def choice_section(context: ReportContext) -> list[Element]:
    view, results = context.view, context.project.current_results()
    kind, same = view.kinds[0], context.recommendation.same_curves
    compared = compare_drawing(view, kind, most_columns=_PANELS_ACROSS, same_curves=same)
    elements: list[Element] = [
        SectionHeading("The choice of model"),
        Paragraph(context.recommendation.reason),
        _comparison(context),
        Paragraph(
            "N counts the fitted parameters. RMS is relative to the readings, and RMS creep to "
            "their creep part. Later times and Other age are the errors on readings that a refit "
            "did not see. The model of this report is in bold.",
            "note",
        ),
        *bullets_of(filter(None, [compared.caption, *map(_objection, results)])),
        Plot(
            holdout_drawing(view, kind),
            f"Refits of {context.model.name}, and the readings that they did not see.",
            least=240,
            most=360,
        ),
    ]
    if len(compared.charts) > 1:
        rows = min(math.ceil(len(compared.charts) / compared.columns), _MOST_PANEL_ROWS)
        caption = "Each model over the readings, with its RMS error."
        elements.append(Plot(compared, caption, least=80 + 95 * rows, most=90 + 140 * rows))
    return elements


def _comparison(context: ReportContext) -> PrintedTable:
    """The table of the models, closest fit first. Models that give the same curve share one row."""
    left_out = repeated_models(context.recommendation.same_curves)
    left_out.discard(context.result.model)
    results = context.project.current_results()
    fitted = [result for result in results if not result.error and result.model not in left_out]
    fitted.sort(key=lambda result: (result.law.elastic_only, result.rel_rms))
    figures = [replace(column, is_optional=True) for column in (*OF_THE_FIT, *HELD_OUT)]
    table = Table(
        [MODEL_NAME, *figures, verdict_column(context.recommendation)],
        fitted,
        lambda result: RowStyle.STRONG if result.model == context.result.model else RowStyle.PLAIN,
    )
    return printed_table(table, _in_two_lines)


def _in_two_lines(heading: str) -> str:
    return heading.replace(" ", "\n", 1).replace(" ", "\N{NO-BREAK SPACE}")


def _objection(result: FitResult) -> str | None:
    name = result.law.name
    if result.error:
        return f"{name} was not fitted. " + result.error
    if result.validation and result.validation.findings:
        return f"{name}: {result.validation.findings[0]}."
    return None


# The fitted material: its formula and parameters, and its block for a solver.

_LONG, _NARROW = 7, 3
"""The size at which a series is set in two halves: more than these rows, at most these columns."""


def model_section(context: ReportContext) -> list[Element]:
    declared, result = context.model, context.result
    symbols = "x = t − t′ is the load duration, and t′ the age at loading."
    if "K(" in declared.formula.replace("</i>", ""):
        symbols += " K(x, τ) = 1 − exp(−x/τ)."
    elements: list[Element] = [
        SectionHeading(f"The model: {declared.name}"),
        Paragraph(Markup(declared.formula)),
        Paragraph(f"{symbols} {declared.about} Source: {declared.source}.", "note"),
    ]
    if (loading := result.coverage.loading) != "axial":
        elements.append(
            Paragraph(f"Every modulus and compliance here is a {loading} one, whatever its symbol.")
        )
    if declared.elements:
        elements.append(ModelSketch(replace(result, curves=())))  # a sketch needs no readings
    groups = [
        moduli_group(context.view, result, context.tick),
        *parameter_groups(context.view, result),
    ]
    for group in groups:
        if group.rows:
            elements += _parameter_table(group)
    how_fitted = [remark.text for remark in remarks_on(result) if not remark.is_warning]
    return elements + bullets_of([*_undetermined(result), *how_fitted])


def _parameter_table(group: ParameterGroup) -> list[Element]:
    rows = [PrintedRow(tuple(map(_cell, row))) for row in group.rows]
    first_row = group.rows[0]
    headings = [*group.headings, *[""] * len(first_row)][: len(first_row)]
    elements: list[Element] = []
    if headings[0]:
        title = with_aside(Markup(f"<b>{group.title}</b>"), Markup(group.caption), "&nbsp;&nbsp; ")
        elements.append(Paragraph(title, "caption"))
    else:
        headings[0] = group.title
    right_aligned = tuple(entry.is_number for entry in first_row)
    table = PrintedTable(tuple(map(Markup, headings)), tuple(rows), right_aligned)
    is_long_and_narrow = len(rows) > _LONG and len(headings) <= _NARROW and right_aligned[0]
    return [*elements, _side_by_side(table) if is_long_and_narrow else table]


def _side_by_side(table: PrintedTable) -> PrintedTable:
    """The table with its second half set to the right of its first."""
    half, blank = math.ceil(len(table.items) / 2), PrintedRow(("",) * len(table.headings))
    pairs = zip_longest(table.items[:half], table.items[half:], fillvalue=blank)
    rows = tuple(PrintedRow(left.cells + right.cells) for left, right in pairs)
    return PrintedTable(2 * table.headings, rows, 2 * table.right_aligned)


def _cell(entry: ParameterCell) -> Markup:
    if entry.tone is Tone.FAINT:
        return with_aside("", Markup(entry.text), separator="")
    return with_aside(Markup(entry.text), entry.aside, separator="&nbsp;&nbsp; ")


def _undetermined(result: FitResult) -> list[str]:
    """A line for each reason why the data leave parameters undetermined, with their names."""
    names: dict[str, list[str]] = {}
    for name in result.status:
        status = result.status_of(name)
        if status.state is State.NOT_DETERMINED:
            names.setdefault(status.reason, []).append(name)
    return [f"{', '.join(group)}: not determined: {reason}." for reason, group in names.items()]


def solver_section(context: ReportContext) -> list[Element]:
    block = context.block
    if isinstance(block, str):
        return [SectionHeading("Solver block"), Paragraph("There is none. " + block)]
    return [
        SectionHeading(f"Solver block: {FORMATS[block.format].name}"),
        Paragraph(f"Read back from this text, it differs from the fit by {percent(block.error)}."),
        # A solver's block has its warnings in its header.
        *bullets_of(() if FORMATS[block.format].for_solver else block.warnings),
        Listing(tuple(block.text.splitlines())),
    ]


# What it takes to repeat the work: the files, how each was read, and the settings.

_DIGITS_OF_CHECKSUM = 16
_LONGEST_COMMENT = 400


def data_section(context: ReportContext) -> list[Element]:
    elements: list[Element] = [SectionHeading("How the data were read")]
    for dataset in context.project.datasets:
        elements += file_account(dataset)
        if edited := _edited_curves(dataset, context):
            elements.append(
                Paragraph(
                    f"The readings of {listed(edited)} are not those that this file gives now: "
                    "they were edited, or an earlier version read it differently."
                )
            )
    return elements


def _edited_curves(dataset: Dataset, context: ReportContext) -> list[str]:
    """The names of the curves whose readings differ from what their file gives now. The checksum
    must not vouch for readings that were changed afterwards."""
    from creepfit_gui.reading.reader import read_source

    if dataset.source is None:
        return []
    kept = [(e.curve.name, e.curve.duration, e.curve.value) for e in dataset.entries]
    kept += [(curve.name, curve.duration, curve.strain) for curve in dataset.shrinkage]
    try:
        contents = read_source(dataset.source, lambda _: context.tick())
    except InputError:
        return [name for name, _, _ in kept]
    fresh = [(curve.duration, curve.value) for curve in contents.curves]
    fresh += [(curve.duration, curve.strain) for curve in contents.shrinkage]
    return [
        name
        for name, x, y in kept
        if not any(_is_same(x, read_x) and _is_same(y, read_y) for read_x, read_y in fresh)
    ]


def _is_same(one: Array, other: Array) -> bool:
    return one.shape == other.shape and np.allclose(one, other, rtol=1e-9, atol=0)


def file_account(dataset: Dataset) -> list[Text]:
    """The account of a file: the use of each column, the arithmetic, and the reader's remarks."""
    source = dataset.source
    if source is None:
        return [Paragraph("These curves were given directly, not read from a file.")]
    elements: list[Text] = [Paragraph(source.name, "lead-in")]
    if comment := opening_comment(source):
        elements.append(Paragraph(f"Its first line says: {comment}"))
    tables = dataset.account.tables
    if not tables:
        elements.append(Paragraph("An earlier version read it, which kept no account of columns."))
    for alike in _read_alike(tables):
        if len(tables) > 1:
            elements.append(Paragraph(f"Readings {'; '.join(map(_place, alike))}:", "note"))
        elements += _columns_and_arithmetic(alike)
    elements += bullets_of(
        without_file_name(remark.text, source.name) for remark in dataset.remarks
    )
    checksum = sha256(source.content).hexdigest()[:_DIGITS_OF_CHECKSUM]
    elements.append(Paragraph(f"{_choices(source)}Its SHA-256 starts with {checksum}.", "note"))
    return elements


def without_file_name(message: str, name: str) -> str:
    """The message in the window's words and without the file's name, for where that is clear."""
    text = for_window(message).removeprefix(f"{name}: ").removeprefix(f"{name}, ")
    return text if text.startswith(name) else text[:1].upper() + text[1:]


def opening_comment(source: Source) -> str:
    """The comment in a file's first line, if any. The samples say "not measured" there."""
    start = source.content[:_LONGEST_COMMENT].decode("utf-8-sig", "replace")
    first_line = start.partition("\n")[0].strip()
    return first_line.lstrip("# ") if first_line.startswith("#") else ""


def _read_alike(tables: tuple[TableAccount, ...]) -> list[list[TableAccount]]:
    groups: dict[object, list[TableAccount]] = {}
    for table in tables:
        groups.setdefault(table.columns, []).append(table)
    return list(groups.values())


def _place(table: TableAccount) -> str:
    rows = f"from row {table.first_row}"
    return f"in sheet '{table.sheet}' {rows}" if table.sheet else rows


def _columns_and_arithmetic(alike: list[TableAccount]) -> list[Text]:
    table = alike[0]
    elements: list[Text] = []
    if table.format:
        elements.append(Paragraph(f"Format: {table.format}.", "note"))
    elements.append(printed_table(account_table(table)))
    arithmetic = dict.fromkeys(line for other in alike for line in other.arithmetic)
    return [*elements, Paragraph("\n".join(arithmetic))] if arithmetic else elements


def _choices(source: Source) -> str:
    """A sentence that lists the reading options, in the words and units of the import dialog."""
    given = []
    for name in source.options.to_json():
        known = reading_options()[name]
        text = choice_label(name, known.field_text(source.options.get(name)))
        given.append(f"{known.title_with_unit}: {text}")
    return f"Chosen on import: {'; '.join(given)}. " if given else ""


def settings_section(context: ReportContext) -> list[Element]:
    project, chosen = context.project, context.project.settings
    first, last = chosen.fit_range
    longest = "the end" if last is None else f"{last:g} d"
    loss = "robust (Cauchy)" if chosen.robust else "least squares"
    binning = "averaged in bins" if chosen.binning else "fitted reading by reading"
    facts = [
        ("Method", f"{loss}, with {chosen.weights} weights; dense records are {binning}"),
        ("Durations", f"from {first or 0:g} d to {longest}"),
    ]
    if chosen.preset:
        facts.append(("Preset", f"{chosen.preset}, which sets the times and the elastic part"))
    else:
        facts += [("Chain times", _chain_times(chosen)), ("Elastic part", chosen.elastic)]
    if len(context.result.coverage.temperatures) > 1:
        facts.append(("Temperature", chosen.thermal))
    for id in project.compared:
        own = chosen.of_model(id)
        choices = [f"{name} = {choice}" for name, choice in own.options.items()]
        choices += [_constraint(name, limits) for name, limits in own.constraints.items()]
        if choices:
            facts.append((find_model(id).name, joined(", ", choices)))
    return [SectionHeading("Settings of the fit"), Facts(tuple(facts))]


def _chain_times(settings: FitSettings) -> str:
    grid = settings.grid
    if settings.terms:
        return f"{settings.terms}, free"
    if settings.tolerance:
        return f"the fewest that fit within {settings.tolerance:g}"
    if grid.times:
        return ", ".join(f"{time:g}" for time in grid.times) + " d"
    shortest = f"{grid.shortest:g} d" if grid.shortest else "the shortest duration"
    longest = f"{grid.longest:g} d" if grid.longest else "the longest"
    return f"{grid.per_decade or 1} for each factor of ten, from {shortest} to {longest}"


def _constraint(name: str, limits: Constraint) -> str:
    if limits.value is not None:
        return f"{name} = {limits.value:g}"
    lower = "" if limits.lower is None else f"{limits.lower:g} ≤ "
    upper = "" if limits.upper is None else f" ≤ {limits.upper:g}"
    steps = f" in steps of {limits.step:g}" if limits.step else ""
    return f"{lower}{name}{upper}{steps}" if lower or upper or steps else f"{name} free"

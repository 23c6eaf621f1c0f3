"""The comparison and parameter tables, for the window, the command line and the report."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from creepfit_gui.assessment.design_values import DesignRow, DesignValues
from creepfit_gui.assessment.ensemble import parameter_intervals
from creepfit_gui.assessment.recommendation import Recommendation
from creepfit_gui.core.atomic_files import write_atomically
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import for_window
from creepfit_gui.core.spreadsheets import Cell, csv_text, xlsx_bytes
from creepfit_gui.core.statistics import Estimate
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.models.registry import find_model

ResultTable = list[list[Cell]]
"""The first row holds the headings."""

_NUMBER = re.compile(r"[-+−]?\d[\d.,]*(e[-+]?\d+)?")
_MOST_PAIRS = 6
VERDICT = "Verdict"


@dataclass(frozen=True, kw_only=True)
class ResultColumn:
    heading: str
    meaning: str
    value: Callable[[FitResult], Cell]
    digits: int | None = None
    """Decimals shown, for a column of numbers."""
    needs_validation: bool = False
    describes_model: bool = False
    """It is the same for every fit of the model."""

    def text(self, result: FitResult) -> str:
        return cell_text(self.value(result), self.digits)


def cell_text(cell: Cell, digits: int | None = None) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, str):
        return cell  # a Message keeps its options
    if isinstance(cell, int):
        return str(cell)
    if digits is None:
        return f"{cell:.5g}"
    fits_the_decimals = 10.0**-digits <= abs(cell) < 1e8
    return f"{cell:.{digits}f}" if fits_the_decimals else f"{cell:.1g}"


def _percent(error: float | None) -> float | None:
    return None if error is None else 100 * error


def check_summary(result: FitResult) -> str | None:
    """The physical checks in a few words."""
    if result.validation is None or result.error or result.law.elastic_only:
        return None
    findings = result.validation.findings
    if not findings:
        return "pass"
    more = f" (+{len(findings) - 1})" if len(findings) > 1 else ""
    return f"{'FAIL' if findings[0].serious else 'caution'}: {findings[0]}{more}"


COLUMNS = (
    ResultColumn(
        heading="Model",
        meaning="The creep model",
        value=lambda r: r.law.name,
    ),
    ResultColumn(
        heading="Deformation",
        meaning="The parts of its strain",
        value=lambda r: r.law.deformation,
        describes_model=True,
    ),
    ResultColumn(
        heading="Aging",
        meaning="Whether the loading age matters",
        value=lambda r: r.law.aging,
        describes_model=True,
    ),
    ResultColumn(
        heading="Recovery",
        meaning="Creep that returns on unloading",
        value=lambda r: r.law.recovery,
        describes_model=True,
    ),
    ResultColumn(
        heading="N",
        meaning="The number of fitted parameters",
        value=lambda r: r.n_parameters,
        digits=0,
    ),
    ResultColumn(
        heading="RMS [%]",
        meaning="RMS of fit − data, over RMS of the data",
        value=lambda r: _percent(r.rel_rms),
        digits=2,
    ),
    ResultColumn(
        heading="RMS creep [%]",
        meaning="The same residual over the RMS of data − first reading",
        value=lambda r: _percent(r.rel_rms_creep),
        digits=2,
    ),
    ResultColumn(
        heading="Max [%]",
        meaning="The largest residual, over RMS of the data",
        value=lambda r: _percent(r.max_error),
        digits=2,
    ),
    ResultColumn(
        heading="AICc",
        meaning="Akaike's criterion for few data; lower is better",
        value=lambda r: r.aicc,
        digits=1,
    ),
    ResultColumn(
        heading="Last decade [%]",
        meaning="RMS error on the last decade of each curve, after a refit without it",
        value=lambda r: _percent(r.holdout_time),
        digits=1,
        needs_validation=True,
    ),
    ResultColumn(
        heading="Other age [%]",
        meaning="RMS error on each loading age, after a refit without it; needs three ages",
        value=lambda r: _percent(r.holdout_age),
        digits=1,
        needs_validation=True,
    ),
    ResultColumn(
        heading="Checks",
        meaning="The physical checks, up to the design life",
        value=check_summary,
        needs_validation=True,
    ),
)


def comparison_table(
    results: Sequence[FitResult],
    rounded: bool = False,
    worded: Callable[[str], str] = for_window,
    recommendation: Recommendation | None = None,
) -> ResultTable:
    """With the recommendation's verdict on each model, and why any could not be fitted.

    `worded` words the options that such a reason mentions.
    """
    validated = any(result.validation for result in results)
    columns = [column for column in COLUMNS if validated or not column.needs_validation]
    table: ResultTable = [[column.heading for column in columns]]
    table += [[c.text(r) if rounded else c.value(r) for c in columns] for r in results]
    if recommendation:
        _add_column(table, VERDICT, [verdict_text(result, recommendation) for result in results])
    if any(result.error for result in results):
        _add_column(table, "Not fitted", [worded(result.error or "") for result in results])
    return table


def verdict_text(result: FitResult, recommendation: Recommendation) -> str:
    """Why this model is recommended or is not, in a few words."""
    for first, *others in recommendation.same_curves:
        if result.model in others:
            return f"the same curve as {find_model(first).name}"
    verdict = str(recommendation.verdicts.get(result.model, ""))
    if result.model == recommendation.closest != recommendation.model:
        return f"closest fit; {verdict}"
    return verdict


def _add_column(table: ResultTable, heading: str, cells: Sequence[Cell]) -> None:
    for row, cell in zip(table, [heading, *cells], strict=True):
        row.append(cell)


def parameter_table(result: FitResult) -> ResultTable:
    """In days and MPa."""
    bounds = parameter_intervals(result)
    table: ResultTable = [["Parameter", "Value", "Unit", "5 %", "95 %", "Status"]]
    for p in result.declared:
        low, high = bounds.get(p.name, (None, None))
        status = result.status.get(p.name, "")
        table.append([p.name, result.parameters[p.name], p.unit, low, high, status])
    for name, (value, unit) in result.material().derived().items():
        table.append([name, value, unit, None, None, "derived"])
    return table if bounds else [row[:3] + row[5:] for row in table]


def remarks(result: FitResult) -> list[str]:
    """Everything the user should read before trusting this fit, the worst first."""
    correlation = correlation_remark(result)
    return fit_cautions(result) + ([correlation] if correlation else [])


def fit_cautions(result: FitResult) -> list[str]:
    """The remarks that concern the fitted curve, and not only its parameters."""
    found = []
    if validation := result.validation:
        found += [f"{finding}." for finding in validation.findings]
        found += [validation.levels_off or "", *validation.notes]
    return [caution for caution in (*found, *result.notes) if caution]


def correlation_remark(result: FitResult) -> str | None:
    pairs = [f"{a} and {b} ({r:+.3f})" for a, b, r in result.correlated[:_MOST_PAIRS]]
    if len(result.correlated) > _MOST_PAIRS:
        pairs.append(f"and {len(result.correlated) - _MOST_PAIRS} more pairs")
    return f"Strongly correlated, so use them only together: {', '.join(pairs)}." if pairs else None


def plain_text(table: Sequence[Sequence[Cell]]) -> str:
    """Aligned columns, with numbers to the right."""
    cells = [[cell_text(cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    aligners = [str.rjust if numeric else str.ljust for numeric in numeric_columns(cells)]
    lines = []
    for row in cells:
        parts = zip(aligners, row, widths, strict=True)
        lines.append("  ".join(align(text, width) for align, text, width in parts).rstrip())
    return "\n".join(lines)


def numeric_columns(texts: Sequence[Sequence[str]]) -> list[bool]:
    """For each column, whether it holds only numbers under its heading."""
    return [is_numeric(column[1:]) for column in zip(*texts, strict=True)]


def is_numeric(texts: Sequence[str]) -> bool:
    return all(text == "–" or _NUMBER.fullmatch(text) for text in texts)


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
        "³": "$^3$",
        "µ": r"$\mu$",
        "φ": r"$\varphi$",
        "χ": r"$\chi$",
        "“": "``",
        "”": "''",
        "\n": " ",
        "\r": " ",
    }
)


def latex_text(table: ResultTable) -> str:
    """A tabular that needs no package."""
    cells = [[f"{c:.4g}" if isinstance(c, float) else cell_text(c) for c in row] for row in table]
    alignment = "".join("r" if numeric else "l" for numeric in numeric_columns(cells))
    rows = [" & ".join(cell.translate(_LATEX) for cell in row) + r" \\" for row in cells]
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", rows[0], r"\hline", *rows[1:]]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


_WRITERS: dict[str, Callable[[ResultTable], bytes]] = {
    # The byte-order mark makes Excel read UTF-8.
    ".csv": lambda table: csv_text(table).encode("utf-8-sig", "replace"),
    ".xlsx": xlsx_bytes,
    ".tex": lambda table: latex_text(table).encode("utf-8", "replace"),
}


def table_writer(path: str | os.PathLike[str]) -> Callable[[ResultTable], bytes]:
    if (suffix := Path(path).suffix.lower()) not in _WRITERS:
        raise InputError(
            f"{path}: a table is saved as {', '.join(_WRITERS)}. Use one of these endings."
        )
    return _WRITERS[suffix]


def save_table(table: ResultTable, path: str | os.PathLike[str]) -> None:
    write_atomically(path, table_writer(path)(table))


# Design values as a table, for the window, the command line and the report.

Units = Callable[[str], tuple[float, str]]
"""From a base unit to the factor and the name of the one to show, as `View.unit` gives them."""


@dataclass(frozen=True, kw_only=True)
class DesignColumn:
    symbol: str
    meaning: str
    unit: str
    estimate: Callable[[DesignRow], Estimate | None]

    def heading(self, units: Units) -> str:
        return f"{self.symbol} [{units(self.unit)[1]}]" if self.unit else self.symbol

    def shown(self, row: DesignRow, units: Units) -> Estimate | None:
        estimate, factor = self.estimate(row), units(self.unit)[0]
        return None if estimate is None else Estimate(*(factor * number for number in estimate))


def design_columns(values: DesignValues) -> tuple[DesignColumn, ...]:
    modulus = values.modulus_symbol
    return (
        DesignColumn(
            symbol=modulus,
            meaning="the modulus at loading",
            unit="MPa",
            estimate=lambda row: row.modulus,
        ),
        DesignColumn(
            symbol="J", meaning="the compliance", unit="1/MPa", estimate=lambda row: row.compliance
        ),
        DesignColumn(
            symbol="φ",
            meaning="the creep coefficient",
            unit="",
            estimate=lambda row: row.creep_coefficient,
        ),
        DesignColumn(
            symbol="χ",
            meaning="the aging coefficient",
            unit="",
            estimate=lambda row: row.aging_coefficient,
        ),
        DesignColumn(
            symbol=f"Effective {modulus}",
            meaning="1/J",
            unit="MPa",
            estimate=lambda row: row.effective_modulus,
        ),
        DesignColumn(
            symbol=f"Age-adjusted {modulus}",
            meaning=f"{modulus}/(1 + χφ), with the φ that refers to {modulus} at loading",
            unit="MPa",
            estimate=lambda row: row.age_adjusted_modulus,
        ),
    )


def _base_units(unit: str) -> tuple[float, str]:
    return 1.0, unit


def design_table(values: DesignValues, units: Units = _base_units) -> ResultTable:
    """Numbers with all their digits, each followed by the ends of its 90 % interval."""
    columns, (per_day, time_unit) = design_columns(values), units("d")
    table: ResultTable = [["Loaded at [d]", f"Duration [{time_unit}]"]]
    for column in columns:
        table[0] += [column.heading(units), f"{column.symbol} 5 %", f"{column.symbol} 95 %"]
    for row in values.rows:
        table.append([row.age, per_day * row.duration])
        for column in columns:
            table[-1] += column.shown(row, units) or (None, None, None)
    return table

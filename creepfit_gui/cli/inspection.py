"""What `creepfit inspect` prints: the curves, the shrinkage, and how each column was read."""

from collections.abc import Sequence
from dataclasses import asdict

from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.messages import for_command_line
from creepfit_gui.reading.account import TableAccount
from creepfit_gui.reading.reader import FileContents
from creepfit_gui.reporting.result_tables import plain_text

_NONE = "–"
_SHORT_LABELS = {"temperature": "T", "humidity": "RH"}
_SOFTEST_IN_MILLIONTHS = 0.01  # 1/MPa


def as_json(files: Sequence[FileContents]) -> dict[str, object]:
    return {
        "curves": [_curve_json(curve) for file in files for curve in file.curves],
        "shrinkage": [_shrinkage_json(curve) for file in files for curve in file.shrinkage],
        "tables": [_table_json(table) for file in files for table in file.account.tables],
        "warnings": [notice for file in files for notice in file.notices],
    }


def _conditions_json(conditions: Conditions) -> dict[str, object]:
    return {name: conditions.get(name) for name in CONDITIONS}


def _curve_json(curve: Curve) -> dict[str, object]:
    return {
        "name": curve.name,
        "kind": curve.kind,
        "loading": curve.loading,
        "age": curve.age,
        **_conditions_json(curve.conditions),
        "load_steps": curve.load_steps,
        "creep_only": curve.creep_only,
        "source": curve.source,
        "duration": curve.duration.tolist(),
        "value": curve.value.tolist(),
    }


def _shrinkage_json(curve: ShrinkageCurve) -> dict[str, object]:
    return {
        "name": curve.name,
        "start": curve.start,
        **_conditions_json(curve.conditions),
        "source": curve.source,
        "duration": curve.duration.tolist(),
        "strain": curve.strain.tolist(),
    }


def _table_json(table: TableAccount) -> dict[str, object]:
    return {
        "source": table.place,
        "format": table.format or None,
        "first_row": table.first_row,
        "columns": [asdict(column) for column in table.columns],
        "arithmetic": table.arithmetic,
    }


def as_text(files: Sequence[FileContents]) -> str:
    parts = [
        _table([_curve_row(curve) for file in files for curve in file.curves]),
        _table([_shrinkage_row(curve) for file in files for curve in file.shrinkage]),
        *_accounts([table for file in files for table in file.account.tables]),
        "\n".join(f"Note: {for_command_line(text)}" for file in files for text in file.notices),
    ]
    return "\n\n".join(filter(None, parts))


def _table(rows: list[dict[str, str]]) -> str:
    """Without the columns that are empty throughout, though a missing age is worth seeing."""
    if not rows:
        return ""
    headings = [h for h in rows[0] if h == "Age [d]" or any(row[h] != _NONE for row in rows)]
    return plain_text([headings, *([row[heading] for heading in headings] for row in rows)])


def _shown(number: float | None) -> str:
    return _NONE if number is None else f"{number:.4g}"


def _condition_cells(conditions: Conditions) -> dict[str, str]:
    cells = {}
    for name, condition in CONDITIONS.items():
        heading = _SHORT_LABELS.get(name, condition.label)
        if condition.unit:
            heading += f" [{condition.unit}]"
        value = conditions.get(name, _NONE)
        cells[heading] = value if isinstance(value, str) else f"{condition.scale * value:.5g}"
    return cells


def _curve_row(curve: Curve) -> dict[str, str]:
    if curve.kind == "relaxation":
        scale, unit = 1.0, "MPa"
    elif curve.value.max() > _SOFTEST_IN_MILLIONTHS:
        scale, unit = 1.0, "1/MPa"
    else:
        scale, unit = 1e6, "1e-6/MPa"
    kind: str = "creep part" if curve.creep_only else curve.kind
    if curve.loading != "axial":
        kind = f"{curve.loading} {kind}"
    if curve.load_steps:
        kind += f", {len(curve.load_steps)} load steps"
    return {
        "Curve": curve.name,
        "Kind": kind,
        "Age [d]": _shown(curve.age),
        **_condition_cells(curve.conditions),
        "Readings": f"{curve.duration.size:,}",
        "Duration [d]": f"{curve.duration[0]:.4g} to {curve.duration[-1]:.4g}",
        "Values": f"{scale * curve.value.min():.5g} to {scale * curve.value.max():.5g} [{unit}]",
        "File": curve.source,
    }


def _shrinkage_row(curve: ShrinkageCurve) -> dict[str, str]:
    return {
        "Shrinkage": curve.name,
        "From age [d]": _shown(curve.start),
        **_condition_cells(curve.conditions),
        "Readings": f"{curve.duration.size:,}",
        "Duration [d]": f"{curve.duration[0]:.4g} to {curve.duration[-1]:.4g}",
        "Strain [µm/m]": f"{1e6 * curve.strain[0]:.4g} to {1e6 * curve.strain[-1]:.4g}",
        "File": curve.source,
    }


def _accounts(tables: list[TableAccount]) -> list[str]:
    """Tables that were read alike, as the sheets of a workbook often are, are shown once."""
    alike: dict[tuple[object, ...], list[TableAccount]] = {}
    for table in tables:
        alike.setdefault((table.format, table.columns, table.arithmetic), []).append(table)
    return [_account(same[0], len(same) - 1) for same in alike.values()]


def _account(table: TableAccount, others: int) -> str:
    title = f"{table.place}, from row {table.first_row}"
    if table.format:
        title += f", as written by {table.format}"
    if others:
        title += f" (and {others} more like it)"
    rows = [
        [str(c.number), c.heading, c.role_label, c.unit, for_command_line(c.reason)]
        for c in table.columns
    ]
    columns = plain_text([["Column", "Heading", "Role", "Unit", "Reason"], *rows])
    return "\n".join([f"{title}:", columns, *table.arithmetic])

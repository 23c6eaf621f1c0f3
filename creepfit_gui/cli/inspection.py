"""The command `creepfit inspect`: the curves, the shrinkage, and how each column was read."""

import argparse
import sys
from collections.abc import Sequence
from typing import Any, TypeVar

from creepfit_gui.cli.flags import sources_from
from creepfit_gui.cli.output import print_json, print_remarks, remarks_json
from creepfit_gui.core.conditions import CONDITIONS, Condition, Conditions
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.tables import Column, Table, digits
from creepfit_gui.reading.account import TableAccount
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import load_source
from creepfit_gui.reporting.result_tables import account_table, kind_of_test

AnyCurve = TypeVar("AnyCurve", Curve, ShrinkageCurve)

_SHORT_LABELS = {"temperature": "T", "humidity": "RH"}
_SOFTEST_IN_MILLIONTHS = 0.01  # 1/MPa


def run_inspect(args: argparse.Namespace) -> int:
    files = [read_source(load_source(path, options)) for path, options in sources_from(args)]
    curves = [curve for file in files for curve in file.curves]
    shrinkage = [curve for file in files for curve in file.shrinkage]
    accounts = [table for file in files for table in file.account.tables]
    remarks = [remark for file in files for remark in file.remarks]
    if args.json:
        document: dict[str, object] = {
            "curves": list(map(_curve_json, curves)),
            "shrinkage": list(map(_shrinkage_json, shrinkage)),
            "tables": list(map(_table_json, accounts)),
        }
        print_json(document | remarks_json(remarks))
        return 0
    tables: list[Table[Any]] = [_curve_table(curves), _shrinkage_table(shrinkage)]
    print(
        *(table.plain_text() for table in tables if table.items), *_accounts(accounts), sep="\n\n"
    )
    if remarks:
        print()
        print_remarks(remarks, sys.stdout)
    return 0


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
        "columns": account_table(table).records(),
        "arithmetic": table.arithmetic,
    }


def _test_table(
    curves: Sequence[AnyCurve], first: list[Column[AnyCurve]], values: Column[AnyCurve]
) -> Table[AnyCurve]:
    """A table with the columns that creep and shrinkage share, between those that are given."""
    columns: list[Column[AnyCurve]] = [
        *first,
        *map(_condition_column, CONDITIONS.values()),
        Column("Readings", lambda c: f"{c.duration.size:,}"),
        Column("Duration", lambda c: f"{c.duration[0]:.4g} to {c.duration[-1]:.4g}", unit="d"),
        values,
        Column("File", lambda c: c.source),
    ]
    return Table(columns, curves)


def _condition_column(condition: Condition) -> Column[Any]:
    return Column(
        _SHORT_LABELS.get(condition.name, condition.label),
        lambda curve: curve.conditions.get(condition.name),
        unit=condition.unit,
        scale=condition.scale,
        is_optional=True,
    )


def _curve_table(curves: Sequence[Curve]) -> Table[Curve]:
    first: list[Column[Curve]] = [
        Column("Curve", lambda c: c.name),
        Column("Kind", kind_of_test),
        Column("Age", lambda c: c.age, unit="d", format=digits(4)),
    ]
    return _test_table(curves, first, Column("Values", _range_of_values))


def _range_of_values(curve: Curve) -> str:
    if curve.kind == "relaxation":
        scale, unit = 1.0, "MPa"
    elif curve.value.max() > _SOFTEST_IN_MILLIONTHS:
        scale, unit = 1.0, "1/MPa"
    else:
        scale, unit = 1e6, "1e-6/MPa"
    return f"{scale * curve.value.min():.5g} to {scale * curve.value.max():.5g} [{unit}]"


def _shrinkage_table(curves: Sequence[ShrinkageCurve]) -> Table[ShrinkageCurve]:
    first: list[Column[ShrinkageCurve]] = [
        Column("Shrinkage", lambda c: c.name),
        Column("From age", lambda c: c.start, unit="d", format=digits(4), is_optional=True),
    ]
    strains: Column[ShrinkageCurve] = Column(
        "Strain", lambda c: f"{1e6 * c.strain[0]:.4g} to {1e6 * c.strain[-1]:.4g}", unit="µm/m"
    )
    return _test_table(curves, first, strains)


def _accounts(tables: list[TableAccount]) -> list[str]:
    """A text on how each table was read. Tables that were read alike, as the sheets of a workbook
    often are, are shown once."""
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
    return "\n".join([f"{title}:", account_table(table).plain_text(), *table.arithmetic])

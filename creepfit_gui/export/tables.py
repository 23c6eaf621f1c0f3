"""The formats that are plain tables: the chain, curves of J and R, and design values."""

import csv
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark, Severity, caution
from creepfit_gui.core.spreadsheets import Cell, csv_text, xlsx_bytes
from creepfit_gui.core.wording import percent
from creepfit_gui.export.chains import (
    SHARE_FOR_UNITS,
    AgingTable,
    as_kelvin,
    curves_at,
    explain_rounding,
    lean_chain,
    rounded_compliance,
    table_ages,
    without_slow_units,
)
from creepfit_gui.export.coefficients import (
    DESIGN_PROGRAMS,
    CoefficientCurve,
    coefficient_curves,
    coefficient_law,
)
from creepfit_gui.export.declaration import (
    NOTABLE_ERROR,
    READ_BACK,
    SYMBOL,
    AgingSupport,
    Format,
    Law,
    Request,
    usage_note,
)
from creepfit_gui.export.request import model_curves
from creepfit_gui.export.text import Units, to_digits, without_comments
from creepfit_gui.mechanics.chain_fitting import evaluate, largest_error
from creepfit_gui.mechanics.chains import KelvinChain

# Shared by all tables: CSV under a header of comments, or the same as a workbook.

TABLES = "Tables and JSON"


def parsed_table(text: str) -> tuple[list[str], Array]:
    """The headings, and the columns with NaN in empty cells."""
    headings, *rows = csv.reader(without_comments(text, "#"))
    return headings, np.array([[float(cell or "nan") for cell in row] for row in rows]).T


def _with_header(body: str, paragraphs: Sequence[str]) -> str:
    """The table under a header of comments. These are never quoted, so that each line starts with
    #. Text after a comma is guarded like any other cell."""
    lines = (f"# {paragraph}".replace('"', "'") for paragraph in paragraphs)
    return csv_text(line.split(",") for line in lines) + body


def _workbook(text: str) -> bytes:
    headings, columns = parsed_table(text)
    notes = [[line.removeprefix("# ")] for line in text.splitlines() if line.startswith("#")]
    return xlsx_bytes([*notes, [], headings, *columns.T.tolist()])


table_format = partial(
    Format,
    solver=TABLES,
    suffix=".csv",
    verified=READ_BACK,
    comment="#",
    takes=(),
    for_solver=False,
    with_header=_with_header,
    workbook=_workbook,
)


# The table of the chain: its moduli by age, within DIANA's limits where the error allows.

# DIANA's limits; the spring counts as a unit.
_MOST_UNITS, _MOST_AGES = 10, 30
_SLOWEST = 30.0
"""The slowest unit's time over the longest duration. Such a unit is still safe from rounding."""
_RIGID = 1e-9
"""A unit's least compliance, as a share of the largest, so that its modulus is always finite."""


def _single_row(request: Request, remarks: list[Remark]) -> AgingTable:
    chain = lean_chain(request, remarks)
    if isinstance(chain, KelvinChain):
        chain = without_slow_units(chain, request, most=None)
        if (chain.compliances < 0).any():
            remarks.append(
                caution(
                    "negative-modulus",
                    "A modulus is negative, to make steady flow. If your program refuses that, "
                    + option("match", "relaxation")
                    + " gives the same material as a Maxwell chain.",
                )
            )
    return AgingTable.of_chain(chain, request.age)


def _aging_table(request: Request, remarks: list[Remark]) -> AgingTable:
    ages = table_ages(request, _MOST_AGES, request.tolerance / 2, also_linear=True)
    curves, times = curves_at(request, ages, _SLOWEST), request.material.times
    tolerance = SHARE_FOR_UNITS * request.tolerance
    lean = curves.fewest_units(tolerance, times, most=_MOST_UNITS - 1)
    if lean.error > request.error_limit:
        lean = curves.fewest_units(SHARE_FOR_UNITS * request.error_limit, times)
    table = AgingTable.of_units(request, ages, lean)
    negative = table.ages_with_negative_springs()
    if negative.size:
        remarks.append(
            caution(
                "negative-modulus",
                "As a rate-type Kelvin chain (E - tau dE/dt) this table has negative springs at "
                f"ages from {negative[0]:.4g} to {negative[-1]:.5g} d. The exponential algorithm, "
                "which takes the moduli at the age of loading, accepts them.",
            )
        )
    if table.form == "kelvin":
        units = table.amplitudes[:, 1:]
        np.maximum(units, _RIGID * units.max(initial=0), out=units)
    error = _linear_error(request, table)
    remarks.append(
        usage_note(
            "Ages count from casting, and each modulus is that of the age at loading. Interpolate "
            f"the {'compliance' if table.form == 'kelvin' else 'modulus'} linearly in log age."
        )
    )
    severity = (
        Severity.CAUTION
        if error > max(NOTABLE_ERROR, request.error_limit)
        else Severity.INFORMATION
    )
    remarks.append(
        Remark(
            "interpolation-error",
            severity,
            "A program that interpolates this table's moduli linearly in age has an error of "
            f"{percent(error)}.",
        )
    )
    return table


def _linear_error(request: Request, table: AgingTable) -> float:
    """The largest error in a program that interpolates the moduli linearly in age, as many do."""
    younger, older = table.amplitudes[:-1], table.amplitudes[1:]
    if table.form == "kelvin":
        middle = 2 * younger * older / np.maximum(younger + older, 1e-300)
    else:
        middle = (younger + older) / 2
    ages = (table.ages[:-1] + table.ages[1:]) / 2
    between = replace(table, ages=ages, amplitudes=middle)
    found = (evaluate(between.at(age), request.durations) for age in ages)
    return max(map(largest_error, found, model_curves(request, tuple(ages))))


def _write_chain(request: Request, remarks: list[Remark]) -> str:
    if request.kind == "creep":
        formula = "Kelvin chain: J = 1/E1 + sum of (1 - exp(-x/time))/E."
    else:
        formula = "Maxwell chain: R = E1 + sum of E exp(-x/time)."
    remarks.append(usage_note(f"{formula} Unit 1 is a plain spring."))
    is_aging = request.material.is_aging
    table = _aging_table(request, remarks) if is_aging else _single_row(request, remarks)
    if isinstance(first := table.at(request.age), KelvinChain):
        explain_rounding(first, request, remarks, "a program like code_aster")
    if table.times.size >= _MOST_UNITS:
        remarks.append(
            usage_note(
                f"DIANA takes {_MOST_UNITS} units at most. For it, narrow the range or raise "
                + option("tolerance")
                + "."
            )
        )
    return csv_text(_rows(table, request.units, with_ages=is_aging))


def _rows(table: AgingTable, units: Units, *, with_ages: bool) -> list[list[Cell]]:
    is_kelvin = table.form == "kelvin"
    headings: list[Cell] = [
        "unit",
        f"{'retardation' if is_kelvin else 'relaxation'} time [{units.time}]",
        f"age [{units.time}]",
        f"modulus [{units.stress}]",
    ]
    if is_kelvin:
        headings.append(f"compliance [1/{units.stress}]")
    rows = [headings]
    times = [None, *(to_digits(time / units.days) for time in table.times)]
    for unit, (time, amplitudes) in enumerate(zip(times, table.amplitudes.T, strict=True), 1):
        for age, amplitude in zip(table.ages, amplitudes, strict=True):
            row: list[Cell] = [unit, time, to_digits(age / units.days) if with_ages else None]
            if is_kelvin:
                compliance = amplitude * units.mpa
                row += [to_digits(1 / compliance) if compliance else None, to_digits(compliance)]
            else:
                row.append(to_digits(amplitude / units.mpa))
            rows.append(row)
    return rows


def _read_chain(text: str, units: Units, start: float) -> Law:
    headings, columns = parsed_table(text)
    times, ages, moduli = (column.reshape(int(columns[0].max()), -1) for column in columns[1:4])
    times, ages = times[1:, 0] * units.days, np.nan_to_num(ages[0] * units.days, nan=start)
    if not headings[1].startswith("retardation"):
        return AgingTable("maxwell", times, ages, moduli.T * units.mpa).law()
    table = AgingTable("kelvin", times, ages, np.nan_to_num(1 / (moduli.T * units.mpa)))

    def creep(x: Array, age: float) -> Array:
        return rounded_compliance(as_kelvin(table.at(age)), x, units)

    return Law(creep=creep)


CHAIN = table_format(
    id="chain-table",
    name="Table of the chain",
    write=_write_chain,
    read=_read_chain,
    aging=AgingSupport.COMPLETE,
    takes=("tolerance", "match"),
)


# Tables of J and of R, with a curve for each age at loading.


def _write_curves(request: Request, remarks: list[Remark]) -> str:
    units, kind = request.units, request.kind
    values = model_curves(request) * units.scale_of(kind)
    headings = [
        f"age at loading [{units.time}]",
        f"load duration [{units.time}]",
        f"{SYMBOL[kind]} [{units.unit_of(kind)}]",
    ]
    rows = [
        [to_digits(age / units.days), to_digits(x / units.days), to_digits(value)]
        for age, curve in zip(request.ages, values, strict=True)
        for x, value in zip(request.durations, curve, strict=True)
    ]
    first = 0 if request.material.is_aging else 1
    return csv_text([headings[first:], *(row[first:] for row in rows)])


def _read_curves(kind: Kind, text: str, units: Units, start: float) -> Law:
    *ages, durations, values = parsed_table(text)[1]

    def curve(x: Array, age: float) -> Array:
        rows = np.isclose(ages[0] * units.days, age, rtol=1e-9, atol=0) if ages else slice(None)
        found = np.interp(np.log(x / units.days), np.log(durations[rows]), values[rows])
        return found / units.scale_of(kind)

    return Law(creep=curve) if kind == "creep" else Law(relaxation=curve)


CREEP, RELAXATION = (
    table_format(
        id=f"{kind}-table",
        name=f"Table of {kind} {symbol}",
        write=_write_curves,
        read=partial(_read_curves, kind),
        aging=AgingSupport.CURVES,
        kind=kind,
    )
    for kind, symbol in SYMBOL.items()
)


# The design table: the creep coefficient, the modulus and shrinkage by age at loading.

_DIGITS = 6
_MILLIONTH = 1e-6
_SINCE_LOADING = "shrinkage since loading [1e-6]"


def _times(curve: CoefficientCurve, units: Units) -> dict[str, Array]:
    loaded = np.full(curve.durations.size, curve.age)
    in_days = {
        "age at loading": loaded,
        "load duration": curve.durations,
        "age": loaded + curve.durations,
    }
    return {f"{name} [{units.time}]": days / units.days for name, days in in_days.items()}


def _values(curve: CoefficientCurve, request: Request) -> dict[str, Array]:
    units, shrinkage, ages = request.units, request.shrinkage, curve.age + curve.durations
    modulus = curve.modulus / units.mpa
    columns = {
        f"modulus at loading [{units.stress}]": np.full(ages.size, modulus),
        "creep coefficient [-]": curve.coefficients,
        f"J [1/{units.stress}]": (1 + curve.coefficients) / modulus,
    }
    if shrinkage is not None:
        columns[_SINCE_LOADING] = shrinkage.strain(ages, since=curve.age) / _MILLIONTH
        columns["shrinkage since casting [1e-6]"] = shrinkage.strain(ages, since=0.0) / _MILLIONTH
    return columns


def _write_design(request: Request, remarks: list[Remark]) -> str:
    rows: list[list[float]] = []
    for curve in coefficient_curves(request, remarks):
        times, values = _times(curve, request.units), _values(curve, request)
        columns = [[to_digits(time) for time in column] for column in times.values()]
        columns += [[to_digits(value, _DIGITS) for value in column] for column in values.values()]
        rows += map(list, zip(*columns, strict=True))
    if request.shrinkage is not None:
        remarks.append(usage_note("Shortening is negative."))
    return csv_text([[*times, *values], *rows])


def _read_design(text: str, units: Units, start: float) -> Law:
    headings, columns = parsed_table(text)
    loaded, durations, ages = columns[:3] * units.days
    moduli, coefficients = columns[3] * units.mpa, columns[4]
    curves = []
    for age in np.unique(loaded):
        rows = loaded == age
        curves.append(CoefficientCurve(age, moduli[rows][0], durations[rows], coefficients[rows]))
    if _SINCE_LOADING not in headings:
        return coefficient_law(curves, None)
    first = loaded == loaded[0]
    strain = _MILLIONTH * columns[headings.index(_SINCE_LOADING)][first]
    return coefficient_law(curves, (np.append(loaded[0], ages[first]), np.append(0.0, strain)))


DESIGN = table_format(
    id="design-table",
    name="Table of creep coefficient, modulus and shrinkage",
    solver=DESIGN_PROGRAMS,
    write=_write_design,
    read=_read_design,
    aging=AgingSupport.CURVES,
    kind="creep",
    takes=("shrinkage",),
    for_design=True,
)

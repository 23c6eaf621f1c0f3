"""Reading files."""

import os
from collections.abc import Sequence
from typing import Any

from creepfit_gui.api.arguments import FileName, keywords, warn
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.reader import FileContents, read_source
from creepfit_gui.reading.source import load_source


def read(
    path: FileName,
    *,
    quantity: str | None = None,
    time_unit: str | None = None,
    value_unit: str | None = None,
    time_is: str | None = None,
    age: float | None = None,
    stress: float | None = None,
    strain: float | None = None,
    load_steps: Sequence[tuple[float, float]] | None = None,
    cast: str | None = None,
    loaded: str | None = None,
    unloaded: str | None = None,
    loading: str | None = None,
    phi_convention: str | None = None,
    temperature: float | None = None,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    curing_temperature: float | None = None,
    strength: float | None = None,
    modulus: float | None = None,
    gauge_length: float | None = None,
    gauge_factor: float | None = None,
    force: float | None = None,
    area: float | None = None,
    diameter: float | None = None,
    section: str | None = None,
    columns: Sequence[str] | None = None,
    sheets: Sequence[str] | None = None,
    first_row: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    loading_time: float | None = None,
    unloading_time: float | None = None,
    average: str | None = None,
    companion: str | None = None,
    shrinkage: str | None = None,
    zero: str | None = None,
    sign: str | None = None,
    bins: int | None = None,
    **conditions: float | str,
) -> list[Curve]:
    """Read the creep and relaxation curves in a text file or a workbook.

    The options supply what the file leaves unsaid. None leaves the matter to the file.

    Args:
        path: The file.
        quantity: What the values are, such as "compliance", "strain" or "relaxation".
        time_unit: "s", "min", "h", "d", "week" or "year".
        value_unit: Such as "1e-6/MPa", "GPa", "µm/m" or "mm". It overrules no known unit.
        time_is: Whether the times are the load "duration" or the "age" of the concrete.
        age: Age at loading [d].
        stress: Stress held in a creep test [MPa].
        strain: Strain held in a relaxation test [-].
        load_steps: Pairs of duration [d] and share of the load, such as [(0, 1), (100, 0)].
        cast: Date of casting, as "2024-01-31" or "2024-01-31 14:30".
        loaded: Date of loading.
        unloaded: Date of unloading.
        loading: Which modulus the test measures: "axial", "shear" or "bulk".
        phi_convention: The modulus that a creep coefficient refers to: "at-loading", "eurocode"
            or "model-code".
        temperature: Temperature under load [°C].
        humidity: Relative humidity of the air, from 0 to 1, or "sealed".
        size: Notional size, 2 × area / drying perimeter [mm].
        drying_age: Age at which drying starts [d].
        curing_temperature: Temperature before loading [°C].
        strength: Mean cylinder strength at 28 days [MPa].
        modulus: Elastic modulus [MPa]. It adds the elastic part to specific creep or to a creep
            coefficient.
        gauge_length: Length over which a length change is measured [mm].
        gauge_factor: Strain for each digit, volt or division of a raw signal [µm/m].
        force: Force held in a creep test [N].
        area: Loaded area [mm²].
        diameter: Diameter of a cylinder [mm].
        section: Sides of a rectangular section [mm], as "100x100".
        columns: For each column its role and unit, such as "strain [µm/m]" or "ignore"; ""
            keeps the file's heading.
        sheets: Names of the sheets to read.
        first_row: First row of readings, counted from 1.
        separator: "comma", "semicolon", "tab", "bar" or "space".
        decimal: The decimal mark, "point" or "comma".
        date_order: "dmy" or "mdy".
        encoding: Such as "cp1252".
        loading_time: Moment of loading, in the unit of the file's time column.
        unloading_time: Moment of unloading, in that unit.
        average: What to take the mean of: "gauges" (the default), "specimens" or "none".
        companion: What to do with an unloaded companion: "subtract" (the default), "add",
            "ignore", or "since-loading" to subtract only its change since loading.
        shrinkage: A concrete whose shrinkage by CEB 1990 stands in for a companion, as
            "fcm=38 rh=60 h0=150 ts=7" in MPa, %, mm and days.
        zero: The zero reading, "first" or "none"; by default the last before loading.
        sign: "keep" or "flip"; by default the readings are made positive.
        bins: Average the readings in so many bins per decade of load duration.
        **conditions: Any other condition of the test, such as `exposure="drying"`.

    Returns:
        The curves, with durations in days and J in 1/MPa or R in MPa. Shrinkage is not among
        them: see `read_shrinkage`.

    Raises:
        InputError: If the file cannot be read, or its meaning is in doubt. The message names the
            option that settles it.
    """
    contents = _contents(path, keywords(locals(), but=("path",)))
    warn(contents.notices)
    if not contents.curves:
        warn([f"{os.fspath(path)} holds only shrinkage. Read it with read_shrinkage."])
    return list(contents.curves)


def read_shrinkage(
    path: FileName,
    *,
    humidity: float | str | None = None,
    size: float | None = None,
    drying_age: float | None = None,
    strength: float | None = None,
    **options: Any,
) -> list[ShrinkageCurve]:
    """Read the shrinkage in a file: a table of shrinkage, or the companions of creep tests.

    Args:
        path: The file.
        humidity: Relative humidity of the air, from 0 to 1, or "sealed".
        size: Notional size, 2 × area / drying perimeter [mm].
        drying_age: Age at which drying starts [d].
        strength: Mean cylinder strength at 28 days [MPa].
        **options: Any other option of `read`.

    Returns:
        The curves, with durations in days and strains as plain numbers, shortening negative.
        Pass them to `fit` or `compare` as `shrinkage`.

    Raises:
        InputError: As `read` does.
    """
    specimen = {"humidity": humidity, "size": size, "drying_age": drying_age, "strength": strength}
    contents = _contents(path, specimen | options)
    warn(contents.notices)
    return list(contents.shrinkage)


def _contents(path: FileName, options: dict[str, Any]) -> FileContents:
    return read_source(load_source(os.fspath(path), ReadOptions(**options)))

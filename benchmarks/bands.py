"""Whether every model's 90 % band holds what measured curves went on to do, and its speed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

import creepfit_gui as creepfit
from benchmarks import forecast_cases
from benchmarks.common import measured, report, run_python, side_by_side
from benchmarks.forecast_cases import Case, Task
from creepfit_gui.assessment.bands import band, band_on_curve
from creepfit_gui.core.binning import bin_means, first_rows
from creepfit_gui.core.curves import Curve
from creepfit_gui.models.registry import MODELS

_SECONDS = {"time_unit": "s", "value_unit": "Pa"}
_OTHER_MATERIALS = {
    "time_user_master.csv": {},
    "time_user_raw.csv": {},
    "creep_ps160_data.csv": {"time_unit": "s", "value_unit": "1/Pa"},
    "stressrelaxation_ps160_data.csv": _SECONDS,
    "creep_experiment.txt": {},
    "CM3_Creep.creep": {},
    "RT_samples_results.xlsx": {},
}
_SEEN_DECADES = 3
_FEWEST_SEEN = 5


def _coverage(cases: Sequence[Case], models: Sequence[str] | None) -> pd.DataFrame:
    """For each case and model, the share of later readings in the band, and its relative width."""
    rows = []
    for case in cases:
        truth = np.concatenate([curve.value for curve in case.later])
        for result in creepfit.compare(case.seen, models):
            if not result.error:
                low, high = np.hstack([band_on_curve(result, c, c.duration) for c in case.later])
                row = {"task": case.task, "source": case.laboratory, "model": result.model}
                row["in band"] = 100 * np.mean((low <= truth) & (truth <= high))
                row["width"] = 100 * np.median((high - low) / np.abs(truth))
                rows.append(row)
    return pd.DataFrame(rows)


def on_concrete() -> None:
    cases = forecast_cases.headline_cases()
    table = _coverage(cases, [id for id, model in MODELS.items() if not model.elastic_only])
    by_model = table.groupby(["model", "task"], sort=False)
    figures = by_model.agg({"in band": "mean", "width": "median"}).unstack()
    print(figures.round().to_string())
    for task, shares in figures["in band"].items():
        target = 85 if task == Task.FROM_10_DAYS else 80
        figure = f"{shares.min():.0f} to {shares.max():.0f} % over {shares.size} models"
        report(f"Readings in the band, {task}", figure, f"{target} %", shares.min() >= target)


def _windows(source: str, curve: Curve) -> Iterator[Case]:
    """Cases that see a factor of up to 1000 in time, and forecast the next factor of 10 or 100."""
    x, y = bin_means(curve.duration, curve.value, first_rows(curve.duration, 10))

    def part(first: float, last: float) -> list[Curve]:
        rows = (x > first) & (x <= last)
        return [replace(curve, duration=x[rows], value=y[rows], excluded=())]

    for task, factor in ((Task.TENFOLD, 10.0), (Task.HUNDREDFOLD, 100.0)):
        end = x[-1] / factor
        while np.count_nonzero((x > end / 10**_SEEN_DECADES) & (x <= end)) >= _FEWEST_SEEN:
            if ((x > end) & (x <= end * factor)).any():
                yield Case(
                    task, source, part(end / 10**_SEEN_DECADES, end), part(end, end * factor)
                )
            end /= factor


def other_cases() -> list[Case]:
    """Polymers and wood, and concrete whose age is withheld, so that it is not known as such."""
    cases = [
        case
        for name, options in _OTHER_MATERIALS.items()
        for curve in creepfit.read(measured(f"other/{name}"), **options)
        for case in _windows(name, curve)
    ]
    for _, curves in forecast_cases.long_tests():
        cases += [case for c in curves for case in _windows("concrete", replace(c, age=None))]
    return cases


def on_other_materials() -> None:
    table = _coverage(other_cases(), None)
    by_source = table.groupby(["source", "task"], sort=False)
    figures = by_source.agg({"in band": "mean", "width": "median"}).unstack()
    print(figures.round().to_string())
    for task, shares in figures["in band"].items():
        figure = f"{shares.mean():.0f} %, and {shares.min():.0f} % for the worst source"
        report(f"Other materials in the band, {task}", figure, "80 %", shares.mean() >= 80)


def speed() -> None:
    path = measured("concrete/kommendant.csv")
    command = "import sys; from creepfit_gui.cli.main import main; main(sys.argv[1:])"
    plain, with_intervals = side_by_side(
        lambda: run_python(command, "fit", path, "--validate", "--json"),
        lambda: run_python(command, "fit", path, "--validate", "--intervals", "--json"),
        rounds=3,
    )
    ratio = with_intervals / plain
    figure = f"{ratio:.1f} times ({with_intervals:.1f} against {plain:.1f} s)"
    report("fit --validate with intervals", figure, "2", ratio <= 2)

    results = creepfit.compare(creepfit.read(path))
    x = np.geomspace(0.01, 50 * 365.25, 60)
    # A copy has no refits cached. The forecast for these curves is kept, as in the window.
    times = side_by_side(*(lambda r=r: band(replace(r), x, 28.0) for r in results), rounds=3)
    slowest = results[int(np.argmax(times))].model
    figure = f"{np.median(times):.2f} s, and {max(times):.2f} s for {slowest}"
    report("From a fit to its band", figure, "0.3 s", max(times) <= 0.3)

"""The flags that `creepfit fit` and `creepfit batch` share."""

import argparse
from functools import partial

from creepfit_gui.cli.reading import add_reading_options
from creepfit_gui.cli.values import days, ends, named, numbers
from creepfit_gui.fitting.settings import CHOICES, PRESETS, Target
from creepfit_gui.project.planning import FitChoices


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="data files or folders")
    add_reading_options(parser)


def add_fit_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("fitting").add_argument
    add("--model", action="append", metavar="ID", help="repeat for several; see 'creepfit models'")
    add("--preset", choices=PRESETS, help="the settings of a published comparison")
    add(
        "--weights", choices=CHOICES["weights"], default="auto", help="relative divides by the data"
    )
    add("--robust", action="store_true", help="let outliers count for less")
    add("--no-binning", action="store_true", help="fit every reading of a dense record")
    add("--curve-weights", type=numbers, metavar="LIST", help="a weight for each curve")
    add("--fit-range", type=ends, default=(None, None), metavar="LOW:HIGH", help="load durations")
    add("--terms", type=int, metavar="N", help="N units with free times")
    add("--tolerance", type=float, metavar="ERROR", help="the fewest units within this, as in 0.01")
    add("--times", type=numbers, default=(), metavar="LIST", help="retardation times in days")
    add("--time-range", type=ends, default=(None, None), metavar="LOW:HIGH", help="of the times")
    add("--per-decade", type=int, metavar="N", help="times per decade")
    add("--elastic", choices=CHOICES["elastic"], default="series", help="form of e(t')")
    add("--thermal", choices=CHOICES["temperature"], default="activation", help="the thermal law")

    add_named = partial(add, action="append", default=[])
    add_named(
        "--fix",
        type=partial(named, float),
        metavar="NAME=VALUE",
        help="hold a parameter, in days and MPa; MODEL.NAME for one model",
    )
    add_named(
        "--bound",
        type=partial(named, ends),
        metavar="NAME=LOW:HIGH",
        help="bound a parameter, or free a fixed one",
    )
    add_named(
        "--option",
        type=partial(named, str),
        metavar="NAME=CHOICE",
        help="a model's option, such as mode=predicted",
    )

    add("--validate", action="store_true", help="hold-out errors, checks and a recommendation")
    add("--design-life", type=days, default=Target.design_life, metavar="DAYS", help="50 years")
    add("--design-ages", type=numbers, default=(), metavar="LIST", help="loading ages to predict")


def choices_from(args: argparse.Namespace) -> FitChoices:
    return FitChoices(
        models=args.model,
        preset=args.preset,
        weights=args.weights,
        robust=args.robust,
        binning=not args.no_binning,
        fit_range=args.fit_range,
        times=args.times,
        time_range=args.time_range,
        per_decade=args.per_decade,
        terms=args.terms,
        tolerance=args.tolerance,
        elastic=args.elastic,
        thermal=args.thermal,
        fix=dict(args.fix),
        bounds=dict(args.bound),
        options=dict(args.option),
        design_life=args.design_life,
        design_ages=args.design_ages,
    )

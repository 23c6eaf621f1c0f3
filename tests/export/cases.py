"""Fit results made from known materials, and a solver's units written out independently."""

from creepfit_gui.assessment.shrinkage import member_shrinkage
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.export.block import export_block
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.fitting.result import Coverage, FitResult
from tests.examples import material, numbered

# The solver's numbers for one MPa and for one day
SYSTEMS = {("MPa", "d"): (1.0, 1.0), ("Pa", "s"): (1e6, 86400.0)}


def result_of(known, ages=(), shortest=0.1, longest=1000.0, **coverage):
    covered = Coverage(tuple(ages), shortest, longest, **coverage)
    return FitResult(known.model.id, dict(known.values), coverage=covered)


def exported(result, format, **options):
    return export_block(result, format, ExportOptions.of(**options))


def kelvin(spring, compliances, times, fluidity=0.0):
    units = numbered("a", compliances) | numbered("tau", times)
    return material("burgers", a0=spring, f=fluidity, **units)


def maxwell(long_term, moduli, times):
    units = numbered("E", moduli) | numbered("tau", times)
    return material("maxwell-chain", E_inf=long_term, **units)


def three_units():
    return maxwell(12000, [6000, 5000, 7000], [1, 10, 100])


def header_of(block):
    """The comment as one line."""
    words = [line.lstrip("#*$! ") for line in block.text.splitlines() if line[:1] in "#*$!"]
    return " ".join(words)


def shrinkage_of(result, ages, since, **member):
    return member_shrinkage(result, Conditions(**member)).strain(ages, since)

"""The Python API. docs/api.md says what of it is public. Days, MPa, °C and mm throughout."""

from creepfit_gui.api.derived import complex_modulus, spectrum
from creepfit_gui.api.exporting import export_block
from creepfit_gui.api.fitting import compare, fit, intervals, recommend
from creepfit_gui.api.forecasting import band, design_values, predict, predict_shrinkage
from creepfit_gui.api.projects import open_project, save_project
from creepfit_gui.api.reading import read, read_shrinkage
from creepfit_gui.api.simulating import simulate
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.errors import InputError

__all__ = [
    "Curve",
    "InputError",
    "ShrinkageCurve",
    "band",
    "compare",
    "complex_modulus",
    "design_values",
    "export_block",
    "fit",
    "intervals",
    "open_project",
    "predict",
    "predict_shrinkage",
    "read",
    "read_shrinkage",
    "recommend",
    "save_project",
    "simulate",
    "spectrum",
]

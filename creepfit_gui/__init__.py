"""Creep models of aging concrete. The names in `__all__` are public; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from creepfit_gui.version import __version__

if TYPE_CHECKING:
    from creepfit_gui.api import (
        Curve,
        InputError,
        ShrinkageCurve,
        band,
        compare,
        complex_modulus,
        design_values,
        export_block,
        fit,
        intervals,
        open_project,
        predict,
        predict_shrinkage,
        read,
        read_shrinkage,
        recommend,
        remarks,
        save_project,
        simulate,
        spectrum,
    )

__all__ = [
    "Curve",
    "InputError",
    "ShrinkageCurve",
    "__version__",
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
    "remarks",
    "save_project",
    "simulate",
    "spectrum",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command can set up numpy before it is imported.
    if name in __all__:
        return getattr(import_module("creepfit_gui.api"), name)
    raise AttributeError(f"module 'creepfit_gui' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__

"""midas Civil and Gen: the bodies of four calls to their API, for user-defined functions."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.export.coefficients import (
    DESIGN_PROGRAMS,
    CoefficientCurve,
    coefficient_curves,
    coefficient_law,
)
from creepfit_gui.export.declaration import (
    READ_BACK,
    AgingSupport,
    Format,
    Law,
    Request,
    usage_note,
)
from creepfit_gui.export.json_file import with_about
from creepfit_gui.export.text import Units, identifier, to_digits
from creepfit_gui.models.eurocode import STANDARD_AGE, mean_tensile_strength

_FUNCTIONS, _MATERIAL, _MODULUS, _LINK = "/db/TDMF", "/db/TDMT", "/db/TDME", "/db/TMAT"
_DIGITS = 7
_NAME_LENGTH = 12
"""The longest material name: what is left of 20 characters after a function's suffix."""
_FUNCTIONS_PER_MATERIAL = 100


def _function(name: str, kind: str, days: Array, values: Array) -> dict[str, Any]:
    rows = zip(days, values, strict=True)
    return {
        "NAME": name,
        "FTYPE": kind,
        "SCALE": 1.0,
        "RELAXATION": 1,  # the unit of time is the day; midas refuses a function without it
        "vDAY": [
            {"DAY": to_digits(day), "VALUE": to_digits(value, _DIGITS)} for day, value in rows
        ],
    }


def _creep_function(name: str, curve: CoefficientCurve, units: Units) -> dict[str, Any]:
    days, values = np.append(0.0, curve.durations), np.append(0.0, curve.coefficients)
    return {
        "CTYPE": "CC",
        "ELAST": to_digits(curve.modulus / units.mpa, _DIGITS),
        **_function(name, "CREEP", days, values),
    }


def _shrinkage_function(name: str, request: Request) -> dict[str, Any]:
    """The shrinkage function, with shortening positive. A material needs one even if it is zero."""
    ages, strain = np.array([request.age + request.span[1]]), np.zeros(1)
    if request.shrinkage is not None:
        ages = request.shrinkage.rows(request.tolerance)[0]
        before = request.shrinkage.strain(ages[:1], since=0.0)
        strain = before + request.shrinkage.strain(ages, since=request.age)
    return _function(name, "SHRINK", np.append(0.0, ages), np.append(0.0, 0.0 - strain))


def _modulus_rows(request: Request, curves: Sequence[CoefficientCurve]) -> list[dict[str, float]]:
    """The modulus and strengths by age. Strength goes with E², as in the Model Codes."""
    material, mpa = request.material, request.units.mpa
    standard = 1 / float(material.compliance(request.span[0], STANDARD_AGE))
    moduli = {curve.age: curve.modulus for curve in curves}
    moduli[request.age + request.span[1]] = curves[-1].modulus
    rows = []
    for age, modulus in sorted(moduli.items()):
        strength = material.conditions.number("strength", 0.0) * (modulus / standard) ** 2
        row = {"COMP": strength, "TENS": mean_tensile_strength(strength), "ELAST": modulus}
        in_units = {key: to_digits(value / mpa, _DIGITS) for key, value in row.items()}
        rows.append({"TIME": to_digits(age), **in_units})
    return rows


def _write(request: Request, remarks: list[Remark]) -> str:
    curves, number = coefficient_curves(request, remarks), request.options.number
    name = identifier(request.options.name)[:_NAME_LENGTH]
    creep = [
        _creep_function(f"{name}_c{k}", curve, request.units) for k, curve in enumerate(curves, 1)
    ]
    shrinkage = _shrinkage_function(f"{name}_sh", request) | {"ELAST": creep[0]["ELAST"]}
    by_age = [
        {"NAME": function["NAME"], "AGE": to_digits(curve.age)}
        for function, curve in zip(creep, curves, strict=True)
    ]
    first = (number - 1) * _FUNCTIONS_PER_MATERIAL + 1
    material = {"CODE": "USER_DEFINED", "SSFNAME": shrinkage["NAME"], "vCREEP_AGE": by_age}
    modulus = {"TYPE": "USER", "SCALE": 1.0, "aDATA": _modulus_rows(request, curves)}
    calls: dict[str, dict[int, Any]] = {
        _FUNCTIONS: dict(enumerate([*creep, shrinkage], first)),
        _MATERIAL: {number: {"NAME": name, **material}},
        _MODULUS: {number: {"NAME": name, **modulus}},
        _LINK: {number: {"TDMT_NAME": name, "TDME_NAME": name}},
    }
    _explain(request, remarks)
    return json.dumps({path: {"Assign": items} for path, items in calls.items()}, allow_nan=False)


def _explain(request: Request, remarks: list[Remark]) -> None:
    remarks.append(
        usage_note(
            "Each key but 'about' is a path of the API: PUT its value there, in this order. The "
            f"last links the functions to material {request.options.number}. The model's units of "
            f"force and length must give {request.units.stress}; time is in days."
        )
    )
    if request.material.conditions.strength is None:
        remarks.append(usage_note("The strength is not known, so COMP and TENS are zero."))
    else:
        remarks.append(
            usage_note("COMP and TENS are estimated from the stated strength, not fitted.")
        )
    remarks.append(
        caution(
            "experimental-format",
            "This export is experimental: it has never been sent to midas. It assumes that creep "
            "is listed by load duration, and shrinkage by age with shortening positive. Check one "
            "column under a held load first.",
        )
    )


def _columns(function: dict[str, Any]) -> Array:
    return np.array([[row["DAY"], row["VALUE"]] for row in function["vDAY"]]).T


def _read(text: str, units: Units, start: float) -> Law:
    calls = json.loads(text)
    functions = {item["NAME"]: item for item in calls[_FUNCTIONS]["Assign"].values()}
    (material,) = calls[_MATERIAL]["Assign"].values()
    (modulus,) = calls[_MODULUS]["Assign"].values()
    moduli = {row["TIME"]: row["ELAST"] for row in modulus["aDATA"]}
    curves = []
    for entry in material["vCREEP_AGE"]:
        function, elastic = functions[entry["NAME"]], moduli[entry["AGE"]]
        durations, coefficients = _columns(function)
        # midas divides the coefficient by the function's modulus, and the stress by the age's.
        coefficients = coefficients * elastic / function["ELAST"]
        curves.append(CoefficientCurve(entry["AGE"], elastic * units.mpa, durations, coefficients))
    ages, shortening = _columns(functions[material["SSFNAME"]])
    return coefficient_law(curves, (ages, -shortening) if shortening.any() else None)


MIDAS = Format(
    id="midas",
    name="midas Civil and Gen (experimental)",
    solver=DESIGN_PROGRAMS,
    suffix=".json",
    verified=READ_BACK,
    comment="",
    write=_write,
    read=_read,
    aging=AgingSupport.CURVES,
    kind="creep",
    takes=("number", "shrinkage"),
    experimental=True,
    time_unit="d",
    for_design=True,
    with_header=partial(with_about, indent=1),
)

"""The JSON format: the fit's parameters and its chains, for other programs to read."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from creepfit_gui.core.remarks import Remark
from creepfit_gui.export.chains import as_kelvin, as_maxwell, chain_law, lean_chain
from creepfit_gui.export.declaration import (
    READ_BACK,
    AgingSupport,
    Format,
    Law,
    Request,
    usage_note,
)
from creepfit_gui.export.tables import TABLES
from creepfit_gui.export.text import Units
from creepfit_gui.mechanics.chains import KelvinChain, MaxwellChain

_LAYOUT_VERSION = 1


def _write(request: Request, remarks: list[Remark]) -> str:
    result, units, material = request.result, request.units, request.material
    chain = lean_chain(request, remarks)
    kelvin = as_kelvin(chain)
    remarks.append(
        usage_note(
            "'parameters' and 'conditions' are always in days, MPa, °C and mm; 'units' apply to "
            "everything else."
        )
    )
    if material.is_aging:
        remarks.append(
            usage_note(
                "The parameters carry the aging. The two chains are one material that does not "
                f"age, with the model's {request.kind} for loading at 'age'."
            )
        )
    document = {
        "creepfit_export": _LAYOUT_VERSION,
        "name": request.options.name,
        "note": request.options.note,
        "model": material.model.id,
        "parameters": {name: float(value) for name, value in material.values.items()},
        "parameter_units": {parameter.name: parameter.unit for parameter in result.declared},
        "n_parameters": result.n_parameters,
        "rel_rms": result.rel_rms,
        "rel_rms_creep": result.rel_rms_creep,
        "units": {"stress": units.stress, "time": units.time},
        "age": request.age / units.days if material.is_aging else None,
        "tested_ages": [age / units.days for age in result.coverage.ages],
        "durations": [duration / units.days for duration in request.span],
        "temperature": material.temperature,
        "conditions": dict(material.conditions),
        "band": request.options.band,
        "measured_loading": result.coverage.loading,
        "poisson": request.options.poisson,
        "expansion": request.options.expansion,
        "shrinkage": _shrinkage(request),
        "kelvin_chain": {
            "instant_compliance": kelvin.instant * units.mpa,
            "retardation_times": (kelvin.times / units.days).tolist(),
            "compliances": (kelvin.compliances * units.mpa).tolist(),
            "fluidity": kelvin.fluidity * units.mpa * units.days,
        },
        "maxwell_chain": None,
    }
    if kelvin.instant:
        maxwell = as_maxwell(chain)
        document["maxwell_chain"] = {
            "long_term_modulus": maxwell.long_term / units.mpa,
            "relaxation_times": (maxwell.times / units.days).tolist(),
            "moduli": (maxwell.moduli / units.mpa).tolist(),
        }
    return json.dumps(document, allow_nan=False)


def _shrinkage(request: Request) -> dict[str, Any] | None:
    if request.shrinkage is None:
        return None
    ages, strain = request.shrinkage.rows(request.tolerance)
    return {
        "law": request.shrinkage.member.name,
        "ages": (ages / request.units.days).tolist(),
        "strains": strain.tolist(),
    }


def _read(text: str, units: Units, start: float) -> Law:
    document = json.loads(text)
    units = Units(**document["units"])
    kelvin, maxwell = document["kelvin_chain"], document["maxwell_chain"]
    law = chain_law(
        KelvinChain(
            kelvin["instant_compliance"] / units.mpa,
            np.array(kelvin["retardation_times"]) * units.days,
            np.array(kelvin["compliances"]) / units.mpa,
            kelvin["fluidity"] / (units.mpa * units.days),
        )
    )
    if rows := document["shrinkage"]:
        ages = np.array(rows["ages"]) * units.days
        law = replace(law, shrinkage=lambda at: np.interp(at, ages, rows["strains"]))
    if maxwell:
        chain = MaxwellChain(
            maxwell["long_term_modulus"] * units.mpa,
            np.array(maxwell["relaxation_times"]) * units.days,
            np.array(maxwell["moduli"]) * units.mpa,
        )
        law = replace(law, relaxation=chain_law(chain).relaxation)
    return law


def with_about(body: str, paragraphs: Sequence[str], indent: int = 2) -> str:
    """The finished text. JSON has no comments, so the header stands first under the key "about"."""
    document = {"about": list(paragraphs)} | json.loads(body)
    return json.dumps(document, indent=indent, allow_nan=False) + "\n"


JSON = Format(
    id="json",
    name="JSON",
    solver=TABLES,
    suffix=".json",
    verified=READ_BACK,
    comment="",
    write=_write,
    read=_read,
    aging=AgingSupport.PARAMETERS,
    takes=("poisson", "tolerance", "match", "shrinkage", "expansion"),
    for_solver=False,
    with_header=with_about,
)

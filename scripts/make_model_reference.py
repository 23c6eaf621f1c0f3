"""Write docs/models.md from the declarations."""

import re
from pathlib import Path

from creepfit_gui.models.declaration import DataSummary, Model, Parameter
from creepfit_gui.models.registry import MODELS
from creepfit_gui.models.sketch import Element

INTRODUCTION = """\
# Models

<!-- Written by scripts/make_model_reference.py. Change the declarations, not this page. -->

t′ is the age at loading, x = t − t′ the load duration, J the strain under a unit stress and R the
stress under a unit strain. K(x, τ) = 1 − exp(−x/τ). Times in the formulas are in days, whatever the
display units. No amplitude is negative.

e(t′) is the aging elastic compliance. By default it is a₀ + Σ eₖ exp(−t′/θₖ), with a θ for each
factor of ten in the loading ages, and a constant for one age. `--elastic power` makes it
a₀ + b₀ t′^−p.
`--elastic measured` takes each age's reading at x = 0, interpolated in log t′, and leaves those
readings out of the fit.

Each model lists its springs and dashpots, and the source of the values that the tests hold it to.
[Methods](methods.md) says how the models are fitted, [Temperature](temperature.md) how heat enters
any of them, and [The member](member.md) how drying and size do.
"""


def _how(parameter: Parameter) -> str:
    if parameter.role == "time":
        return "powers of ten, or free with `--terms`"
    if parameter.role == "smoothing":
        return "cross-validation"
    if parameter.fixed:
        return "set" if parameter.role == "setting" else f"held at {parameter.value:g}"
    if parameter.role == "shape" and not parameter.log:
        return f"fitted, {parameter.lower:g} to {parameter.upper:g}"
    return "fitted"


def _parameter_rows(model: Model) -> list[str]:
    """One row for each parameter, or for each numbered series with one meaning."""
    options = {option.name: option.choices[0] for option in model.options}
    groups: dict[tuple[str, str], list[Parameter]] = {}
    for p in model.parameters(DataSummary((7.0, 90.0), 0.1, 100.0, options=options)):
        groups.setdefault((re.sub(r"\d+$", "", p.name), p.meaning), []).append(p)
    rows = ["| Parameter | Symbol | Unit | Value | Meaning |", "|---|---|---|---|---|"]
    for first, *others in groups.values():
        name = f"`{first.name}`, …" if others else f"`{first.name}`"
        cells = (name, first.typeset, first.unit or "–", _how(first), first.meaning)
        rows.append(f"| {' | '.join(cells)} |")
    return rows


def _element(element: Element) -> str:
    body = f"{element.body}s" if element.repeated else str(element.body)
    if element.drying:
        return f"{body} for drying ({element.label})"
    return f"aging {body} ({element.label})" if element.ages else f"{body} ({element.label})"


def _facts(model: Model) -> list[str]:
    arrangement = "In series" if model.kind == "creep" else "In parallel"
    checks = dict.fromkeys(expected.source for expected in model.expected)
    facts = [
        f"{arrangement}: {', '.join(map(_element, model.elements))}.",
        f"Aging: {model.aging}. Recovery: {model.recovery}.",
        f"Checked against: {'; '.join(checks)}.",
    ]
    if model.uses:
        facts.append(f"Depends on: {', '.join(name.replace('_', ' ') for name in model.uses)}.")
    if model.default_for:
        facts.append(f"Compared by default on {' and '.join(model.default_for)} data.")
    for option in model.options:
        choices = ", ".join(f"`{choice}`" for choice in option.choices)
        facts.append(
            f"Option `{option.name}`: {choices}. {option.meaning}; the first is the default."
        )
    return [f"- {fact}" for fact in facts]


def _section(model: Model) -> str:
    paragraphs = (
        f"### {model.name}: `{model.id}`",
        model.formula,
        f"{model.about} Source: {model.source}.",
        "\n".join(_facts(model)),
        "\n".join(_parameter_rows(model)),
    )
    return "\n\n".join(paragraphs) + "\n"


def reference() -> str:
    lines = [INTRODUCTION]
    for family in dict.fromkeys(model.family for model in MODELS.values()):
        lines.append(f"## {family}\n")
        lines += [_section(model) for model in MODELS.values() if model.family == family]
    return "\n".join(lines)


if __name__ == "__main__":
    page = Path(__file__).parents[1] / "docs" / "models.md"
    page.write_text(reference(), encoding="utf-8", newline="\n")

"""LS-DYNA's material 76: rows of absolute moduli and of rates, in fields of ten characters."""

import re
from collections.abc import Sequence

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark, caution
from creepfit_gui.export.chains import bar_law, shear_chain
from creepfit_gui.export.deck import CUBE, STRESS, step_ends
from creepfit_gui.export.declaration import PARSED, Format, Law, Request, usage_note
from creepfit_gui.export.text import Units, comment, without_comments
from creepfit_gui.mechanics.chains import MaxwellChain

_KEYWORD = "*MAT_GENERAL_VISCOELASTIC"
_START = "*KEYWORD\n"
_WIDTH = 10
_MOST_ROWS = 18
_ROWS_OF_OLD_VERSIONS = 6
_DENSITY = 2400.0
"""The density of concrete [kg/m³], which is assumed and not fitted."""
# The length that usually goes with each unit of stress, and its size in metres
_LENGTHS = {"Pa": ("m", 1.0), "kPa": ("m", 1.0), "psi": ("in", 0.0254), "ksi": ("in", 0.0254)}


def _field(value: float | None) -> str:
    """The value in a field of ten characters, with as many digits as fit."""
    if value is None or isinstance(value, int):
        return ("" if value is None else str(value)).rjust(_WIDTH)
    spellings = [f"{value:.{digits}f}" for digits in range(1, _WIDTH)]
    spellings += [re.sub(r"e\+?(-?)0*(?=\d)", r"E\1", f"{value:.{d}e}") for d in range(1, _WIDTH)]
    fitting = [text for text in spellings if len(text) <= _WIDTH]
    return min(fitting, key=lambda text: (abs(float(text) - value), len(text))).rjust(_WIDTH)


def _card(*values: float | None) -> str:
    return "".join(map(_field, values)).rstrip() + "\n"


def _titles(*names: str) -> str:
    return "$#" + "".join(name.rjust(_WIDTH) for name in names)[2:] + "\n"


def _write(request: Request, remarks: list[Remark]) -> str:
    options, units = request.options, request.units
    shear = shear_chain(request, remarks, _MOST_ROWS - 1)
    bulk_per_shear = 2 * (1 + options.poisson) / (3 * (1 - 2 * options.poisson))
    length, metres = _LENGTHS.get(units.stress, ("mm", 1e-3))
    # A density is a stress times time² over length².
    density = _DENSITY * metres**2 / (1e6 * units.mpa * (86400 * units.days) ** 2)
    rows = [(shear.long_term, 0.0)] if shear.long_term else []
    rows += zip(shear.moduli, units.days / shear.times, strict=True)
    remarks.append(
        usage_note(
            f"RO is {_DENSITY:g} kg/m3 for lengths in {length}; it is not fitted. A row with rate "
            f"0 is the long-term modulus. Old versions take {_ROWS_OF_OLD_VERSIONS} rows at most."
        )
    )
    remarks.append(
        usage_note(
            "In an implicit run, set DTMAX in *CONTROL_IMPLICIT_AUTO: by default no step is longer "
            "than ten times the first, even with a curve of steps."
        )
    )
    assumption = "" if options.constant_bulk else ", and it assumes that KI replace BULK"
    remarks.append(
        caution(
            "experimental-format",
            f"This export is experimental: it has never been run in LS-DYNA{assumption}. "
            + ("Run the one-element test (" + option("deck") + ") first."),
        )
    )
    bulk = bulk_per_shear * shear.instant_modulus / units.mpa
    text = f"{_KEYWORD}\n{_titles('mid', 'ro', 'bulk')}{_card(options.number, density, bulk)}"
    text += f"$ The blank card that follows must stay.\n\n{_titles('gi', 'betai', 'ki', 'betaki')}"
    for modulus, rate in rows:
        g = modulus / units.mpa
        bulk_fields = () if options.constant_bulk else (bulk_per_shear * g, rate)
        text += _card(g, rate, *bulk_fields)
    return _START + text + (_test_deck(request) if options.deck else "")


def _test_deck(request: Request) -> str:
    """The keywords that make the material a one-element creep test."""
    ends = step_ends(request, 1) / request.units.days
    number, force = request.options.number, STRESS / request.units.mpa / 4

    def curve(id: int, points: Sequence[tuple[float, float]]) -> str:
        return f"*DEFINE_CURVE\n{_card(id)}" + "".join(f"{x:20.9E}{y:20.9E}\n" for x, y in points)

    corners = list(enumerate(CUBE, 1))
    # The translational constraint of a node, by whether x, y and z are held
    held = {"": 0, "x": 1, "y": 2, "z": 3, "xy": 4, "yz": 5, "xz": 6, "xyz": 7}
    nodes = "".join(
        f"{k:8d}{''.join(f'{c:16.1f}' for c in corner)}"
        f"{held[''.join(axis for axis, c in zip('xyz', corner, strict=True) if not c)]:8d}\n"
        for k, corner in corners
    )
    steps = [(0.0, ends[0]), (ends[0], ends[0]), *((end, end / 25) for end in ends[1:])]
    # Curve 2 gives the steps, but DTMAX still caps them, by default at ten times the first.
    automatic = _card(-2, None, None, ends[0] / 10, ends[-1])
    return "".join(
        [
            f"*CONTROL_TERMINATION\n{_card(ends[-1])}",
            f"*CONTROL_IMPLICIT_GENERAL\n{_card(1, ends[0])}",
            f"*CONTROL_IMPLICIT_AUTO\n{automatic}",
            f"*DATABASE_NODOUT\n{_card(ends[0])}",
            f"*DATABASE_HISTORY_NODE\n{_card(7)}",
            f"*PART\nCreep test of one element\n{_card(1, 1, number)}",
            f"*SECTION_SOLID\n{_card(1, 2)}",
            f"*NODE\n{nodes}",
            f"*ELEMENT_SOLID\n{''.join(f'{k:8d}' for k in (1, 1, *range(1, 9)))}\n",
            "*LOAD_NODE_POINT\n",
            *(_card(k, 1, 1, force) for k, corner in corners if corner[0]),
            curve(1, [(0.0, 0.0), (ends[0], 1.0), (2 * ends[-1], 1.0)]),
            curve(2, steps),
            "*END\n",
        ]
    )


def _read(text: str, units: Units, start: float) -> Law:
    live = "\n".join(without_comments(text, "$"))
    cards = live.partition(f"{_KEYWORD}\n")[2].partition("*")[0].splitlines()
    table = np.array(
        [[float(card[k : k + _WIDTH].strip() or 0) for k in range(0, 40, _WIDTH)] for card in cards]
    )
    rows = table[2 : 2 + _MOST_ROWS]

    def chain(moduli: Array, rates: Array) -> MaxwellChain:
        moduli, lasting = moduli * units.mpa, rates == 0
        return MaxwellChain(moduli[lasting].sum(), units.days / rates[~lasting], moduli[~lasting])

    bulk = rows[:, 2:].T if rows[:, 2].any() else (table[0, 2:3], np.zeros(1))
    return bar_law(chain(*rows[:, :2].T), chain(*bulk))


def _with_header(body: str, paragraphs: Sequence[str]) -> str:
    return _START + comment("$", paragraphs) + body.removeprefix(_START)


LS_DYNA = Format(
    id="ls-dyna",
    name="LS-DYNA (experimental)",
    solver="LS-DYNA",
    suffix=".k",
    verified=PARSED,
    comment="$",
    write=_write,
    read=_read,
    takes=("poisson", "deck", "constant_bulk", "number", "tolerance", "match"),
    experimental=True,
    with_header=_with_header,
)

"""The entry point `creepfit`, which runs a command or opens the window."""

import codecs
import gc
import importlib
import io
import os
import sys
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from creepfit_gui.cli.system import qt_problem
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import for_command_line

COMMANDS = (
    "inspect",
    "fit",
    "batch",
    "predict",
    "design",
    "simulate",
    "export",
    "report",
    "models",
)


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # The matrices are small: more threads only cost time, and batches use processes.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    spell_out_missing_symbols()
    try:
        if arguments and (arguments[0] in COMMANDS or arguments[0].startswith("-")):
            from creepfit_gui.cli.parser import run_command

            status = run_command(arguments)
            sys.stdout.flush()
            return status
        return _open_window(arguments)
    except InputError as problem:
        print(f"creepfit: {for_command_line(problem.message)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `creepfit models | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _open_window(names: list[str]) -> int:
    for name in names:
        if not Path(name).exists():
            raise InputError(
                f"{name}: there is no such file. Name a data file or a project, or start with one "
                f"of the commands {', '.join(COMMANDS)}."
            )
    load_window()
    from creepfit_gui.gui.application import run

    return run([Path(name) for name in names])


# Making sure that Qt can start, and loading the window.


def load_window() -> None:
    """Check that Qt can start, and import the window with the garbage collector off. Importing
    makes no garbage, and looking for some would take a tenth of the start-up."""
    if problem := qt_problem(window=True):
        raise InputError(problem)
    gc.disable()
    try:
        importlib.import_module("creepfit_gui.gui.application")
    finally:
        gc.freeze()
        gc.enable()


# Output that stays readable where the console or the pipe lacks our symbols.

_PLAIN = {
    "Σ": "sum",
    "∫": "integral",
    "√": "sqrt",
    "∞": "inf",
    "−": "-",
    "–": "-",
    "′": "'",
    "“": '"',
    "”": '"',
    "×": "*",
    "·": "*",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "°": "deg ",
    "µ": "u",
    "…": "...",
    "λ": "lambda",
    "★": "*",
}


def spell_out_missing_symbols() -> None:
    """Make standard output and standard error spell out the symbols that they cannot encode. On
    Windows a pipe is in the local code page, such as cp1252, which has no Greek."""
    codecs.register_error("creepfit-spelled", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="creepfit-spelled")


def _spelled(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(letter: str) -> str:
    if letter in _PLAIN:
        return _PLAIN[letter]
    words = unicodedata.name(letter, "").split()
    if words[:1] == ["GREEK"] and len(words) == 4 and words[2] == "LETTER":
        return words[3].capitalize() if words[1] == "CAPITAL" else words[3].lower()
    decomposed = unicodedata.normalize("NFKD", letter).replace("−", "-")
    without_accents = decomposed.encode("ascii", "ignore").decode()
    return without_accents or letter.encode("ascii", "backslashreplace").decode()

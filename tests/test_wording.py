"""Goes through every message in the source: flags belong to the command line alone."""

import ast
import inspect
import re

import creepfit_gui
from creepfit_gui.cli.parser import build_parser
from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.messages import option
from creepfit_gui.core.options import for_command_line
from tests.conftest import ROOT

PACKAGE = ROOT / "creepfit_gui"
FLAG = re.compile(r"(?<![\w-])--([a-z]{2,}|$)")
# Where flags are made, and where those that version 1 stored are taken apart.
MAY_HOLD_FLAGS = ("cli/", "core/messages.py", "core/options.py", "project/migrations.py")


def nodes():
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE).as_posix()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield name, node


def mentions():
    """Each `option(...)` whose name is written out, with its value if that is too."""
    for file, node in nodes():
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "option":
            written = [getattr(argument, "value", None) for argument in node.args]
            if isinstance(node.args[0], ast.Constant):
                value = (
                    written[1] if isinstance(node.args[-1], ast.Constant) and written[1:] else None
                )
                yield file, written[0], value


def test_no_text_outside_the_command_line_names_a_flag():
    with_flags = [
        (file, node.value)
        for file, node in nodes()
        if isinstance(node, ast.Constant)
        and isinstance(node.value, str)
        and node.value != "--"
        and FLAG.search(node.value)
    ]
    assert any(file.startswith("cli/") for file, _ in with_flags)
    assert [found for found in with_flags if not found[0].startswith(MAY_HOLD_FLAGS)] == []


def test_no_option_is_flattened_into_a_python_keyword_by_an_f_string():
    flattened = [
        (file, node.lineno)
        for file, node in nodes()
        if isinstance(node, ast.FormattedValue)
        and re.fullmatch(r"option\(.*\)|\w+\.message", ast.unparse(node.value))
    ]
    assert flattened == []


def test_every_option_that_a_message_names_is_a_flag_and_a_keyword():
    (commands,) = build_parser()._subparsers._group_actions
    flags = {flag for own in commands.choices.values() for flag in own._option_string_actions}
    functions = filter(inspect.isfunction, (getattr(creepfit_gui, n) for n in creepfit_gui.__all__))
    keywords = {name for f in functions for name in inspect.signature(f).parameters}
    found = list(mentions())
    assert len(found) > 100
    unknown = [
        (file, name)
        for file, name, value in found
        if for_command_line(option(name, value)).split()[0] not in flags
        or name not in keywords | set(CONDITIONS)
    ]
    assert unknown == []

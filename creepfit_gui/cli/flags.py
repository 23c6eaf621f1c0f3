"""The flags of the commands, made from the declarations of the options."""

import argparse
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import Option, flag
from creepfit_gui.core.wording import counted
from creepfit_gui.reading.notation.entry import parse_amount
from creepfit_gui.reading.options import Group, ReadOptions, reading_options
from creepfit_gui.reading.source import expand_paths

Parser = argparse._ActionsContainer
"""A parser, or a group of its flags."""

_TITLES = {
    Group.TEST: "what a file leaves unsaid (give each once for all files, or once per file)",
    Group.CONDITIONS: "the conditions of the test",
    Group.SPECIMEN: "the specimen and its gauges",
    Group.FILE: "how a file is written",
    Group.REDUCTION: "reduction of raw readings",
}


def add_flags(parser: Parser, options: Iterable[Option]) -> None:
    """Add a flag for each option. A flag that takes a value collects the texts that it is given."""
    for known in options:
        if known.python_only:
            continue
        kind, name = known.kind, flag(known.name)
        text = known.explanation(kind.typed_as).replace("%", "%%")
        add = partial(parser.add_argument, dest=known.name, default=None)
        if not kind.is_switch:
            add(name, action="append", metavar=kind.placeholder, help=text)
        elif known.default is None:
            add(name, action=argparse.BooleanOptionalAction, help=text)
        elif known.default:
            add(flag(f"no_{known.name}"), action="store_false", help=f"{text} This turns it off.")
        else:
            add(name, action="store_true", help=text)


def values_from(args: argparse.Namespace, options: Mapping[str, Option]) -> dict[str, Any]:
    """The values of the options that were given. Of a flag that is repeated, the last holds."""
    values: dict[str, Any] = {}
    for name, known in options.items():
        given = getattr(args, name, None)
        if given is None:
            continue
        if known.kind.is_switch:
            values[name] = given
        elif known.kind.is_by_name:
            values[name] = {k: v for text in given for k, v in known.parse(text).items()}
        elif given[-1]:
            values[name] = known.parse(given[-1])
    return values


def add_days(
    parser: Parser, name: str, text: str, *, several: bool = False, required: bool = False
) -> None:
    """Add a flag for a number of days, or a time with its unit such as "50 years"."""
    parser.add_argument(
        name,
        type=_days,
        nargs="+" if several else None,
        action="extend" if several else "store",
        required=required,
        metavar="DAYS",
        help=text,
    )


def _days(text: str) -> float:
    try:
        return parse_amount("duration", text)
    except InputError as problem:
        raise argparse.ArgumentTypeError(problem.message.rstrip(".")) from None


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="Print JSON, in days and MPa.")


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="Data files, or folders of them.")
    for group, title in _TITLES.items():
        own = [known for known in reading_options().values() if known.group == group]
        add_flags(parser.add_argument_group(title), own)


def sources_from(args: argparse.Namespace) -> list[tuple[Path, ReadOptions]]:
    """Each file with its reading options. For a flag, a folder counts as one file or as its
    files."""
    expanded = [expand_paths([path]) for path in args.files]
    paths = [path for files in expanded for path in files]
    chosen: list[dict[str, Any]] = [{} for _ in paths]
    for name, known in reading_options().items():
        texts = getattr(args, name, None) or []
        if len(texts) == 1:
            texts = texts * len(paths)
        elif len(texts) == len(expanded):
            texts = [text for text, files in zip(texts, expanded, strict=True) for _ in files]
        if texts and len(texts) != len(paths):
            raise InputError(
                f"{flag(name)} is given {len(texts)} times for {counted(len(paths), 'file')}. Give "
                f"it once for all, or once per file; {flag(name)} '' leaves it to that file."
            )
        for options, text in zip(chosen, texts, strict=False):
            if text:
                options[name] = known.parse(text)
    return [(path, ReadOptions(**options)) for path, options in zip(paths, chosen, strict=True)]

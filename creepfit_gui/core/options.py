"""Options: the choices that a user makes for reading, fitting and export.

An option is declared once, as a field of the dataclass that holds its value:

    poisson: float = declare("the Poisson ratio", plain_number(between(-1, 0.5)), 0.2)

Its check, its flag, its field in the window and its entry in the API's help follow from that.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import OptionPart, option, parts_of, value_text, worded
from creepfit_gui.core.wording import listed

_DECLARED: dict[str, "Option"] = {}
"""Every option by name, for the messages that mention one. Options of one name share a label."""

FAULTS = (TypeError, ValueError, LookupError, AttributeError, OverflowError)
"""The exceptions that a check raises for a value that is not allowed."""


def require(holds: object) -> None:
    """Fail a check unless this holds. The option words the refusal."""
    if not holds:
        raise ValueError


@dataclass(frozen=True, kw_only=True)
class ValueKind:
    """How the values of an option are checked, typed and shown."""

    check: Callable[[Any], object]
    """The function that gives a value in its stored form, or raises one of FAULTS."""
    parse: Callable[[str], object] = str
    """The parser of the text after a flag. It raises InputError for text that is not a value."""
    parse_field: Callable[[str], object] | None = None
    """The parser of the text in a field of the window, if that is read differently."""
    format: Callable[[Any], str] = str
    """The function that gives the text that a field shows for a value."""
    unit: str = ""
    """The unit on a field's label."""
    placeholder: str = "TEXT"
    """The word that stands for the value in the command line's help."""
    typed_as: str = ""
    in_python: str = ""
    """Examples of a value after a flag and as a keyword, where the two look different."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The words that the option takes, each with its label in the window."""
    suggestions: tuple[str, ...] = ()
    """Usual values of an option that takes others too."""
    describe: Callable[[str], str] = str
    """The function that gives the window's label for a typed value that is not a listed choice."""
    is_switch: bool = False
    is_by_name: bool = False
    """Whether the value is a dictionary, so that the flag is repeated for each of its entries."""


def _checked_switch(value: object) -> bool:
    require(value in (True, False))
    return bool(value)


def _checked_text(value: object) -> object:
    require(isinstance(value, str))
    return value


SWITCH = ValueKind(check=_checked_switch, is_switch=True)
TEXT = ValueKind(check=_checked_text)


@dataclass(frozen=True, kw_only=True)
class Option:
    """One choice of the user's. `declare` explains the fields."""

    name: str
    meaning: str
    kind: ValueKind
    default: Any = None
    unset: str = ""
    label: str = ""
    advice: str = ""
    group: str = ""
    flag_name: str = ""
    python_only: bool = False

    @property
    def title(self) -> str:
        """The option's label in the window."""
        return self.label or _name_as_label(self.name)

    @property
    def title_with_unit(self) -> str:
        return f"{self.title} [{self.kind.unit}]" if self.kind.unit else self.title

    def checked(self, value: object) -> Any:
        """The value in the form in which it is stored. None stands for the default."""
        if value is None:
            return self.default
        try:
            return self.kind.check(value)
        except InputError:
            raise
        except FAULTS:
            wanted = "True or False" if self.kind.is_switch else self._meaning_with_choices()
            if self.kind.typed_as:
                wanted += f", as in {self.kind.typed_as}"
            raise InputError(option(self.name) + f" cannot be {value!r}. Give {wanted}.") from None

    def parse(self, text: str, *, in_field: bool = False) -> Any:
        """The value for typed text, which is not yet checked. A refusal names the option."""
        parse = (in_field and self.kind.parse_field) or self.kind.parse
        try:
            return parse(text)
        except InputError as problem:
            if problem.message.startswith(option(self.name)):
                raise
            raise InputError(option(self.name) + ": " + problem.message) from None

    def field_text(self, value: object) -> str:
        """The text that a field shows for the value, and that reads back as that value."""
        return "" if value is None or value == () else self.kind.format(value)

    def explanation(self, example: str = "") -> str:
        """Sentences for a help text or a tooltip, with an example in that place's notation."""
        meaning = self._meaning_with_choices() + (f", as in {example}" if example else "")
        sentences = [f"{meaning[0].upper()}{meaning[1:]}.", self.advice]
        if default := self.unset or ("" if self.kind.is_switch else self.field_text(self.default)):
            sentences.append(f"Default: {default}.")
        return " ".join(filter(None, sentences))

    def _meaning_with_choices(self) -> str:
        choices = listed(list(self.kind.choices), "or")
        return f"{self.meaning}: {choices}" if choices else self.meaning


def declare(
    meaning: str,
    kind: ValueKind,
    default: object = None,
    *,
    unset: str = "",
    label: str = "",
    advice: str = "",
    group: str = "",
    flag_name: str = "",
    python_only: bool = False,
) -> Any:
    """A field of a dataclass that is an option. The field's name is the Python keyword.

    Args:
        meaning: What to give, in words that complete "Give ...". A switch says "whether ...".
        kind: How its values are checked, typed and shown.
        default: The value while none is given.
        unset: What holds then, where the default does not say so by itself.
        label: What the window calls it, if that is not its name.
        advice: Further sentences for the help and the tooltip.
        group: The part of the help and of the form that it stands in.
        flag_name: The flag's name, if that is not the keyword's.
        python_only: It has neither a flag nor a field.
    """
    unnamed = Option(
        name="",
        meaning=meaning,
        kind=kind,
        default=default,
        unset=unset,
        label=label,
        advice=advice,
        group=group,
        flag_name=flag_name,
        python_only=python_only,
    )
    return field(default=default, metadata={"option": unnamed})


def options_of(holder: type) -> dict[str, Option]:
    """The options that a dataclass declares. The call also registers them for use in messages."""
    declared = [f for f in fields(holder) if "option" in f.metadata]
    options = {f.name: replace(f.metadata["option"], name=f.name) for f in declared}
    _DECLARED.update(options)
    return options


def check_options(holder: object, options: Mapping[str, Option]) -> None:
    """Check the options of a frozen dataclass as it is made, and store them in their usual form."""
    for name, known in options.items():
        object.__setattr__(holder, name, known.checked(getattr(holder, name)))


def refuse_unknown(names: Iterable[str], known: Collection[str], what: str) -> None:
    """Refuse a misspelt keyword. `what` is "a reading option" or the like."""
    for name in names:
        if name not in known:
            raise InputError(f"'{name}' is not {what}. Use {', '.join(known)}.")


# Messages in the words of each front end


def for_command_line(text: str) -> str:
    """The message with its options as flags."""
    return worded(parts_of(text), _flag_with_value)


def for_window(text: str) -> str:
    """The message with its options as the window labels them. Reports use these words too."""
    return worded(parts_of(text), _field)


def flag(name: str) -> str:
    """The command line's name for an option."""
    known = _DECLARED.get(name)
    return "--" + ((known and known.flag_name) or name).replace("_", "-")


def _flag_with_value(part: OptionPart) -> str:
    if part.value is None or part.value is True:
        return flag(part.name)
    if part.value is False:
        return flag(f"no_{part.name}")
    value = value_text(part.value)
    needs_quotes = re.search(r"[^\w.:,%/+-]", value)
    return f'{flag(part.name)} "{value}"' if needs_quotes else f"{flag(part.name)} {value}"


def _field(part: OptionPart) -> str:
    label = field_label(part.name)
    if part.value is None:
        return f"“{label}”"
    if isinstance(part.value, bool):
        return f"“{label}: {'on' if part.value else 'off'}”"
    return f"“{label}: {choice_label(part.name, value_text(part.value))}”"


def field_label(name: str) -> str:
    """The window's label for an option or a condition."""
    return _DECLARED[name].title if name in _DECLARED else _name_as_label(name)


def choice_label(name: str, choice: str) -> str:
    """The window's label for a typed value of an option."""
    if name not in _DECLARED:
        return choice
    kind = _DECLARED[name].kind
    return kind.choices.get(choice) or kind.describe(choice)


def _name_as_label(name: str) -> str:
    return name.replace("_", " ").capitalize()

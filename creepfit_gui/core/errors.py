"""The errors that users see."""

from creepfit_gui.core.messages import Message


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy, and is shown as it stands."""

    @property
    def message(self) -> str:
        """The error's text as a `Message`, whose options each front end words in its own way."""
        return Message(*self.args[:1])


class Cancelled(Exception):
    """The signal that a progress callback raises to stop the work that called it."""


class Question(InputError):
    """An ambiguity in a file, which the reading option named `option` settles."""

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(message)
        self.option = option

"""The errors that users see."""


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy, and is shown as it stands."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""

"""Helpers for tests of remarks, which match a code and not the wording wherever they can."""

import warnings
from contextlib import contextmanager


def codes(remarks):
    return [remark.code for remark in remarks]


def warning_codes(remarks):
    return [remark.code for remark in remarks if remark.is_warning]


def text_of(remarks, code):
    """The text of the first remark with this code, for a test of the figures that it gives."""
    return next(remark.text for remark in remarks if remark.code == code)


@contextmanager
def warned():
    """Gives a list that afterwards holds the remarks of which the API warned."""
    remarks = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield remarks
    remarks += [w.message.remark for w in caught if hasattr(w.message, "remark")]


@contextmanager
def warns(code):
    with warned() as remarks:
        yield
    assert code in codes(remarks)

"""The package's exception and its warning."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from . import _native


class Error(ValueError):
    """Bad input. The message names the cause, and the keyword that would settle it, if any."""

    #: What was found all the same, if only one method of several or an output file failed.
    result: Any = None


class Note(UserWarning):
    """Something that was assumed or left out in reading."""


@contextmanager
def refusals() -> Iterator[None]:
    """Raise the extension's refusals as `Error`."""
    try:
        yield
    except _native.Refusal as refusal:
        raise Error(*refusal.args) from None

"""Running a request: its notes, its progress and its errors."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import Any

from . import _native
from ._input import Request
from ._values import number

_PACKAGE = os.path.dirname(__file__) + os.sep


class Error(ValueError):
    """Bad input, with the command's message. A flag such as `--time-unit` is `time_unit=` here."""

    #: What was found all the same, if only one method of several or an output file failed.
    result: Any = None


class Note(UserWarning):
    """What was assumed or ignored in reading."""


@dataclass(frozen=True)
class Progress:
    """What a call has reached, in the caller's units. Only its result's bound is checked."""

    seconds: float
    lower_bound: float
    #: The cost of the best schedule, if there is one yet.
    upper_bound: float | None
    gap: float | None


Callback = Callable[[Progress], object]


@contextmanager
def refusals() -> Iterator[None]:
    """Raise the extension's refusals as `Error`."""
    try:
        yield
    except _native.Refusal as refusal:
        raise Error(*refusal.args) from None


def prepare(request: Request, progress: Callback | None = None) -> _native.Call:
    """The request, ready to run."""
    for note in request.notes:
        _warn(note)
    if progress is None:
        return _native.Call(request.args(), request.held, _warn, None)
    if not callable(progress):
        raise TypeError("progress must be a function that takes a pmbound.Progress")

    def tell(seconds: float, bound: str, cost: str | None, gap: float | None) -> None:
        progress(Progress(seconds, number(bound, -1), None if cost is None else number(cost), gap))

    return _native.Call(request.args(), request.held, _warn, tell)


def _warn(note: str) -> None:
    """Warn at the caller's line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(note, Note, stacklevel=level)

"""Running a request: its notes and its progress."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from time import perf_counter
from types import FrameType
from typing import Any

from . import _frames, _native
from ._errors import Error as Error  # Pickles of release 89b0b1e look for it here.
from ._errors import Note
from ._files import File, Held
from ._input import Request
from ._values import number

_PACKAGE = os.path.dirname(__file__) + os.sep


@dataclass(frozen=True)
class Progress:
    """What a call has reached, in the caller's units. Only its result's bound is checked."""

    seconds: float
    lower_bound: float
    #: The cost of the best schedule, if there is one yet.
    upper_bound: float | None
    gap: float | None


Callback = Callable[[Progress], object]


@dataclass(frozen=True)
class Labels:
    """What the caller's frames call their rows. The extension asks while it words a message."""

    #: The labels of each frame, by the name of its file. The jobs' also stand under None.
    frames: dict[str | None, Any]
    #: The jobs' pandas index, without the empty rows.
    index: Any

    def record(self, file: str | None, number: int) -> str | None:
        """The name of a record, which counts from 1. None if its table is no frame."""
        labels = self.frames.get(file)
        is_known = labels is not None and 0 < number <= len(labels)
        return _frames.row_name(labels, number - 1) if is_known else None

    def job(self, _: None, position: int) -> str | None:
        """The name of a job that has none of its own. None if the jobs have no index."""
        if self.index is None or position >= len(self.index):
            return None
        return f"job {position + 1} ({_frames.row_name(self.index, position)})"


def prepare(
    request: Request,
    progress: Callback | None = None,
    started: float | None = None,
    schedules: Iterable[File | None] = (),
) -> _native.Call:
    """The request, ready to run. Its time limit counts from `started`, by `perf_counter`."""
    if progress is not None and not callable(progress):
        raise TypeError("progress must be a function that takes a pmbound.Progress")
    for note in request.notes:
        _warn(note)

    def tell(seconds: float, bound: str, cost: str | None, gap: float | None) -> None:
        assert progress is not None
        progress(Progress(seconds, number(bound, -1), None if cost is None else number(cost), gap))

    held = [file for file in (*request.files(), *schedules) if isinstance(file, Held)]
    frames: dict[str | None, Any] = {file.name: file.labels for file in held}
    frames[None] = request.jobs.labels if isinstance(request.jobs, Held) else None
    given, labels = request.native(), Labels(frames, request.index)
    elapsed = 0.0 if started is None else perf_counter() - started
    return _native.Call(given, elapsed, labels, _warn, None if progress is None else tell)


def _warn(note: str) -> None:
    """Warn at the caller's line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(note, Note, stacklevel=level)

"""The commands' answers as objects. Each has the keys of its command's JSON as attributes."""

from __future__ import annotations

import html
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import cached_property
from typing import Any

from . import _frames, _native
from ._errors import Error
from ._files import File, Held
from ._inspection import Unread
from ._values import number

_COLUMNS = ["job", "machine", "start", "end"]
_TIMES = ["start", "end", "setup_before", "due_by", "late_by"]


def fields_of(answer: str) -> dict[str, Any]:
    """An answer's JSON, with no bound rounded up and no cost rounded down."""
    fields = _DECODER.decode(answer)
    fields.pop("file", None)
    return {**fields, "unread": [Unread(**one) for one in fields["unread"]]}


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: _sided(key, value) for key, value in pairs}


_DECODER = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_object)


def _sided(key: str, value: Any) -> Any:
    if not isinstance(value, Decimal):
        return value
    if key in ("gap", "seconds"):
        return float(value)
    return number(f"{value:f}", 1 if key == "upper_bound" else -1)


@dataclass(frozen=True)
class Rows:
    """A schedule as JSON, and the way back to the caller's types."""

    text: str
    zone: tzinfo | None
    #: The name of the time unit and the steps in one, if the caller gave time deltas.
    clock: tuple[str, int] | None
    index: Any
    numbers: list[list[Any]]
    #: The jobs as they were given.
    jobs: File = ""
    #: The number of jobs, of which those that are done have no row.
    count: int = 0

    def planned(self, cells: Any, rows: list[dict[str, Any]]) -> list[int] | None:
        """The rows' positions among the cells, if there is one cell for each job."""
        is_aligned = len(cells) == (self.count or len(rows))
        return [row["job"] - 1 for row in rows] if is_aligned else None

    def keys(self, header: str, rows: list[dict[str, Any]]) -> list[Any]:
        """The caller's own cells under a header, for each of the rows."""
        jobs = self.jobs
        if isinstance(jobs, Held) and (cells := jobs.column(header)) is not None:
            if not isinstance(jobs.content, bytes):
                blanks = set(_frames.blank_rows(jobs.content[1]))
                cells = [cell for row, cell in enumerate(cells) if row not in blanks]
            if positions := self.planned(cells, rows):
                return [cells[position] for position in positions]
        raise Error(f"on: the jobs were no frame, records or lists with a column {header!r}")

    def records(self) -> list[dict[str, Any]] | None:
        """A dict for each job."""
        rows: list[dict[str, Any]] | None = json.loads(self.text)
        if not rows:
            return rows
        if "start_timestamp" in rows[0]:
            for row in rows:
                for key in row.keys() & ("start_timestamp", "end_timestamp", "due_by_timestamp"):
                    row[key] = self._timestamp(row[key])
        elif self.clock:
            unit, steps = timedelta(**{self.clock[0]: 1}), self.clock[1]
            for row, exact in zip(rows, json.loads(self.text, parse_float=Decimal), strict=True):
                for key in filter(exact.__contains__, _TIMES):
                    # A time whose decimals never end was rounded up, by less than a step.
                    whole, part = divmod(int(exact[key] * steps), steps)
                    row[f"{key}_timedelta"] = unit * whole + unit * part / steps
        if "id" in rows[0]:
            names = [row["id"] for row in rows]
            columns = ([ids[at] for at in self.planned(ids, rows) or []] for ids in self.numbers)
            ids = next((ids for ids in columns if list(map(str, ids)) == names), names)
            for row, name in zip(rows, ids, strict=True):
                row["id"] = name
        return rows

    def _timestamp(self, text: str) -> datetime:
        # Before 3.11, Python reads neither a Z nor any number of decimals but three and six.
        text = text.replace("Z", "+00:00")
        offset = text[-6:] if text[-6] in "+-" else ""
        clock, _, decimals = text.removesuffix(offset).partition(".")
        moment = datetime.fromisoformat(f"{clock}.{decimals:0<6}{offset}")
        return moment.astimezone(self.zone or timezone.utc) if offset else moment


@dataclass(frozen=True, kw_only=True)
class Moves:
    """How a replanned schedule differs from the old one, in the caller's units."""

    #: The number of the old schedule's jobs that were planned anew.
    jobs: int
    #: How many of them are on another machine, and the part of the cost that is for that.
    moved: int
    cost: float
    #: How many of them start at another time, and by how much.
    shifted: int
    mean_shift: float
    max_shift: float


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What a schedule means for a planner, in the caller's units."""

    #: A sentence that says what the cost is made of.
    cost: str
    #: Such as "weighted minutes". None if the unit of time is not known.
    cost_unit: str | None
    #: For each machine: `machine`, `jobs`, `late_jobs`, `work`, `setups`, `setup_time` and `load`.
    machines: list[dict[str, Any]] = field(repr=False)
    #: For each late job, the latest first: `job`, `late_by`, `late_alone`, `waits_for` and `why`.
    late_jobs: list[dict[str, Any]] = field(repr=False)
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


class _Result:
    def __setstate__(self, state: dict[str, Any]) -> None:
        # The pickles of release 89b0b1e have no `unread`.
        self.__dict__.update({"unread": [], **state})


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution(_Result):
    """What `solve` found. Costs and times are in the caller's units."""

    #: `optimal`, `gap-reached`, `time-limit`, `iteration-limit`, `cancelled` or `infeasible`.
    status: str
    objective: str
    #: No schedule costs less. None if there is no schedule at all.
    lower_bound: float | None
    #: The schedule's cost. None without a schedule.
    upper_bound: float | None
    #: (upper_bound - lower_bound) / upper_bound.
    gap: float | None
    seconds: float
    #: Why there is no schedule, if there is none.
    message: str | None = field(default=None, repr=False)
    #: The names of the jobs that leave no schedule, as far as they are known.
    conflict: list[str] = field(default_factory=list, repr=False)
    #: The proof as JSON, if one was asked for, and the part of the bound that it proves.
    certificate: str | None = field(default=None, repr=False)
    certified_bound: float | None = field(default=None, repr=False)
    #: Why that is less than `lower_bound`, where precedences or resources are the cause.
    certificate_note: str | None = field(default=None, repr=False)
    #: How the schedule differs from `start`, if it was replanned.
    moves: Moves | None = field(default=None, repr=False)
    #: The sheets, columns and rows of the input that the problem does not use.
    unread: list[Unread] = field(default_factory=list)
    _answer: str = field(repr=False)
    _rows: Rows = field(repr=False)
    _chart: _native.Chart | str | None = field(repr=False)

    @cached_property
    def _explained(self) -> tuple[str, str] | None:
        return self._chart.explanation() if isinstance(self._chart, _native.Chart) else None

    @cached_property
    def explanation(self) -> Explanation | None:
        """The late jobs with their reasons, each machine's load, and the cost in words.

        None without a schedule. Print it for the text of `pmbound solve --explain`.
        """
        if self._explained is None:
            return None
        fields, text = json.loads(self._explained[0]), self._explained[1]
        ids = {row["job"]: row.get("id") for row in self.schedule or []}
        for late in fields["late_jobs"]:
            if "id" in late:
                late["id"] = ids[late["job"]]
        return Explanation(**fields, _text=text)

    @cached_property
    def schedule(self) -> list[dict[str, Any]] | None:
        """A record for each job that is not done, in the order given.

        It is None if there is no schedule.

        The keys are `job` and `machine` (from 1), `start` and `end`. Names add `id` and
        `machine_name`. Timestamps add `start_timestamp` and `end_timestamp`, in the caller's zone;
        without those, time deltas add `start_timedelta` and `end_timedelta`. Set-ups add
        `setup_before`, and a due date adds `due_by` and `late_by`.
        """
        return self._rows.records()

    def to_pandas(self, on: str | Sequence[str] = ()) -> Any:
        """`schedule` as a pandas frame, with the jobs' index. It is empty without a schedule.

        Args:
            on: one or more of the jobs' own columns, which come first, so that
                `jobs.merge(plan.to_pandas(on="job"), on="job")` works. A column of the plan that
                has the same header gets `plan_` before it.
        """
        import pandas

        headers, records = self._keyed(on)
        if not records:
            return pandas.DataFrame(columns=headers)
        frame, index = pandas.DataFrame(records), self._rows.index
        if index is not None and (positions := self._rows.planned(index, self.schedule or [])):
            index = index if len(index) == len(frame) else index[positions]
            # pandas cannot group or merge by a name that both an index and a column have.
            frame.index = index.set_names([None if n in frame else n for n in index.names])
        return frame

    def to_polars(self, on: str | Sequence[str] = ()) -> Any:
        """`schedule` as a polars frame. It is empty without a schedule.

        Args:
            on: as for `to_pandas`.
        """
        import polars

        headers, records = self._keyed(on)
        if not records:
            return polars.DataFrame(schema=headers)
        return polars.DataFrame(records, infer_schema_length=None)

    def _keyed(self, on: str | Sequence[str]) -> tuple[list[str], list[dict[str, Any]]]:
        """The headers and the records of `schedule`, with the caller's columns first."""
        keys, records = [on] if isinstance(on, str) else list(on), self.schedule or []
        own = records[0] if records else _COLUMNS
        headers = [*keys, *(_frames.DISPLACED * (name in keys) + name for name in own)]
        if not keys or not records:
            return headers, records
        cells = zip(*(self._rows.keys(key, records) for key in keys), strict=True)
        rows = ([*first, *record.values()] for first, record in zip(cells, records, strict=True))
        return headers, [dict(zip(headers, row, strict=True)) for row in rows]

    def to_json(self) -> str:
        """What `pmbound solve --json` prints, digit for digit."""
        return self._answer.removesuffix("null}") + self._rows.text + "}"

    def to_svg(self) -> str | None:
        """The Gantt chart. None without a schedule."""
        return self._chart.svg() if isinstance(self._chart, _native.Chart) else self._chart

    def _repr_html_(self) -> str:
        figures = {"cost": self.upper_bound, "lower bound": self.lower_bound}
        parts = [f"{name} {value}" for name, value in figures.items() if value is not None]
        left_out = self.unread and f"leaving out {', '.join(one.name for one in self.unread)}"
        words = [self.status, *parts, self.message, left_out or None]
        summary = html.escape(", ".join(filter(None, words)))
        chart = (self.to_svg() or "").replace(
            "<svg ", '<svg style="max-width:100%;height:auto;background:#fff" ', 1
        )
        return f"<div><p>{summary}</p>{chart}</div>"

    def __getstate__(self) -> dict[str, Any]:
        state = {**self.__dict__, "_chart": self.to_svg(), "_explained": self._explained}
        state.pop("schedule", None)
        state.pop("explanation", None)
        return state


@dataclass(frozen=True, kw_only=True)
class MethodBound:
    """One method's bound."""

    method: str
    #: None if the method shows that no schedule exists.
    value: float | None
    #: `complete`, `time-limit`, `iteration-limit`, `cutoff`, `cancelled` or `infeasible`.
    status: str
    seconds: float
    iterations: int


@dataclass(frozen=True, kw_only=True)
class Bounds(_Result):
    """What `bound` proved, in the caller's units."""

    #: The best of `bounds`. None if no schedule exists.
    lower_bound: float | None
    objective: str
    #: `infeasible` if no schedule exists, `cancelled` if any method was, else the best one's.
    status: str
    bounds: list[MethodBound]
    #: Why no schedule exists, and the names of the jobs concerned.
    message: str | None = field(default=None, repr=False)
    conflict: list[str] = field(default_factory=list, repr=False)
    #: The proof as JSON, if one was asked for, and the bound that it proves.
    certificate: str | None = field(default=None, repr=False)
    certified_bound: float | None = field(default=None, repr=False)
    #: The sheets, columns and rows of the input that the problem does not use.
    unread: list[Unread] = field(default_factory=list)

    def to_pandas(self) -> Any:
        """`bounds` as a pandas frame."""
        import pandas

        return pandas.DataFrame(self.bounds)


@dataclass(frozen=True, kw_only=True)
class Verdict(_Result):
    """What `check` found. It is true if the schedule or the certificate is valid."""

    valid: bool
    #: Each broken rule, or why the certificate is rejected.
    violations: list[str] = field(default_factory=list)
    objective: str | None = None
    #: What the certificate proves, or the bound beside a schedule.
    lower_bound: float | None = None
    #: What the certificate says that it proves.
    claimed_bound: float | None = None
    #: The schedule's cost.
    upper_bound: float | None = None
    gap: float | None = None
    #: For a schedule, `optimal` or why the bound stopped; `infeasible` for a proof of that.
    status: str | None = None
    #: The sheets, columns and rows of the input that the problem does not use.
    unread: list[Unread] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.valid

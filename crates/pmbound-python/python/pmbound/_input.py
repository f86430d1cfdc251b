"""A call's jobs, and the keywords that say how to read them."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta, tzinfo
from numbers import Integral
from typing import Any, TypedDict

from . import _files, _frames, _keywords
from ._files import File, Held
from ._values import Speller, is_a, is_frame, zone_name


class ReadOptions(TypedDict, total=False):
    """The keywords that say how to read jobs. Each is the command's flag of that name."""

    objective: str | None
    machines: int | None
    format: str | None
    columns: str | Sequence[str] | Mapping[str, str | Sequence[str]] | None
    index: int | None
    time_unit: str | None
    origin: str | date | None
    now: float | str | date | timedelta | None
    time_zone: str | tzinfo | None
    decimal: str | None
    date_order: str | None
    dates: str | None
    round: int | None
    shifts: str | Sequence[str] | Mapping[str, str] | None
    downtime: Any
    pause_downtime: bool | None
    setups: Any
    setup_weight: float | None
    setups_in_working_time: bool | None
    resources: Any
    machine_list: Any
    rates: Any
    skip_sheets: str | Sequence[str] | None
    mapping: Any
    strict: bool | None


_KEYWORDS = tuple(ReadOptions.__annotations__)
#: The keywords that give files.
_FILES = ("downtime", "setups", "machine_list", "rates", "resources", "mapping")


@dataclass
class Request:
    """Jobs with their `ReadOptions`, and what a result needs to speak in the caller's types."""

    jobs: File = ""
    #: The keywords that were given, each as the extension takes it. A table is a list of files.
    options: dict[str, Any] = field(default_factory=dict)
    speller: Speller = field(default_factory=Speller)
    #: The jobs' pandas index.
    index: Any = None
    #: The columns of whole numbers, one of which may have named the jobs.
    numbers: list[list[Any]] = field(default_factory=list)
    #: What to say beside the reader's notes.
    notes: list[str] = field(default_factory=list)

    @staticmethod
    def of(jobs: Any, options: Mapping[str, Any]) -> Request:
        """The request for these jobs. The options replace an `Instance`'s, but for None."""
        if isinstance(jobs, Instance):
            request = copy.copy(jobs._request)
            request.options, request.speller = dict(request.options), copy.copy(request.speller)
        else:
            request = Request()
            request.jobs = request._jobs(jobs)
        for keyword, value in options.items():
            if keyword not in _KEYWORDS:
                known = ", ".join(_KEYWORDS)
                raise TypeError(f"unexpected keyword {keyword!r}; those for reading: {known}")
            if value is not None:
                request.options[keyword] = request._option(keyword, value)
        return request

    def load(self) -> None:
        """Bring the files into memory, for many calls."""
        self.jobs = _files.lasting(self.jobs)
        for keyword in self.options.keys() & _FILES:
            self.options[keyword] = [_files.lasting(file) for file in self.options[keyword]]

    def files(self) -> Iterator[File]:
        """The jobs, the tables of rules and the mapping."""
        yield self.jobs
        for keyword in _FILES:
            yield from self.options.get(keyword, [])

    def native(self) -> dict[str, Any]:
        """The jobs and every keyword, as the extension takes them."""
        given = {**dict.fromkeys(_KEYWORDS), **self.options, "jobs": _files.native(self.jobs)}
        given["own_zone"] = zone_name(self.speller.zone)
        for keyword in _FILES:
            given[keyword] = [_files.native(file) for file in given[keyword] or []]
        return given

    def _option(self, keyword: str, value: Any) -> Any:
        if keyword == "mapping":
            return [_files.mapping_of(value)]
        if keyword in ("strict", "pause_downtime", "setups_in_working_time"):
            return _keywords.truth(keyword, value)
        if keyword == "time_zone" and isinstance(value, tzinfo):
            return zone_name(value) or str(value)
        if keyword in _FILES:
            return _files.tables_of(keyword, value, self.speller)
        if keyword in ("machines", "index", "round"):
            return _keywords.whole(keyword, value)
        if keyword == "columns":
            return _keywords.columns(value)
        if keyword == "shifts":
            return _keywords.shifts(value)
        if keyword == "skip_sheets":
            return _keywords.names(value)
        return self.speller.text(value)

    def _jobs(self, jobs: Any) -> File:
        if (file := _files.file_of("jobs", jobs)) is not None:
            return file
        if isinstance(jobs, Mapping) and is_frame(jobs.get("jobs")):
            rows = _frames.of_frame(jobs["jobs"], self.speller)
            if (names := _frames.with_job_index(rows, self.speller)) and "id" not in rows.headers:
                rows.add("id", names)
            records = [dict(zip(rows.headers, row, strict=True)) for row in rows.split()["data"]]
            jobs, self.index = {**jobs, "jobs": records}, rows.index
        if is_a(jobs, "pandas", "Series") or is_a(jobs, "polars", "Series"):
            jobs = jobs.to_frame()
        if is_frame(jobs):
            table = _frames.of_frame(jobs, self.speller)
            labels = _frames.with_job_index(table, self.speller)
            self.index = table.index
            self._keep_numbers([*table.columns, labels])
            if blanks := _frames.blank_rows(table.columns):
                self._pass_over(blanks, table)
            return Held("<jobs>", (table.headers, table.columns, labels), table.labels())
        if isinstance(jobs, Mapping):
            _frames.require_one_index(jobs)
            # With the jobs first, a message's line is the job's number.
            jobs = {"jobs": jobs["jobs"], **jobs} if "jobs" in jobs else dict(jobs)
            records = jobs.get("jobs")
            self._keep_numbers(jobs.values())
        else:
            jobs = records = _files.records_of("jobs", jobs)
        if isinstance(records, list) and records and all(type(one) is dict for one in records):
            keys = [key for key, value in records[0].items() if isinstance(value, Integral)]
            self._keep_numbers([one.get(key) for one in records] for key in keys)
        return Held("<jobs>", self.speller.json(jobs))

    def _keep_numbers(self, columns: Iterable[Any]) -> None:
        lists = (cells for cells in columns if isinstance(cells, list) and cells)
        self.numbers += [cells for cells in lists if isinstance(cells[0], Integral)]

    def _pass_over(self, blanks: list[int], table: _frames.Table) -> None:
        first = _frames.row_name(table.labels(), blanks[0])
        self.notes.append(f"<jobs>: an empty row is no job: {len(blanks)} in all, first {first}")
        kept = sorted(set(range(len(table.columns[0]))) - set(blanks))
        self.numbers = [[cells[row] for row in kept] for cells in self.numbers]
        self.index = None if self.index is None else self.index[kept]

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Release 89b0b1e pickled each keyword as a list of texts, and the files by their names.
        flags, held = state.get("flags"), state.get("held", {})
        self.__dict__.update({k: v for k, v in state.items() if k not in ("file", "flags", "held")})
        if flags is None:
            return
        files = {name: Held(name, content, is_lasting=True) for name, content in held.items()}
        self.jobs, self.options = files[state["file"]], {}
        for keyword, texts in flags.items():
            if keyword in _FILES:
                self.options[keyword] = [files[name] for name in texts]
            elif texts:
                value = texts if keyword == "shifts" else texts[0]
                self.options[keyword] = self._option(keyword, value)


@dataclass(frozen=True, eq=False)
class Instance:
    """Jobs and their keywords, as `read` found them. It needs no file any more, and pickles."""

    #: What was read, in a line.
    heading: str
    #: The number of jobs.
    jobs: int
    #: The number of machines.
    machines: int
    #: The objective that was asked for, or else the most general one that the jobs allow.
    objective: str
    _request: Request = field(repr=False)

"""A call's jobs and keywords as the command's arguments, and as the files that those name."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from numbers import Integral
from typing import Any, TypedDict

from . import _frames, _native
from ._values import Speller, as_mapping, is_a, is_frame

Path = str | os.PathLike[str]


class ReadOptions(TypedDict, total=False):
    """The keywords that say how to read jobs. Each is the command's flag of that name."""

    objective: str | None
    machines: int | None
    format: str | None
    columns: str | Sequence[str] | Mapping[str, str | Sequence[str]] | None
    index: int | None
    time_unit: str | None
    origin: str | date | None
    decimal: str | None
    date_order: str | None
    dates: str | None
    round: int | None
    shifts: str | Sequence[str] | Mapping[str, str] | None
    downtime: Any
    setups: Any
    machine_list: Any
    skip_sheets: str | Sequence[str] | None


#: The keywords that take a table, each with the header for a pandas index that has no name.
_TABLES = {
    "downtime": None,
    "machine_list": "machine",
    "setups": "",
    "schedule": "id",
    "start": "id",
}


@dataclass
class Request:
    """A command line whose files may be in memory."""

    file: str = ""
    flags: dict[str, list[str]] = field(default_factory=dict)
    held: dict[str, Any] = field(default_factory=dict)
    speller: Speller = field(default_factory=Speller)
    #: The jobs' pandas index.
    index: Any = None
    #: The columns of whole numbers, one of which may have named the jobs.
    numbers: list[list[Any]] = field(default_factory=list)
    #: What to say beside the reader's notes.
    notes: list[str] = field(default_factory=list)

    @staticmethod
    def of(jobs: Any, options: Mapping[str, Any]) -> Request:
        """The request for these jobs, read with these options."""
        if isinstance(jobs, Instance):
            known = jobs._request
            request = copy.copy(known)
            request.flags, request.held = dict(known.flags), dict(known.held)
            request.speller = copy.copy(known.speller)
        else:
            request = Request()
            request.file = request._jobs(jobs)
        for keyword in options.keys() - ReadOptions.__optional_keys__:
            known_keywords = ", ".join(ReadOptions.__annotations__)
            raise TypeError(f"unexpected keyword {keyword!r}; those for reading: {known_keywords}")
        return request.set(**options)

    def set(self, **keywords: Any) -> Request:
        """Add flags, in place of any of the same name. None leaves one as it is."""
        for keyword, value in keywords.items():
            if value is not None:
                self.flags[keyword] = self._values(keyword, value)
        return self

    def args(self) -> list[str]:
        """The arguments after the command's name."""
        pairs = ((key.replace("_", "-"), v) for key, values in self.flags.items() for v in values)
        return [f"--{flag}={value}" for flag, value in pairs] + ["--", self.file] * bool(self.file)

    def load(self) -> None:
        """Bring the files into memory."""
        tables = (name for keyword in _TABLES for name in self.flags.get(keyword, []))
        for name in [self.file, *tables]:
            if name not in self.held:
                self.held[name] = _native.load(name)

    def file_of(self, keyword: str, value: Any) -> str | None:
        """The name for a path, an open file or a file's content; None for anything else."""
        if isinstance(value, (str, os.PathLike)):
            return path_name(value)
        if not is_frame(value) and hasattr(value, "read"):
            value = value.read()
            value = value.encode() if isinstance(value, str) else value
        return self.hold(keyword, value) if isinstance(value, bytes) else None

    def hold(self, keyword: str, content: Any) -> str:
        """Keep a file's content, and return what messages call it."""
        self.held[f"<{keyword}>"] = content
        return f"<{keyword}>"

    def _values(self, keyword: str, value: Any) -> list[str]:
        spell = self.speller.flag
        if keyword in _TABLES:
            is_list = keyword == "downtime" and isinstance(value, (list, tuple))
            if is_list and all(isinstance(v, (str, os.PathLike)) or is_frame(v) for v in value):
                return [self._table(keyword, f"{keyword} {k}", v) for k, v in enumerate(value, 1)]
            return [self._table(keyword, keyword, value)]
        if keyword == "time_limit":
            return [spell(seconds(value))]
        if keyword == "shifts" and isinstance(value, Mapping):
            return [f"{spell(machine)}={line}" for machine, line in value.items()]
        if keyword == "shifts":
            return [spell(line) for line in _several(value)]
        if keyword == "columns" and isinstance(value, Mapping):
            # A comma would end the header, which matches without its punctuation.
            pairs = ((role, spell(one)) for role, given in value.items() for one in _several(given))
            value = [f"{role}={header.replace(',', ' ')}" for role, header in pairs]
        if keyword in ("columns", "method", "skip_sheets"):
            items = [spell(item) for item in _several(value)]
            return [",".join(items)] if items or keyword == "method" else []
        return [spell(value)]

    def _jobs(self, jobs: Any) -> str:
        if (name := self.file_of("jobs", jobs)) is not None:
            return name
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
            if blanks := _frames.blank_rows(table):
                self._pass_over(blanks, len(table.columns[0]))
            return self.hold("jobs", (table.headers, table.columns, labels))
        if isinstance(jobs, Mapping):
            _frames.require_one_index(jobs)
            # With the jobs first, a message's line is the job's number.
            jobs = {"jobs": jobs["jobs"], **jobs} if "jobs" in jobs else dict(jobs)
            records = jobs.get("jobs")
            self._keep_numbers(jobs.values())
        else:
            jobs = records = _records("jobs", jobs)
        if isinstance(records, list) and records and all(type(one) is dict for one in records):
            keys = [key for key, value in records[0].items() if isinstance(value, Integral)]
            self._keep_numbers([one.get(key) for one in records] for key in keys)
        return self.hold("jobs", self.speller.json(jobs))

    def _keep_numbers(self, columns: Iterable[Any]) -> None:
        lists = (cells for cells in columns if isinstance(cells, list) and cells)
        self.numbers += [cells for cells in lists if isinstance(cells[0], Integral)]

    def _pass_over(self, blanks: list[int], rows: int) -> None:
        self.notes.append(
            f"<jobs>: an empty row is no job: {len(blanks)} in all, first record {blanks[0] + 1}"
        )
        kept = sorted(set(range(rows)) - set(blanks))
        self.numbers = [[cells[row] for row in kept] for cells in self.numbers]
        self.index = None if self.index is None else self.index[kept]

    def _table(self, keyword: str, label: str, value: Any) -> str:
        if (name := self.file_of(label, value)) is not None:
            return name
        speller = self.speller
        is_schedule = keyword in ("schedule", "start")
        if is_frame(value):
            table = _frames.of_frame(value, speller)
            if keyword == "setups" and table.index is not None and table.index.nlevels == 1:
                # A pivot table's two names say which way its set-ups go.
                names = [str(name) for name in (table.index.name, value.columns.name) if name]
                if len(names) == 2:
                    table.index = table.index.rename(" \\ ".join(names))
            if not (is_schedule and {"job", "id"} & set(table.headers)):
                _frames.with_index(table, _TABLES[keyword], speller)
        elif keyword == "setups" and _is_by_pair(value):
            table = _frames.of_pairs(value, speller)
        elif isinstance(value, Mapping):
            is_nested = all(isinstance(row, Mapping) for row in value.values())
            if (keyword == "setups" and is_nested) or (is_schedule and "schedule" in value):
                return self.hold(label, speller.json(dict(value)))
            table = _frames.of_lists(value, speller)
        else:
            records = _records(keyword, value)
            if keyword == "machine_list":
                records = [{"machine": r} if isinstance(r, str) else r for r in records]
            if not all(isinstance(record, Mapping) for record in records):
                raise TypeError(f"each record of {keyword} must be a dict, with headers for keys")
            if not records:
                return self.hold(label, b"{}" if keyword == "setups" else b"[]")
            table = _frames.of_records(records, speller)
        return self.hold(label, speller.json(table.split()))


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


def path_name(path: Path) -> str:
    """A path for the command line, where `-` would be standard input."""
    name = os.path.expanduser(os.fsdecode(path))
    return os.path.join(".", name) if name in ("-", "") else name


def seconds(limit: Any) -> Any:
    """A time limit as a number."""
    if is_a(limit, "numpy", "timedelta64"):
        limit = limit.astype("m8[us]").item()
    return limit.total_seconds() if isinstance(limit, timedelta) else limit


def _is_by_pair(times: Any) -> bool:
    keys = list(times.keys()) if hasattr(times, "keys") else []
    return bool(keys) and all(isinstance(key, tuple) and len(key) == 2 for key in keys)


def _several(value: Any) -> Iterable[Any]:
    return value if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _records(keyword: str, value: Any) -> list[Any]:
    if hasattr(value, "to_pylist"):  # a table of Arrow
        value = value.to_pylist()
    elif is_a(value, "numpy", "ndarray") and value.dtype.names:
        value = [{name: row[name] for name in value.dtype.names} for row in value]
    if not isinstance(value, Iterable):
        kinds = "a path, a dict, records, or a frame of pandas or polars"
        raise TypeError(f"{keyword} must be {kinds}, not {type(value).__name__}")
    return [record if type(record) is dict else as_mapping(record) for record in value]

"""A call's tables as files: a path, or content that is held in memory."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import _frames, _native
from ._inspection import Inspection
from ._keywords import path_name
from ._values import Speller, arrow_values, as_mapping, is_a, is_frame

#: The keywords that take a table, each with the header for a pandas index that has no name.
INDEX_HEADERS = {
    "downtime": None,
    "machine_list": "machine",
    "rates": "product",
    "resources": "resource",
    "setups": "",
    "schedule": "id",
    "start": "id",
}


@dataclass(eq=False)
class Held:
    """A file in memory."""

    #: What messages call it.
    name: str
    #: Bytes, or a frame's headers, its columns, and perhaps labels that could name its rows.
    content: bytes | _native._Table
    #: The labels of a frame's rows: a pandas index, or the positions from 0.
    labels: Any = None
    #: Whether it will serve several calls, so that its jobs are worth keeping once parsed.
    is_lasting: bool = False

    @cached_property
    def native(self) -> _native.File:
        """The extension's copy."""
        return _native.File(self.name, self.content, self.is_lasting)

    def column(self, header: str) -> list[Any] | None:
        """The cells under a header, if this holds a frame, records or lists that have it."""
        if not isinstance(self.content, bytes):
            headers, columns, _ = self.content
            return columns[headers.index(header)] if header in headers else None
        try:
            data = json.loads(self.content)
        except ValueError:
            return None
        data = data.get("jobs", data) if isinstance(data, dict) else data
        if isinstance(data, dict):
            return cells if isinstance(cells := data.get(header), list) else None
        is_in_all = all(isinstance(record, dict) and header in record for record in data)
        return [record[header] for record in data] if is_in_all else None

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if key != "native"}


File = Held | str


def native(file: File) -> _native.File | str:
    """The file as the extension takes it."""
    return file.native if isinstance(file, Held) else file


def lasting(file: File) -> Held:
    """The file in memory, for many calls."""
    if isinstance(file, str):
        return Held(file, _native.load(file), is_lasting=True)
    return file if file.is_lasting else Held(file.name, file.content, file.labels, is_lasting=True)


def file_of(label: str, value: Any) -> File | None:
    """The file for a path, an open file or a file's content, and None for anything else."""
    if isinstance(value, (str, os.PathLike)):
        return path_name(value)
    if not is_frame(value) and hasattr(value, "read"):
        value = value.read()
        value = value.encode() if isinstance(value, str) else value
    return Held(f"<{label}>", value) if isinstance(value, bytes) else None


def tables_of(keyword: str, value: Any, speller: Speller) -> list[File]:
    """The files for a keyword of rules, which may have a list of paths and frames."""
    is_list = isinstance(value, (list, tuple)) and (
        keyword == "downtime" or (keyword == "setups" and len(value) > 0)
    )
    if is_list and all(isinstance(one, (str, os.PathLike)) or is_frame(one) for one in value):
        return [table_of(keyword, v, speller, f"{keyword} {k}") for k, v in enumerate(value, 1)]
    return [table_of(keyword, value, speller)]


def table_of(keyword: str, value: Any, speller: Speller, label: str = "") -> File:
    """The file for a table of rules or a schedule, in any form that the keyword takes."""
    if (file := file_of(label or keyword, value)) is not None:
        return file
    name, labels = f"<{label or keyword}>", None
    is_schedule = keyword in ("schedule", "start")
    if keyword == "resources" and is_a(value, "pandas", "Series"):
        value = value.to_dict()
    if is_frame(value):
        table = _frames.of_frame(value, speller)
        labels = table.labels()
        if keyword == "setups" and table.index is not None and table.index.nlevels == 1:
            # A pivot table's two names say which way its set-ups go.
            names = [str(name) for name in (table.index.name, value.columns.name) if name]
            if len(names) == 2:
                table.index = table.index.rename(" \\ ".join(names))
        if not (is_schedule and {"job", "id"} & set(table.headers)):
            _frames.with_index(table, INDEX_HEADERS[keyword], speller)
    elif keyword == "setups" and _is_by_pair(value):
        table = _frames.of_pairs(value, speller)
    elif isinstance(value, Mapping):
        is_nested = all(isinstance(row, Mapping) for row in value.values())
        is_flat = not any(isinstance(one, Iterable) for one in value.values())
        is_json = {"setups": is_nested, "resources": is_flat}.get(keyword, False)
        if is_json or (is_schedule and "schedule" in value):
            return Held(name, speller.json(dict(value)))
        table = _frames.of_lists(value, speller)
    else:
        records = records_of(keyword, value)
        if keyword == "machine_list":
            records = [{"machine": r} if isinstance(r, str) else r for r in records]
        if not all(isinstance(record, Mapping) for record in records):
            raise TypeError(f"each record of {keyword} must be a dict, with headers for keys")
        if not records:
            return Held(name, b"{}" if keyword in ("setups", "resources") else b"[]")
        rows = (row for record in records for row in record.values())
        if keyword == "setups" and all(isinstance(row, Mapping) for row in rows):
            return Held(name, speller.json(records))
        table = _frames.of_records(records, speller)
    if is_schedule:
        _frames.restore_plan_columns(table)
    return Held(name, speller.json(table.split()), labels)


def mapping_of(value: Any) -> File:
    """The file for the keyword `mapping`. A text of more than one line is the TOML itself."""
    value = value.mapping if isinstance(value, Inspection) else value
    is_toml = isinstance(value, str) and "\n" in value
    if (file := file_of("mapping", value.encode() if is_toml else value)) is None:
        raise TypeError("mapping must be a path, TOML as a text, or the result of inspect")
    return file


def records_of(keyword: str, value: Any) -> list[Any]:
    """The records of anything that can be iterated, each as a dict where it has the like."""
    if hasattr(value, "to_pylist"):  # a table of Arrow
        value = arrow_values(value)
    elif is_a(value, "numpy", "ndarray") and value.dtype.names:
        value = [{name: row[name] for name in value.dtype.names} for row in value]
    if not isinstance(value, Iterable):
        kinds = "a path, a dict, records, or a frame of pandas, polars or Arrow"
        raise TypeError(f"{keyword} must be {kinds}, not {type(value).__name__}")
    return [record if type(record) is dict else as_mapping(record) for record in value]


def _is_by_pair(times: Any) -> bool:
    keys = list(times.keys()) if hasattr(times, "keys") else []
    return bool(keys) and all(isinstance(key, tuple) and len(key) == 2 for key in keys)

"""How the input is read, and what of it is not."""

from __future__ import annotations

import html
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Unread:
    """A part of the input that the problem does not use."""

    #: `sheet`, `column`, `row` or `key`.
    kind: str
    #: The sheet's name, the column's header, the key, or the first cell of the first row.
    name: str
    reason: str
    #: Whether the caller said to ignore it.
    ignored: bool
    #: The table of rules that it stands in, unless it stands with the jobs.
    file: str | None = None
    sheet: str | None = None
    #: The rows' numbers, from 1.
    rows: list[int] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class ColumnView:
    """How one column is read."""

    header: str
    #: Its meaning in a mapping, such as `due` or `unread`.
    meaning: str
    #: The unit of its plain numbers, if one is known.
    unit: str | None
    #: Its first few different cells.
    sample: list[str]


@dataclass(frozen=True, kw_only=True)
class TableView:
    """How one table is read."""

    #: `jobs`, `machines`, `setups`, `rates`, `downtime` or `shifts`.
    holds: str
    rows: int
    columns: list[ColumnView]
    #: Its own file, unless it stands with the jobs.
    file: str | None = None
    sheet: str | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Inspection:
    """How each sheet and column is read. It prints as `pmbound inspect` does."""

    #: The problem in a line, or None if it cannot be read.
    heading: str | None
    #: Why the jobs cannot be read, or cannot be planned, as they are.
    refusal: str | None
    #: What was assumed, riskiest first, each as its kind (`warning`, `guess`, `routine`) and text.
    notes: list[tuple[str, str]]
    unread: list[Unread]
    #: The tables, with that of the jobs first.
    tables: list[TableView]
    #: All of this as TOML, to edit and to pass as `mapping=`.
    mapping: str
    _text: str

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._text)}</pre>"


def table_view(fields: dict[str, Any]) -> TableView:
    """A table from its JSON."""
    return TableView(**{**fields, "columns": [ColumnView(**one) for one in fields["columns"]]})

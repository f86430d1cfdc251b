"""Frames of pandas and polars as columns of plain cells."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from ._values import Speller, arrow_values, is_a, length, polars_values

#: Put before the header of a plan's own column, where a column of the caller's takes its place.
DISPLACED = "plan_"


@dataclass
class Table:
    """Columns of numbers, texts and None."""

    headers: list[str]
    columns: list[list[Any]]
    #: A pandas frame's own index.
    index: Any = None

    def add(self, header: str, column: list[Any], at: int | None = None) -> None:
        """Insert a column, by default as the last."""
        at = len(self.headers) if at is None else at
        self.headers.insert(at, header)
        self.columns.insert(at, column)

    def labels(self) -> Any:
        """What the frame calls its rows: its index, or else their positions from 0."""
        rows = len(self.columns[0]) if self.columns else 0
        return range(rows) if self.index is None else self.index

    def split(self) -> dict[str, Any]:
        """The table as pandas' `split` JSON has it."""
        return {"columns": self.headers, "data": list(zip(*self.columns, strict=True))}


def of_frame(frame: Any, speller: Speller) -> Table:
    """A frame's columns, without its index."""
    if is_a(frame, "pandas", "DataFrame"):
        items = list(frame.items())
        headers = [_header(label, speller) for label, _ in items]
        return Table(headers, [_pandas(column, speller) for _, column in items], frame.index)
    if is_a(frame, "polars", "LazyFrame"):
        frame = frame.collect()
    return Table(list(frame.columns), [_polars(column, speller) for column in frame.get_columns()])


def of_records(records: list[Mapping[Any, Any]], speller: Speller) -> Table:
    """A column for each key that any record has."""
    keys = dict.fromkeys(key for record in records for key in record)
    return of_lists({key: [record.get(key) for record in records] for key in keys}, speller)


def of_lists(lists: Mapping[Any, Any], speller: Speller) -> Table:
    """A column for each list."""
    require_one_index(lists)
    columns = [speller.plain(values) for values in lists.values()]
    if not all(isinstance(cells, list) and len(cells) == len(columns[0]) for cells in columns):
        raise TypeError("a table as a dict needs lists of one length; put one record in a list")
    return Table([_header(key, speller) for key in lists], [speller.cells(c) for c in columns])


def of_pairs(times: Any, speller: Speller) -> Table:
    """Set-up times by (before, after), in a dict or a series."""
    rows = [{"from": pair[0], "to": pair[1], "time": time} for pair, time in times.items()]
    return of_records(list(rows), speller)


def require_one_index(lists: Mapping[Any, Any]) -> None:
    """Refuse series that pandas would line up otherwise than by their order."""
    series = [values for values in lists.values() if is_a(values, "pandas", "Series")]
    if not all(one.index.equals(series[0].index) for one in series):
        raise TypeError("the series differ in their index: join them with pandas.DataFrame")


def blank_rows(columns: list[list[Any]]) -> list[int]:
    """The rows without any value, which the reader passes over."""
    rows: Iterable[int] = range(len(columns[0]) if columns else 0)
    for cells in columns:
        rows = [row for row in rows if (cell := cells[row]) is None or cell != cell or cell == ""]
    return list(rows)


def row_name(labels: Any, position: int) -> str:
    """What a message calls the row at this position, from 0."""
    if isinstance(labels, range):
        return f"row {position}"
    label = labels[position : position + 1].tolist()[0]
    shown = repr(label) if isinstance(label, (str, tuple)) else str(label)
    return f"row {shown}" if labels.is_unique else f"row {shown} (at position {position})"


def restore_plan_columns(table: Table) -> None:
    """Undo what `on=` did to a plan's frame, where it has displaced one of the plan's columns."""
    for header in list(table.headers):
        own = header.removeprefix(DISPLACED)
        if own != header and own in table.headers:
            at = table.headers.index(own)
            del table.headers[at], table.columns[at]
            table.headers[table.headers.index(header)] = own


def with_job_index(table: Table, speller: Speller) -> list[Any] | None:
    """Add the index's named levels and dates as columns. Return what could name the jobs."""
    index = table.index
    if index is None or _is_count(index):
        return None
    levels = _levels(index, speller)
    for name, kind, cells in levels:
        if (name or kind in "mM") and name not in table.headers:
            table.add(name or "index", cells)
    is_dated = any(kind in "mMf" for _, kind, _ in levels)
    if is_dated or not index.is_unique or any(None in cells for _, _, cells in levels):
        return None
    if len(levels) == 1:
        return levels[0][2]
    return [" ".join(map(str, row)) for row in zip(*(c for _, _, c in levels), strict=True)]


def with_index(table: Table, header: str | None, speller: Speller) -> None:
    """Put the index first, unless it only numbers the rows. `header` is for one without a name.

    Without that, such an index is refused, unless the table has its machines in a column.
    """
    if table.index is None:
        return
    for name, kind, cells in reversed(_levels(table.index, speller)):
        # A matrix of set-ups may number its families.
        labels_matrix = kind in "iu" and {str(cell) for cell in cells} <= set(table.headers)
        name = name or ("index" if kind in "mM" else "")
        if not name and kind in "iu" and not labels_matrix:
            continue
        title = name or header
        if title is None and "machine" not in map(str.lower, table.headers):
            raise TypeError("the index could hold machines: name it `machine`, or drop it")
        if title is not None and title not in table.headers:
            table.add(title, cells, at=0)


def _is_count(index: Any) -> bool:
    if index.name is not None or index.nlevels > 1 or index.dtype.kind not in "iu":
        return False
    return bool(index.tolist() == list(range(len(index))))


def _levels(index: Any, speller: Speller) -> list[tuple[str, str, list[Any]]]:
    """Each level's name, its dtype's kind and its cells."""
    levels = (index.get_level_values(level) for level in range(index.nlevels))
    return [(_header(one.name, speller), one.dtype.kind, _pandas(one, speller)) for one in levels]


def _header(label: Any, speller: Speller) -> str:
    if isinstance(label, tuple):
        return " ".join(_header(part, speller) for part in label).strip()
    return "" if label is None else label if type(label) is str else speller.text(label)


def _pandas(column: Any, speller: Speller) -> list[Any]:
    """The cells of a series or an index."""
    import numpy
    import pandas

    dtype = column.dtype
    if isinstance(dtype, numpy.dtype) and (dtype.kind in "iu" or dtype.char == "d"):
        return list(column.values.tolist())
    if isinstance(dtype, pandas.CategoricalDtype):
        # The code of a missing value is -1.
        categories = [*_pandas(dtype.categories, speller), None]
        return [categories[code] for code in column.array.codes.tolist()]
    if isinstance(dtype, pandas.DatetimeTZDtype):
        return speller.times(column.array.tz_convert(None).to_numpy(), dtype.tz)
    if isinstance(dtype, pandas.ArrowDtype):
        return speller.cells(arrow_values(column.array.__arrow_array__()))
    if dtype.kind == "f" and getattr(dtype, "itemsize", 8) < 8:
        narrow = column.to_numpy(dtype=f"f{dtype.itemsize}", na_value=numpy.nan)
        return [float(digits) for digits in narrow.astype(str).tolist()]
    if isinstance(dtype, numpy.dtype) and dtype.kind in "mM":
        return speller.times(column.to_numpy())
    return speller.cells(column.to_numpy(dtype=object).tolist())


def _polars(column: Any, speller: Speller) -> list[Any]:
    import polars

    dtype = column.dtype
    if dtype.is_integer() or isinstance(dtype, (polars.Float64, polars.String)):
        return list(column.to_list())
    if dtype == polars.Duration:
        speller.has_deltas = True
        if dtype.time_unit == "ns":
            micros = (column.cast(polars.Int64) + 500) // 1000
        else:
            micros = column.dt.total_microseconds()
        return [None if one is None else length(one) for one in micros.to_list()]
    if dtype == polars.Datetime:
        if dtype.time_zone:
            speller.zone = speller.zone or ZoneInfo(dtype.time_zone)
            column = column.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
        if dtype.time_unit == "ns":
            column = column.dt.round("1us")
        return list(column.dt.to_string("%FT%T%.f" + "Z" * bool(dtype.time_zone)).to_list())
    if dtype.is_float():
        # As in pandas, a narrow float means its own shortest decimal.
        return list(column.cast(polars.String).cast(polars.Float64).to_list())
    return speller.cells(polars_values(column))

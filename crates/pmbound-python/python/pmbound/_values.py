"""Python's values as a file would spell them. What they mean is for the reader to say."""

from __future__ import annotations

import dataclasses
import json
import math
import os
import struct
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from enum import Enum
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

SECOND = 10**6
_MICROSECOND = timedelta(microseconds=1)


def is_a(value: object, module: str, *names: str) -> bool:
    """Whether the value is of one of a package's classes, without importing the package."""
    package = sys.modules.get(module)
    # Another thread may be halfway through the import.
    return package is not None and any(isinstance(value, getattr(package, n, ())) for n in names)


def is_frame(value: object) -> bool:
    """Whether the value is a frame of pandas or polars."""
    return is_a(value, "pandas", "DataFrame") or is_a(value, "polars", "DataFrame", "LazyFrame")


def narrowed(value: Any, code: str) -> Any:
    """A float that was widened, or a list of such, as the shortest decimal of its own width.

    So 0.10000000149 is 0.1 again. The width is a `code` of the module `struct`.
    """
    if isinstance(value, list):
        return [narrowed(item, code) for item in value]
    if not isinstance(value, float) or not math.isfinite(value):
        return value
    for digits in range(1, 10):
        short = float(f"{value:.{digits}g}")
        # The largest floats of a width can round to more than it holds.
        with suppress(OverflowError):
            if struct.unpack(code, struct.pack(code, short))[0] == value:
                return short
    return value


def arrow_values(array: Any) -> Any:
    """A table, array or scalar of Arrow as Python's values, with narrow floats as meant."""
    values = array.as_py() if hasattr(array, "as_py") else array.to_pylist()
    return _as_typed(values, getattr(array, "type", getattr(array, "schema", None)))


def _as_typed(value: Any, kind: Any) -> Any:
    while hasattr(kind, "value_type"):  # a list, or a dictionary's values
        kind = kind.value_type
    if not isinstance(kind, Iterable):
        code = {"float": "f", "halffloat": "e"}.get(str(kind))
        return narrowed(value, code) if code else value
    # A table's schema or a struct: the value is a record, or a list of them.
    records = value if isinstance(value, list) else [value]
    dicts = [record for record in records if isinstance(record, dict)]
    for field in kind:
        cells = _as_typed([record[field.name] for record in dicts], field.type)
        for record, cell in zip(dicts, cells, strict=True):
            record[field.name] = cell
    return value


def polars_values(series: Any) -> Any:
    """A series of polars as Python's values, with narrow floats as they were meant."""
    kind = series.dtype
    while hasattr(kind, "inner"):
        kind = kind.inner
    code = {"Float32": "f", "Float16": "e"}.get(str(kind))
    return narrowed(series.to_list(), code) if code else series.to_list()


def zone_name(zone: tzinfo | None) -> str | None:
    """The IANA name of a zone of `zoneinfo` or `pytz`, or of UTC. A bare offset has none."""
    name = "UTC" if zone is timezone.utc else getattr(zone, "key", getattr(zone, "zone", None))
    return name if isinstance(name, str) else None


def named_zone(name: str | None, own: tzinfo | None) -> tzinfo | None:
    """The zone of this name. That is the caller's `own` if it has the name, or there is none."""
    if name is not None and name != zone_name(own):
        # Python may lack the database that the extension has built in.
        with suppress(ZoneInfoNotFoundError):
            return ZoneInfo(name)
    return own


def length(micros: int) -> str:
    """A time delta. Six decimals cannot pass for a group of thousands."""
    if micros % SECOND == 0:
        return f"{micros // SECOND}s"
    return f"{Decimal(micros).scaleb(-6):f}s"


def number(text: str, side: int = 0) -> int | float:
    """A result's decimal. With a `side`, a float never prints beyond it in the other direction."""
    if "." not in text:
        return int(text)
    value = float(text)
    if side and side * (Decimal(repr(value)) - Decimal(text)) < 0:
        return math.nextafter(value, side * math.inf)
    return value


@dataclasses.dataclass
class Speller:
    """Spells values, and remembers how the caller keeps time, so that results can do likewise."""

    zone: tzinfo | None = None
    has_deltas: bool = False

    def plain(self, value: Any) -> Any:
        """The value in JSON's types, at every depth."""
        if value is None or type(value) in (int, float, str, bool):
            return value
        if is_a(value, "numpy", "generic"):
            return self._numpy_scalar(value)
        pandas = sys.modules.get("pandas")
        if any(value is getattr(pandas, name, None) for name in ("NaT", "NA")):
            return None
        if isinstance(value, datetime):
            return self._timestamp(value)
        if isinstance(value, timedelta):
            self.has_deltas = True
            return length(value // _MICROSECOND + (getattr(value, "nanoseconds", 0) >= 500))
        if isinstance(value, (date, time)):
            return value.isoformat()
        if isinstance(value, Decimal):
            if value.is_nan():
                return None
            return float(value) if Decimal(repr(float(value))) == value else f"{value:f}"
        if isinstance(value, Enum):
            return self.plain(value.value)
        if isinstance(value, bytes):
            return value.decode(errors="replace")
        return self._container(value)

    def _container(self, value: Any) -> Any:
        if is_frame(value):
            raise TypeError("a frame cannot stand inside other data: pass it as its own argument")
        if is_a(value, "pandas", "Series"):
            is_arrow = is_a(value.dtype, "pandas", "ArrowDtype")
            return self.plain(value.array.__arrow_array__() if is_arrow else list(value.array))
        if is_a(value, "pyarrow", "Array", "ChunkedArray", "Scalar"):
            return self.plain(arrow_values(value))
        if is_a(value, "polars", "Series"):
            return self.plain(polars_values(value))
        value = as_mapping(value)
        if isinstance(value, Mapping):
            return {str(self.plain(key)): self.plain(item) for key, item in value.items()}
        if is_a(value, "numpy", "ndarray") and value.ndim == 0:
            return None if getattr(value, "mask", False) else self.plain(value[()])
        if isinstance(value, Iterable) and not isinstance(value, str):
            return [self.plain(item) for item in value]
        for kind in (int, float):
            if isinstance(value, kind):
                return kind(value)
        return str(value)

    def _numpy_scalar(self, value: Any) -> Any:
        kind = value.dtype.kind
        if kind == "f":
            # A narrow float means its own shortest decimal: 0.1, not 0.10000000149.
            return float(str(value))
        if kind in "mM":
            return self.times(value.reshape(1))[0]
        return self.plain(value.item())

    def times(self, array: Any, zone: tzinfo | None = None) -> list[Any]:
        """A numpy array of timestamps or time deltas. With a zone, the timestamps are in UTC."""
        import numpy

        kind, unit = array.dtype.kind, numpy.datetime_data(array.dtype)[0]
        gaps = numpy.flatnonzero(numpy.isnat(array)).tolist()
        if unit == "ns":
            array = array + numpy.timedelta64(500, "ns")
        cells: list[Any]
        if kind == "m":
            if unit in ("Y", "M", "generic") and len(gaps) < len(array):
                raise TypeError(f"{array.dtype} has no one length: give days or a shorter unit")
            self.has_deltas = True
            cells = [length(micros) for micros in array.astype("m8[us]").astype("i8").tolist()]
        else:
            self.zone = self.zone or zone
            fine = array if unit == "D" else array.astype("M8[us]")
            # Twice as fast as `datetime_as_string`. Each text is padded with at least one zero.
            padded = fine.astype("S32").tobytes().replace(b"\0", b" ").decode()
            cells = [f"{text}Z" for text in padded.split()] if zone else padded.split()
        for gap in gaps:
            cells[gap] = None
        return cells

    def _timestamp(self, value: datetime) -> str:
        is_zoned = value.utcoffset() is not None
        if is_zoned:
            self.zone = self.zone or value.tzinfo
            value = value.astimezone(timezone.utc)
        rounding = _MICROSECOND * (getattr(value, "nanosecond", 0) >= 500)
        clock = datetime.combine(value.date(), value.time()) + rounding
        return clock.isoformat() + "Z" * is_zoned

    def cells(self, values: Iterable[Any]) -> list[Any]:
        """A column's cells, each a number, a text or None."""
        return [v if type(v) in (str, int, float) else self._cell(v) for v in values]

    def _cell(self, value: Any) -> Any:
        value = self.plain(value)
        return (
            json.dumps(value, ensure_ascii=False)
            if isinstance(value, (bool, list, dict))
            else value
        )

    def json(self, value: Any) -> bytes:
        """JSON with a record on each line, so that a message's line tells which."""
        encode = json.JSONEncoder(ensure_ascii=False, separators=(",\t", ":"), default=self.plain)
        try:
            text = encode.encode(value)
        except TypeError:  # a key that JSON has no spelling for, such as one of numpy's integers
            text = encode.encode(self.plain(value))
        # Within a string, a tab is escaped.
        return text.replace("},\t{", "},\n{").encode(errors="replace")

    def text(self, value: Any) -> str:
        """A single value, such as a keyword's or a header."""
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        plain = self.plain(value)
        if isinstance(plain, float) and math.isfinite(plain):
            if plain.is_integer():
                return str(int(plain))
            digits = f"{Decimal(repr(plain)):f}"
            # Where the decimal mark is a comma, 1.234 would be a whole number.
            return digits + "0" * (digits[-4:-3] == ".")
        return str(value if plain is None else plain)


def as_mapping(record: Any) -> Any:
    """A named tuple or a data class as a dict, and anything else as it is."""
    if isinstance(record, tuple) and hasattr(record, "_asdict"):
        return record._asdict()
    if dataclasses.is_dataclass(record) and not isinstance(record, type):
        return {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}
    return record.to_dict() if is_a(record, "pandas", "Series") else record

"""Keywords' values as the numbers and names that a request takes. An error names the keyword.

A number may also be given as its text, and None stays None.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import timedelta
from typing import Any

from ._errors import Error
from ._values import Speller, is_a

Path = str | os.PathLike[str]

#: The largest values of the extension's signed and unsigned integers.
_SIGNED, UNSIGNED = 2**63 - 1, 2**64 - 1


def whole(keyword: str, value: Any, least: int = 0, most: int = _SIGNED) -> int | None:
    """A whole number, of any type that can hold one."""
    if value is None:
        return None
    try:
        found = int(Speller().text(value))
    except ValueError:
        raise Error(f"{keyword}: {value!r} is not a whole number") from None
    if not least <= found <= most:
        limit = f"at least {least}" if found < least else f"at most {most}"
        raise Error(f"{keyword}: must be {limit}, not {found}")
    return found


def real(keyword: str, value: Any) -> float | None:
    """Any number. The request checks its range."""
    if value is None:
        return None
    try:
        return float(Speller().text(value))
    except ValueError:
        raise Error(f"{keyword}: {value!r} is not a number") from None


def truth(keyword: str, value: Any) -> bool:
    """True or False."""
    if isinstance(found := Speller().plain(value), bool):
        return found
    raise Error(f"{keyword}: {value!r} is neither True nor False")


def seconds(limit: Any) -> float | None:
    """The keyword `time_limit`, which may be a time delta."""
    if is_a(limit, "numpy", "timedelta64"):
        limit = limit.astype("m8[us]").item()
    return real("time_limit", limit.total_seconds() if isinstance(limit, timedelta) else limit)


def share(gap: Any) -> float | None:
    """The keyword `gap`, which may be a percentage."""
    if isinstance(gap, str) and gap.endswith("%"):
        with suppress(ValueError):
            return float(gap[:-1]) / 100
    return real("gap", gap)


def cost(cutoff: Any) -> str | None:
    """The keyword `cutoff` as an exact decimal. Infinity is no cutoff."""
    return None if cutoff is None or cutoff == math.inf else Speller().text(cutoff)


def names(given: Any) -> list[str]:
    """One name, a list of them, or a text with commas between them."""
    return given.split(",") if isinstance(given, str) else texts(given)


def texts(given: Any) -> list[str]:
    """One text, or a list of them."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return [Speller().text(one) for one in (given if is_several else [given])]


def columns(given: Any) -> str | None:
    """The keyword `columns`, in the notation that the reader parses."""
    if isinstance(given, Mapping):
        # A comma would end the header, which matches without its punctuation.
        pairs = ((role, header) for role, headers in given.items() for header in texts(headers))
        given = [f"{role}={header.replace(',', ' ')}" for role, header in pairs]
    entries = texts(given)
    return ",".join(entries) if entries else None


def shifts(given: Any) -> list[str]:
    """The keyword `shifts` as a list of lines."""
    if isinstance(given, Mapping):
        return [f"{Speller().text(machine)}={line}" for machine, line in given.items()]
    return texts(given)


def path_name(path: Path) -> str:
    """A path as text, with `~` expanded. A `-` is a file of that name, and no stream."""
    name = os.path.expanduser(os.fsdecode(path))
    return os.path.join(".", name) if name in ("-", "") else name

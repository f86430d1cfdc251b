"""The prices that a Lagrangian bound rests on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Multipliers:
    """Lagrange multipliers, in the caller's unit of cost."""

    #: A price for each job of the whole instance, or for each step of machine time.
    values: Sequence[float]
    #: For prices of time, when the first step begins. A step lasts `Tree.time_step`.
    first_date: float | None = None

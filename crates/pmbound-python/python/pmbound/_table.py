"""Bounds for any cost of a job's end, under any restriction of the starts."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import timedelta
from fractions import Fraction
from typing import Any

from . import _keywords, _native
from ._errors import Error, refusals
from ._multipliers import Multipliers
from ._values import Speller

#: A job's cost, given its index and its end. None forbids that end.
Cost = Callable[[int, Any], float | Fraction | None]

#: Beyond every time and cost of a table, and within the extension's integers.
_FAR = 2**62
#: Results give a time to nine decimals, so one that is this near to a step means that step.
_NEAR = Fraction(2, 10**9)


@dataclass(frozen=True)
class Steps:
    """The conversion between the caller's numbers and the whole steps that a table counts in."""

    time: Fraction
    cost: Fraction

    def of_time(self, keyword: str, time: float, rounding: Callable[[Fraction], int]) -> int:
        """A time in steps. One that lies between two steps is rounded so."""
        steps = exact(keyword, time) / self.time
        is_on_step = abs(steps - round(steps)) <= min(_NEAR / self.time, Fraction(1, 1000))
        return _clamped(round(steps) if is_on_step else rounding(steps))

    def start(self, start: float) -> int | None:
        """A start in steps, or None if it lies between two."""
        below = self.of_time("start", start, math.floor)
        return below if below == self.of_time("start", start, math.ceil) else None

    def to_time(self, steps: int) -> float:
        """A time in the caller's unit."""
        return _number(steps * self.time)

    def to_reach(self, keyword: str, cost: float) -> int:
        """The least cost in steps that reaches this one."""
        return _clamped(math.ceil(exact(keyword, cost) / self.cost))

    def to_bound(self, steps: int | None) -> float:
        """A bound in the caller's unit, never rounded up. It is infinite for no schedule."""
        if steps is None:
            return math.inf
        bound = _number(steps * self.cost)
        is_above = exact("bound", bound) > steps * self.cost
        return math.nextafter(bound, -math.inf) if is_above else bound

    def counted(self, cost: Cost, rounds: bool) -> Callable[[int, int], int | None]:
        """The caller's function on whole steps. A cost between two is rounded down or refused."""
        is_in_steps, are_costs_whole = self.time == 1, self.cost == 1

        def in_steps(job: int, end: int) -> int | None:
            time = end if is_in_steps else self.to_time(end)
            found = cost(job, time)
            if found is None or found == math.inf:
                return None
            if are_costs_whole and type(found) is int and 0 <= found <= _FAR:
                return found
            place = f"cost({job}, {time})"
            steps = exact(place, found) / self.cost
            if steps < 0:
                raise Error(f"{place} is {found}: add a constant, so that no cost is negative")
            if steps.denominator > 1 and not rounds:
                raise Error(f"{place} is {found}, which is not whole: give cost_step=, as 0.01")
            return _clamped(math.floor(steps))

        return in_steps


@dataclass(frozen=True, eq=False)
class CostTable:
    """What each job costs at each start that it is allowed. `Tree.table` makes one.

    A table is also a node of a search that branches on starts: each restriction returns a new
    table, which is cheap, and leaves this one as it is. Jobs count from 0. Times are in the
    caller's unit, and starts are multiples of `Tree.time_step`. A table does not pickle.
    """

    _table: _native.Table = field(repr=False)
    _steps: Steps = field(repr=False)
    _width: int = field(repr=False)

    @property
    def jobs(self) -> list[int]:
        """The jobs that have not been removed."""
        return self._table.jobs()

    def window(self, job: int) -> tuple[float, float] | None:
        """The job's first and last allowed start, or None if it has none."""
        ends = self._table.window(self._job(job))
        return ends and (self._steps.to_time(ends[0]), self._steps.to_time(ends[1]))

    def starts(self, job: int) -> list[float]:
        """The job's allowed starts, in rising order."""
        return [self._steps.to_time(start) for start in self._table.starts(self._job(job))]

    def cost(self, job: int, start: float) -> float | None:
        """What the job costs if it *starts* then, or None if that is not allowed."""
        job, step = self._job(job), self._steps.start(start)
        found = None if step is None else self._table.cost(job, step)
        return None if found is None else _number(found * self._steps.cost)

    def keep_starts(self, job: int, first: float = 0, last: float = math.inf) -> CostTable:
        """The table in which the job starts from `first` to `last`, both included."""
        with refusals():
            kept = self._table.keep_starts(self._job(job), *self._span(first, last))
        return replace(self, _table=kept)

    def forbid_starts(self, job: int, first: float = 0, last: float = math.inf) -> CostTable:
        """The table in which the job does not start from `first` to `last`, both included."""
        with refusals():
            kept = self._table.forbid_starts(self._job(job), *self._span(first, last))
        return replace(self, _table=kept)

    def with_deadline(self, job: int, end: float) -> CostTable:
        """The table in which the job ends by then."""
        last = self._steps.of_time("end", end, math.floor)
        with refusals():
            return replace(self, _table=self._table.with_deadline(self._job(job), last))

    def without(self, jobs: Iterable[int]) -> CostTable:
        """The table of the other jobs. They keep their indices, and so their multipliers."""
        with refusals():
            return replace(self, _table=self._table.without([self._job(job) for job in jobs]))

    def bound(
        self,
        *,
        warm_start: Multipliers | None = None,
        cutoff: float | None = None,
        iterations: int | None = None,
        time_limit: float | timedelta | None = None,
    ) -> TableBound:
        """Bound every schedule that uses only the allowed starts. Ctrl-C raises KeyboardInterrupt.

        Args:
            warm_start: the multipliers of any other table of the same jobs, or your own.
            cutoff: stop once the bound reaches this cost.
            iterations: the most evaluations. With 0, the bound is what `warm_start` proves.
            time_limit: in seconds.
        """
        step = float(self._steps.cost)
        if warm_start is not None and warm_start.first_date is not None:
            raise Error("warm_start: a cost table needs prices of jobs, not of time")
        with refusals():
            outcome = self._table.bound(
                None if warm_start is None else [price / step for price in warm_start.values],
                None if cutoff is None else self._steps.to_reach("cutoff", cutoff),
                _keywords.whole("iterations", iterations, most=_keywords.UNSIGNED),
                _keywords.seconds(time_limit),
            )
        bound, status, evaluations, seconds, prices = outcome.figures()
        return TableBound(
            self._steps.to_bound(bound),
            "infeasible" if bound is None else status,
            evaluations,
            seconds,
            Multipliers(tuple(price * step for price in prices)),
            self,
            outcome,
        )

    def _job(self, job: int) -> int:
        if type(job) is int and 0 <= job < self._width:
            return job
        if (index := _keywords.whole("job", job, most=self._width - 1)) is None:
            raise Error("job: give its index, from 0")
        return index

    def _span(self, first: float, last: float) -> tuple[int, int]:
        steps = self._steps
        return steps.of_time("first", first, math.ceil), steps.of_time("last", last, math.floor)


@dataclass(frozen=True, eq=False)
class TableBound:
    """A table's bound, with what a search needs from its dual. All of it holds at a limit too."""

    #: No schedule of the table costs less. It is infinite if it is proved that there is none.
    lower_bound: float
    #: `complete`, `time-limit`, `iteration-limit`, `cutoff` or `infeasible`.
    status: str
    iterations: int
    seconds: float
    #: The best multipliers found, which can start any other table of the same jobs.
    multipliers: Multipliers = field(repr=False)
    #: The table that was bounded.
    table: CostTable = field(repr=False)
    _outcome: _native.Outcome = field(repr=False)

    def reduced_cost(self, job: int, start: float) -> float:
        """How far the relaxation rises if the job starts then. It is infinite if that cannot be."""
        job, steps = self.table._job(job), self.table._steps
        found = None if (at := steps.start(start)) is None else self._outcome.reduced_cost(job, at)
        return math.inf if found is None else found * float(steps.cost)

    def bound_with_start(self, job: int, start: float) -> float:
        """A lower bound for the schedules in which the job starts then."""
        job, steps = self.table._job(job), self.table._steps
        at = steps.start(start)
        return steps.to_bound(None if at is None else self._outcome.bound_with_start(job, at))

    def table_below(self, cost: float) -> CostTable:
        """The table without the starts that no schedule cheaper than `cost` can use.

        This is reduced-cost fixing. The starts of a schedule that only ties with `cost` may go.
        """
        below = self._outcome.table_below(self.table._steps.to_reach("cost", cost))
        return replace(self.table, _table=below)

    def fractional_starts(self) -> list[dict[float, float]]:
        """A fractional solution to branch on: each job's starts, with shares that add up to 1.

        It approximates an optimum of the relaxation. A removed job has no starts, and neither has
        any job of an infeasible table.
        """
        to_time = self.table._steps.to_time
        found = self._outcome.fractional_starts()
        return [{to_time(start): share for start, share in shares} for shares in found]

    def recheck(self) -> float:
        """The bound, worked out again from its prices by code that the solver does not use."""
        with refusals():
            return self.table._steps.to_bound(self._outcome.recheck())


def exact(keyword: str, value: Any) -> Fraction:
    """A number as a fraction. A float means its shortest decimal, and infinity lies very far."""
    if isinstance(value, Fraction) or type(value) is int:
        return Fraction(value)
    if value in (math.inf, -math.inf):
        return Fraction(_FAR**3 if value > 0 else -(_FAR**3))
    try:
        return Fraction(repr(value) if type(value) is float else Speller().text(value))
    except (ValueError, ZeroDivisionError):
        raise Error(f"{keyword}: {value!r} is not a number") from None


def _number(value: Fraction) -> float:
    return value.numerator if value.denominator == 1 else float(value)


def _clamped(steps: int) -> int:
    return max(-_FAR, min(steps, _FAR))

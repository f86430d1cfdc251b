"""The time-indexed LP as a flow over time, by HiGHS: interior point, no crossover, one thread."""

import time

import highspy
import numpy as np

import request


def build(asked: request.Request) -> highspy.HighsLp:
    """A row for each job and each date; a column for each start and each idle unit of time."""
    count = len(asked.jobs)
    first = min(job.release for job in asked.jobs)
    dates = asked.horizon - first
    costs: list[int] = []
    offsets = [0]
    rows: list[int] = []
    entries: list[int] = []

    def add_arc(cost: int, start: int, end: int, job_rows: list[int]) -> None:
        # The horizon's own row follows from the others, and is left out.
        ends = [count + end - first] if end < asked.horizon else []
        costs.append(cost)
        rows.extend([*job_rows, count + start - first, *ends])
        entries.extend([1] * (len(job_rows) + 1) + [-1] * len(ends))
        offsets.append(len(rows))

    for index, job in enumerate(asked.jobs):
        for end in range(job.release + job.processing, asked.horizon + 1):
            add_arc(job.weight * max(0, end - job.due), end - job.processing, end, [index])
    for start in range(first, asked.horizon):
        add_arc(0, start, start + 1, [])

    sides = np.array([1] * count + [asked.machines] + [0] * (dates - 1), dtype=float)
    model = highspy.HighsLp()
    model.num_col_ = len(costs)
    model.num_row_ = len(sides)
    model.col_cost_ = np.array(costs, dtype=float)
    model.col_lower_ = np.zeros(len(costs))
    model.col_upper_ = np.full(len(costs), highspy.kHighsInf)
    model.row_lower_ = sides
    model.row_upper_ = sides
    model.a_matrix_.start_ = offsets
    model.a_matrix_.index_ = rows
    model.a_matrix_.value_ = np.array(entries, dtype=float)
    return model


def main() -> None:
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("solver", "ipm")
    solver.setOptionValue("run_crossover", "off")
    solver.passModel(build(request.read()))
    started = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - started
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SystemExit(f"HiGHS ended with {solver.getModelStatus()}")
    request.answer(solver.getObjectiveValue(), seconds)


if __name__ == "__main__":
    main()

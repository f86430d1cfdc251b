"""The bound and the cost that CP-SAT reaches with interval variables.

A plain problem has one cumulative constraint; `shop_model` has the model of any other.

Arguments: the time limit in seconds, and the number of workers.
"""

import sys

from ortools.sat.python import cp_model

import request
import shop_model


def build(asked: request.Request) -> cp_model.CpModel:
    model = cp_model.CpModel()
    intervals = []
    costs = []
    for job in asked.jobs:
        start = model.new_int_var(job.release, asked.horizon - job.processing, "")
        intervals.append(model.new_fixed_size_interval_var(start, job.processing, ""))
        lateness = start + job.processing - job.due
        if job.release + job.processing >= job.due:
            costs.append(job.weight * lateness)
        else:
            tardiness = model.new_int_var(0, max(0, asked.horizon - job.due), "")
            model.add(tardiness >= lateness)
            costs.append(job.weight * tardiness)
    model.add_cumulative(intervals, [1] * len(intervals), asked.machines)
    model.minimize(sum(costs))
    return model


def main() -> None:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(sys.argv[1])
    solver.parameters.num_workers = int(sys.argv[2])
    asked = request.read()
    model = shop_model.build(asked.shop, asked.horizon) if asked.shop else build(asked)
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    cost = round(solver.objective_value) if found else None
    request.answer(solver.best_objective_bound, solver.wall_time, cost)


if __name__ == "__main__":
    main()

"""A shop for CP-SAT: optional intervals on each machine, and a circuit there for set-ups.

Two kinds of shop get a stronger model. Machines that are all the same are one cumulative
constraint, and a makespan that depends only on the loads is an assignment problem.
"""

from collections import defaultdict
from itertools import pairwise

from ortools.sat.python import cp_model

from request import Machine, Shop, ShopJob

Times = list[cp_model.IntVar]
Spans = tuple[tuple[int, int], ...]


def end_of(machine: Machine, start: int, work: int) -> int | None:
    """When a job ends, pauses included, or None if downtime forbids that start."""
    end = start + work
    for down, up, pauses in machine.stops:
        if down >= end:
            break
        if up > start:
            if down <= start or not pauses:
                return None
            end += up - down
    return end


def starts_by_span(machine: Machine, work: int, horizon: int) -> dict[int, list[list[int]]]:
    """For each time from start to end that a job can take, the ranges of its starts."""
    edges = {machine.ready, horizon + 1}
    for index, (down, up, _) in enumerate(machine.stops):
        first_to_reach = down - work + 1
        for earlier_down, earlier_up, _ in reversed(machine.stops[:index]):
            if earlier_up <= first_to_reach:
                break
            edges.add(first_to_reach)
            first_to_reach -= earlier_up - earlier_down
        edges |= {down, up, first_to_reach}
    ranges: dict[int, list[list[int]]] = defaultdict(list)
    for first, beyond in pairwise(sorted(e for e in edges if machine.ready <= e <= horizon + 1)):
        if (end := end_of(machine, first, work)) is not None:
            ranges[end - first].append([first, beyond - 1])
    return ranges


def add_machine(
    model: cp_model.CpModel, shop: Shop, index: int, starts: Times, ends: Times, horizon: int
) -> dict[int, cp_model.IntVar]:
    """Keeps one machine's jobs apart, and returns for each that it can run whether it does."""
    machine = shop.machines[index]
    runs_here: dict[int, cp_model.IntVar] = {}
    intervals = []
    for j, job in enumerate(shop.jobs):
        if (work := job.times[index]) is None:
            continue
        choices = []
        for span, ranges in starts_by_span(machine, work, horizon).items():
            chosen = model.new_bool_var("")
            domain = cp_model.Domain.from_intervals(ranges)
            model.add_linear_expression_in_domain(starts[j], domain).only_enforce_if(chosen)
            intervals.append(model.new_optional_interval_var(starts[j], span, ends[j], chosen, ""))
            choices.append(chosen)
        runs_here[j] = model.new_bool_var("")
        model.add(runs_here[j] == sum(choices))
    model.add_no_overlap(intervals)
    return runs_here


class Clocks:
    """The working time before each job's start. Machines with the same stops share it."""

    def __init__(self, model: cp_model.CpModel, starts: Times, horizon: int) -> None:
        self.model, self.starts, self.horizon = model, starts, horizon
        self.known: dict[tuple[int, Spans], cp_model.IntVar] = {}

    def at_start(self, job: int, stops: Spans) -> cp_model.IntVar:
        """The time before a job's start that lies in none of these stops."""
        if stops and (job, stops) not in self.known:
            model, start, lost = self.model, self.starts[job], []
            for down, up in stops:
                reach = model.new_int_var(down, max(down, self.horizon), "")
                model.add_max_equality(reach, [start, down])
                lost.append(model.new_int_var(0, up - down, ""))
                model.add_min_equality(lost[-1], [reach - down, up - down])
            self.known[job, stops] = model.new_int_var(0, self.horizon, "")
            model.add(self.known[job, stops] == start - sum(lost))
        return self.known.get((job, stops), self.starts[job])


def add_setups(
    clocks: Clocks, shop: Shop, index: int, runs_here: dict[int, cp_model.IntVar], ends: Times
) -> cp_model.LinearExpr:
    """Orders one machine's jobs in a circuit through node 0, and returns their set-up time."""
    model, machine = clocks.model, shop.machines[index]
    waits = machine.stops if shop.setups_in_working_time else []
    stops = tuple((down, up) for down, up, _ in waits if down < clocks.horizon)
    ready = machine.ready - sum(max(0, min(machine.ready, up) - down) for down, up in stops)
    # Each node's family, and when it leaves the machine free on the clock of the set-ups.
    nodes: list[tuple[int | None, cp_model.LinearExprT]] = [(machine.family, ready)]
    for j in runs_here:
        work = shop.jobs[j].times[index] or 0
        nodes.append((shop.jobs[j].family, clocks.at_start(j, stops) + work if stops else ends[j]))

    arcs: list[cp_model.ArcT] = [(0, 0, model.new_bool_var(""))]
    times = []
    for node, j in enumerate(runs_here, 1):
        arcs += [(node, node, ~runs_here[j]), (node, 0, model.new_bool_var(""))]
        family, start = shop.jobs[j].family, clocks.at_start(j, stops)
        for before, (last, free) in enumerate(nodes):
            gap = 0 if last is None or family is None else machine.setups[last][family]
            if before != node and gap is not None:
                follows = model.new_bool_var("")
                arcs.append((before, node, follows))
                model.add(start >= free + gap).only_enforce_if(follows)
                times.append(gap * follows)
    model.add_circuit(arcs)
    return cp_model.LinearExpr.sum(times)


def cost_of(
    model: cp_model.CpModel, job: ShopJob, end: cp_model.IntVar, horizon: int
) -> cp_model.LinearExpr:
    """What a job costs when it ends."""
    terms = []
    for rate, amount in ((job.tardiness, end - job.due), (job.earliness, job.due - end)):
        if rate > 0:
            excess = model.new_int_var(0, horizon + abs(job.due), "")
            model.add_max_equality(excess, [0, amount])
            terms.append(rate * excess)
    if job.penalty > 0:
        late = model.new_bool_var("")
        model.add(end <= job.due).only_enforce_if(~late)
        terms.append(job.penalty * late)
    return cp_model.LinearExpr.sum(terms)


def place_jobs(clocks: Clocks, shop: Shop, ends: Times) -> list[cp_model.LinearExpr]:
    """Gives each job a machine, and returns the costs of the machines and of the set-ups."""
    model, starts = clocks.model, clocks.starts
    if is_bare(shop) and all(len(set(job.times)) == 1 for job in shop.jobs):
        triples = zip(starts, shop.jobs, ends, strict=True)
        runs = [model.new_interval_var(s, job.times[0] or 0, e, "") for s, job, e in triples]
        model.add_cumulative(runs, [1] * len(runs), len(shop.machines))
        return []
    places, costs = [], []
    for index, machine in enumerate(shop.machines):
        places.append(add_machine(model, shop, index, starts, ends, clocks.horizon))
        costs += [shop.jobs[j].machine_costs[index] * here for j, here in places[-1].items()]
        if machine.setups:
            costs.append(shop.setup_weight * add_setups(clocks, shop, index, places[-1], ends))
    for j in range(len(shop.jobs)):
        model.add_exactly_one(place[j] for place in places if j in place)
    return costs


def add_links(clocks: Clocks, shop: Shop, ends: Times) -> None:
    """Adds the precedences and the resources."""
    model = clocks.model
    users: dict[int, list[tuple[cp_model.IntervalVar, int]]] = defaultdict(list)
    for job, start, end in zip(shop.jobs, clocks.starts, ends, strict=True):
        for before in job.after:
            model.add(start >= ends[before])
        for resource, amount in job.needs:
            span = model.new_int_var(1, clocks.horizon, "")
            users[resource].append((model.new_interval_var(start, span, end, ""), amount))
    for resource, held in users.items():
        amounts = [amount for _, amount in held]
        model.add_cumulative([run for run, _ in held], amounts, shop.capacities[resource])


def is_bare(shop: Shop) -> bool:
    """Whether the machines have no ready times, stops, set-ups or costs."""
    has_rules = any(machine.ready or machine.stops or machine.setups for machine in shop.machines)
    return not has_rules and not any(any(job.machine_costs) for job in shop.jobs)


def only_loads_count(shop: Shop) -> bool:
    """Whether the cost is the greatest load of a machine."""

    def is_free(job: ShopJob) -> bool:
        is_timed = job.release or job.deadline is not None or job.fixed_start is not None
        return not (is_timed or job.after or job.needs) and (job.due, job.tardiness) == (0, 1)

    return not shop.is_sum and is_bare(shop) and all(is_free(job) for job in shop.jobs)


def build_assignment(shop: Shop, horizon: int) -> cp_model.CpModel:
    """The model that only assigns the jobs."""
    model = cp_model.CpModel()
    longest = max(min(time for time in job.times if time is not None) for job in shop.jobs)
    makespan = model.new_int_var(longest, horizon, "")
    loads: list[list[cp_model.LinearExpr]] = [[] for _ in shop.machines]
    for job in shop.jobs:
        choices = []
        for load, time in zip(loads, job.times, strict=True):
            if time is not None:
                choices.append(model.new_bool_var(""))
                load.append(time * choices[-1])
        model.add_exactly_one(choices)
    for load in loads:
        model.add(cp_model.LinearExpr.sum(load) <= makespan)
    model.minimize(makespan)
    return model


def build(shop: Shop, horizon: int) -> cp_model.CpModel:
    """The model, in which some optimal schedule ends by `horizon`."""
    if shop.jobs and only_loads_count(shop):
        return build_assignment(shop, horizon)
    model = cp_model.CpModel()
    starts = [model.new_int_var(job.release, horizon, "") for job in shop.jobs]
    ends = [model.new_int_var(job.release, horizon, "") for job in shop.jobs]
    clocks = Clocks(model, starts, horizon)
    extras = place_jobs(clocks, shop, ends)
    add_links(clocks, shop, ends)
    for j, job in enumerate(shop.jobs):
        model.add(ends[j] >= starts[j] + min(time for time in job.times if time is not None))
        if job.deadline is not None:
            model.add(ends[j] <= job.deadline)
        if job.fixed_start is not None:
            model.add(starts[j] == job.fixed_start)
    costs = [cost_of(model, job, end, horizon) for job, end in zip(shop.jobs, ends, strict=True)]
    if shop.is_sum:
        model.minimize(sum(costs) + sum(extras))
    else:
        overdue = max([0, *(-job.due for job in shop.jobs)])
        worst = model.new_int_var(0, horizon + overdue, "")
        model.add_max_equality(worst, [0, *costs])
        model.minimize(worst)
    return model

"""A shop for CP-SAT: optional intervals on each machine, and a circuit there for set-ups."""

from collections import defaultdict
from itertools import pairwise

from ortools.sat.python import cp_model

from request import Machine, Shop, ShopJob

Times = list[cp_model.IntVar]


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


def add_setups(
    model: cp_model.CpModel,
    shop: Shop,
    machine: Machine,
    runs_here: dict[int, cp_model.IntVar],
    starts: Times,
    ends: Times,
) -> None:
    """Orders one machine's jobs in a circuit through node 0, which is the machine's start."""

    def setup(before: int | None, after: int | None) -> int:
        return 0 if before is None or after is None else shop.setups[before][after]

    nodes = {j: node for node, j in enumerate(runs_here, 1)}
    arcs: list[cp_model.ArcT] = [(0, 0, model.new_bool_var(""))]
    for j, node in nodes.items():
        family, first = shop.jobs[j].family, model.new_bool_var("")
        arcs += [(node, node, ~runs_here[j]), (0, node, first), (node, 0, model.new_bool_var(""))]
        model.add(starts[j] >= machine.ready + setup(machine.family, family)).only_enforce_if(first)
        for i, before in nodes.items():
            if i != j:
                follows = model.new_bool_var("")
                arcs.append((before, node, follows))
                gap = setup(shop.jobs[i].family, family)
                model.add(starts[j] >= ends[i] + gap).only_enforce_if(follows)
    model.add_circuit(arcs)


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


def build(shop: Shop, horizon: int) -> cp_model.CpModel:
    """The model, in which some optimal schedule ends by `horizon`."""
    model = cp_model.CpModel()
    starts = [model.new_int_var(job.release, horizon, "") for job in shop.jobs]
    ends = [model.new_int_var(job.release, horizon, "") for job in shop.jobs]
    places = []
    for index, machine in enumerate(shop.machines):
        places.append(add_machine(model, shop, index, starts, ends, horizon))
        if shop.setups:
            add_setups(model, shop, machine, places[-1], starts, ends)
    for j, job in enumerate(shop.jobs):
        model.add_exactly_one(place[j] for place in places if j in place)
        model.add(ends[j] >= starts[j] + min(time for time in job.times if time is not None))
        if job.deadline is not None:
            model.add(ends[j] <= job.deadline)
        if job.fixed_start is not None:
            model.add(starts[j] == job.fixed_start)
    costs = [cost_of(model, job, end, horizon) for job, end in zip(shop.jobs, ends, strict=True)]
    model.minimize(sum(costs))
    return model

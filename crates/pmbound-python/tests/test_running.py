"""Progress, Ctrl-C, threads and other processes."""

import pickle
import signal
import threading

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import pmbound

#: Too hard to finish, so that only a stop ends the call before its limit.
HARD = pmbound.generate("chu", jobs=2000, machines=3, alpha=0.2)
LONG = {"time_limit": 120, "threads": 1}


def test_ctrl_c_keeps_the_best_so_far():
    seen = []

    def progress(now):
        if not seen and now.upper_bound is not None:
            seen.append(now)
            threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        found = pmbound.solve(HARD, progress=progress, **LONG)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert found.status == "cancelled"
    assert found.lower_bound <= found.upper_bound <= seen[0].upper_bound
    assert pmbound.check(HARD, schedule=found, time_limit=0).upper_bound == found.upper_bound


def test_other_threads_run_and_can_stop_a_solve():
    running, enough, results = threading.Event(), threading.Event(), []

    def progress(_):
        running.set()
        if enough.is_set():
            raise StopIteration

    solver = threading.Thread(
        target=lambda: results.append(pmbound.solve(HARD, progress=progress, **LONG))
    )
    solver.start()
    assert running.wait(60)
    enough.set()
    solver.join()
    assert results[0].status == "cancelled"


def test_an_error_in_the_callback_is_raised():
    with pytest.raises(ZeroDivisionError):
        pmbound.solve(HARD, progress=lambda _: 1 / 0, **LONG)


def test_the_last_progress_is_the_result():
    seen = []
    pmbound.solve([{"p": 1.5}], machines=1, progress=seen.append)
    assert (seen[-1].lower_bound, seen[-1].upper_bound, seen[-1].gap) == (1.5, 1.5, 0)


def test_an_instance_needs_no_file(tmp_path):
    jobs, stops = tmp_path / "jobs.csv", tmp_path / "stops.csv"
    jobs.write_text("p\n3\n3\n")
    stops.write_text("start,end\n0,1\n")
    stored = pickle.dumps(pmbound.read(jobs, machines=1, downtime=stops))
    jobs.unlink()
    stops.unlink()
    instance = pickle.loads(stored)
    assert (instance.jobs, instance.machines, instance.objective) == (2, 1, "completion")
    assert pmbound.solve(instance, machines=2).upper_bound == 8
    assert pmbound.solve(instance).upper_bound == 11


def test_an_instance_is_parsed_once_for_the_same_keywords(data):
    instance = pmbound.read(data / "inputs/clean.csv", machines=2)
    held = instance._request.jobs.native
    pmbound.bound(instance, method="flow")
    pmbound.solve(instance, iterations=1)
    assert held.readings() == 1
    assert pmbound.bound(instance, method="spt", machines=3).lower_bound is not None
    assert held.readings() == 2


def test_a_batch_on_dask(data):
    frame = pd.read_csv(data / "inputs/clean.csv").head(6).set_index("Job Number")
    instances = [pmbound.read(frame, machines=machines) for machines in (1, 2)]
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(2, threads_per_worker=1, **loopback) as cluster, Client(cluster) as client:
        plans = client.gather(client.map(pmbound.solve, instances, threads=1))
        bounds = client.gather(client.map(pmbound.bound, instances, certificate=True))
        with pytest.raises(pmbound.Error, match="machines"):
            client.submit(pmbound.solve, frame).result()
    for instance, plan, proof in zip(instances, plans, bounds, strict=True):
        here = pmbound.solve(instance, threads=1)
        assert plan.to_pandas().equals(here.to_pandas()) and plan.to_svg() == here.to_svg()
        assert pmbound.check(instance, certificate=proof).lower_bound <= plan.upper_bound

"""Small random instances, and exhaustive search that shares no code with the methods."""

import itertools
import math
import os
import signal
import threading
from contextlib import contextmanager

import numpy as np
import pytest

import crossdock as cd

needs_data = pytest.mark.skipif(not os.environ.get("CROSSDOCK_DATA"), reason="CROSSDOCK_DATA is not set")
both_solvers = pytest.mark.parametrize("solver", ["highs", "scip"])


def random_problem(seed, trucks=4, doors=3, line=False):
    """Not square, with uneven capacities. By turns fractional, disconnected, infeasible, or with an idle truck."""
    rng = np.random.default_rng(seed)
    M, N = rng.integers(2, trucks + 1, 2)
    I, J = rng.integers(1 if seed % 7 == 0 else 2, doors + 1, 2)
    flows = rng.integers(1, 30, (M, N)) * (rng.random((M, N)) < 0.65) * 1.0
    if seed % 5 == 1:
        flows[: M // 2, N // 2 :] = flows[M // 2 :, : N // 2] = 0
    if seed % 3 == 0:
        flows[rng.integers(M)] = 0
    if line:
        inbound, outbound = (rng.integers(0, 9, count) for count in (I, J))
        distances = rng.integers(0, 9) + np.abs(inbound[:, None] - outbound) * 1.0
    else:
        distances = rng.integers(0, 20, (I, J)) * 1.0
    capacities = [np.ceil(flows.sum() / count * rng.uniform(0.9, 2.1, count)) for count in (I, J)]
    if seed % 4 == 2:
        flows *= rng.uniform(0.08, 0.1, flows.shape)
        distances *= 0.37
        capacities = [capacity / 11 for capacity in capacities]
    return cd.DoorProblem(flows, distances, *capacities, name=f"random{seed}")


def even_problem(seed, trucks=5, doors=4):
    """A dock like the benchmark's: equal doors at equal gaps."""
    rng = np.random.default_rng(seed)
    M, N = rng.integers(3, trucks + 1, 2)
    count = rng.integers(2, doors + 1)
    flows = rng.integers(1, 30, (M, N)) * (rng.random((M, N)) < 0.55) * (0.13 if seed % 4 == 2 else 1.0)
    largest = max(flows.sum(axis=0).max(), flows.sum(axis=1).max())
    capacity = max(largest, flows.sum() / count * rng.uniform(1, 1.7))
    return cd.DoorProblem(flows, 8 + np.abs(np.subtract.outer(range(count), range(count))), capacity, capacity)


def assignments(volumes, capacity):
    every = np.array(list(itertools.product(range(len(capacity)), repeat=len(volumes))))
    loads = np.stack([(every == door) @ volumes for door in range(len(capacity))], axis=1)
    return every[(loads <= capacity * (1 + 1e-9)).all(axis=1)]


def optimum(problem):
    """The least cost of any plan, or infinity."""
    inbound = assignments(problem.flows.sum(axis=1), problem.inbound_capacity)
    outbound = assignments(problem.flows.sum(axis=0), problem.outbound_capacity)
    if not len(inbound) or not len(outbound):
        return math.inf
    costs = np.einsum("mn,xmj->xnj", problem.flows, problem.distances[inbound]).reshape(len(inbound), -1)
    chosen = np.eye(len(problem.outbound_capacity))[outbound].reshape(len(outbound), -1)
    return float((costs @ chosen.T).min())


def assert_proves(result, problem):
    best = optimum(problem)
    if math.isinf(best):
        assert (result.status, result.solution) == ("infeasible", None)
    else:
        assert result.status == "optimal", result
        assert result.objective == pytest.approx(best, rel=1e-9)
        assert result.bound <= result.objective
        assert problem.evaluate(result.solution).feasible


@contextmanager
def ctrl_c_after(seconds):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(seconds, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)

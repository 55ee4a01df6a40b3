"""Small random instances, and exhaustive search that shares no code with the methods."""

import itertools
import math
import os

import numpy as np
import pytest

import crossdock as cd

try:
    from crossdock.solvers.lookup import SOLVERS, version_of_solver

    INSTALLED_SOLVERS = [name for name in SOLVERS if version_of_solver(name)]
except ModuleNotFoundError:  # the soak also runs on the first release
    INSTALLED_SOLVERS = ["highs", "scip"]

needs_data = pytest.mark.skipif(not os.environ.get("CROSSDOCK_DATA"), reason="CROSSDOCK_DATA is not set")
every_solver = pytest.mark.parametrize("solver", INSTALLED_SOLVERS)
# GLPK's own tolerance is too coarse for a proof where the costs are fractional.
every_precise_solver = pytest.mark.parametrize("solver", [name for name in INSTALLED_SOLVERS if name != "glpk"])


needs_solver = pytest.mark.solver
"""`conftest.py` skips such a test if the solver is missing."""


def on_solvers(*names):
    """Run a test on each of these solvers, and skip those that are not installed."""
    return pytest.mark.parametrize("solver", [pytest.param(name, marks=needs_solver(name)) for name in names])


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


class Plans:
    """Every feasible plan of an instance with its cost. A plan is filed under the arguments that make it."""

    def __init__(self, make, costs):
        self._make, self._costs = make, costs
        self.costs = list(costs.values())

    def plan(self, place):
        return self._make(*list(self._costs)[place])

    def where(self, keeps):
        """Those plans whose arguments `keeps` accepts."""
        return Plans(self._make, {arguments: cost for arguments, cost in self._costs.items() if keeps(*arguments)})

    def cost_of(self, plan):
        """Infinity for a plan that is not among them."""
        arguments = tuple(getattr(plan, field) for field in plan if field != "transfers")
        return self._costs.get(arguments, math.inf)


def assignments(volumes, capacity):
    """Whole volumes must fit exactly, and fractional ones may pass a capacity by a billionth of it."""
    every = np.array(list(itertools.product(range(len(capacity)), repeat=len(volumes))))
    loads = np.stack([(every == door) @ volumes for door in range(len(capacity))], axis=1)
    room = capacity + 1e-9 if (volumes % 1 == 0).all() else capacity * (1 + 1e-9)
    return every[(loads <= room).all(axis=1)]


def keeps_rules(side, doors):
    for truck, door in enumerate(doors):
        listed = {
            kind: [r.door for r in side.rules if (r.truck, r.kind) == (truck, kind)]
            for kind in ("fixed", "allowed", "forbidden")
        }
        if door in listed["forbidden"] or set(listed["fixed"]) - {door} or door not in (listed["allowed"] or [door]):
            return False
    return all(list(doors).count(door) <= most for door, most in enumerate(side.max_trucks))


def _every_cost(problem):
    """Each side's feasible assignments, and the costs of all their pairs."""
    sides = [assignments(side.volumes, side.capacity) for side in problem.sides]
    if problem.ruled:
        pairs = zip(problem.sides, sides, strict=True)
        sides = [every[[keeps_rules(side, doors) for doors in every]] for side, every in pairs]
    inbound, outbound = sides
    if not len(inbound) or not len(outbound):
        return inbound, outbound, np.zeros((0, 0))
    costs = np.einsum("mn,xmj->xnj", problem.flows, problem.distances[inbound]).reshape(len(inbound), -1)
    chosen = np.eye(len(problem.outbound_capacity))[outbound].reshape(len(outbound), -1)
    return inbound, outbound, costs @ chosen.T


def door_plans(problem):
    inbound, outbound, costs = _every_cost(problem)
    pairs = itertools.product(map(tuple, inbound.tolist()), map(tuple, outbound.tolist()))
    return Plans(cd.DoorPlan, dict(zip(pairs, costs.ravel().tolist(), strict=True)))


def optimum(problem):
    """The least cost of any plan, or infinity."""
    return float(_every_cost(problem)[2].min(initial=math.inf))


def assert_proves(result, problem):
    best = optimum(problem)
    if math.isinf(best):
        assert (result.status, result.solution) == ("infeasible", None)
    else:
        assert result.status == "optimal", result
        assert result.objective == pytest.approx(best, rel=1e-9)
        assert result.bound <= result.objective
        assert problem.evaluate(result.solution).feasible


def limited(problem, today, max_moves, loose=None):
    """The dock with a limit on moves from `today`, whose trucks really have the doors in `loose`."""
    from crossdock.problems.doors.moves import MoveLimit

    doors = loose.sides if loose else problem.doors_in(today)
    return problem.with_move_limit(MoveLimit.of(problem.sides, today, max_moves, doors))

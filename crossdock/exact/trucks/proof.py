"""The two stages in turn, until no set of trucks that is left could beat the best plan."""

import math

import numpy as np
from pyomo.core import quicksum

from crossdock.arrays import Ints
from crossdock.exact.trucks.docking import Docker
from crossdock.formulations.trucks.admission import admission_model
from crossdock.formulations.trucks.storage import overflows
from crossdock.job import Job, Outcome
from crossdock.optimality import dearest_optimum
from crossdock.problems.trucks.plan import AWAY, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import least_prices
from crossdock.solvers.run import run_solver


def cheapest_links(problem: TruckProblem) -> float:
    """A first bound: each link costs at least its penalty or its cheapest transfer."""
    return math.fsum(np.minimum(least_prices(problem), problem.links.penalty))


def prove(problem: TruckProblem, plan: TruckPlan | None, job: Job) -> Outcome:
    proof = _Proof(problem, plan or TruckPlan([None] * len(problem.trucks)), job)
    stop = None
    while stop is None:
        stop = proof.next_set()
    return Outcome(stop, proof.plan, proof.bound, details={"sets": proof.sets, "nodes": proof.docker.nodes})


class _Proof:
    def __init__(self, problem: TruckProblem, plan: TruckPlan, job: Job) -> None:
        self._problem, self._job, self._least = problem, job, least_prices(problem)
        self.plan, self.cost = plan, problem.evaluate(plan).cost
        self.bound = cheapest_links(problem)
        self.docker, self.sets = Docker(problem, self._least, job), 0
        with job.monitor.building():
            self._model = admission_model(problem, self._least)

    def next_set(self) -> str | None:
        """Returns why the proof ends, if it does."""
        if self._is_proved():
            return "solved"
        run = run_solver(self._model, self._job)
        self.bound = max(self.bound, min(self.cost, math.inf if run.stop == "infeasible" else run.bound or 0.0))
        if self._is_proved():
            return "solved"
        if run.stop != "solved":
            return run.stop
        self.sets += 1
        docks = np.array([0 if variable.value > 0.5 else AWAY for variable in self._model.docked.values()])
        if not [self._model.learnt.add(row) for row in overflows(self._problem, self._model.docked, docks)]:
            self._visit(docks)
        return self._job.halted()

    def _is_proved(self) -> bool:
        self._job.monitor.report(self.cost, self.bound)
        return self.cost <= dearest_optimum(self._problem, self.bound)

    def _visit(self, chosen: Ints) -> None:
        """Find the set's best plan if it beats ours, and cut the set off."""
        model, trucks = self._model, np.flatnonzero(chosen != AWAY)
        if len(trucks):
            certain = math.fsum(np.where(self._problem.served(chosen), self._least, self._problem.links.penalty))
            margin = 1 - 1e-4 if self._problem.whole_costs and self.cost < 1e9 else 1e-12 * self.cost
            found = self.docker.dock(trucks, self.cost - certain, margin)
            self._offer(found.docks)
            if not found.is_least:
                return
            for part, cost in (found.tail, (trucks, found.cost)):  # more trucks never make these cheaper
                model.learnt.add(model.extra >= cost * (1 - quicksum(1 - model.docked[truck] for truck in part)))
        else:
            self._offer(chosen)
        differences = (y if dock == AWAY else 1 - y for y, dock in zip(model.docked.values(), chosen, strict=True))
        model.learnt.add(quicksum(differences) >= 1)

    def _offer(self, docks: Ints | None) -> None:
        if docks is not None:
            plan = TruckPlan.from_array(docks)
            if (cost := self._problem.evaluate(plan).cost) < self.cost:
                self.plan, self.cost = plan, cost

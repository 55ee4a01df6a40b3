"""The two stages in turn, until no set of trucks that is left could beat the best plan."""

import math

import numpy as np
from pyomo.core import quicksum

from crossdock.arrays import Ints
from crossdock.errors import OutOfTimeError
from crossdock.exact.trucks.docking import Docker
from crossdock.formulations.trucks.admission import admission_model
from crossdock.formulations.trucks.storage import overflows
from crossdock.job import Job, Outcome
from crossdock.optimality import dearest_optimum
from crossdock.problems.trucks.plan import AWAY, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import least_prices
from crossdock.solvers.run import run_solver

_ROUNDING = 2.0**-44
"""By how much rounding can change a bound in a search, as a share of the cost from which the attempt began."""
_LEAST_ROUNDING = 1e-4
"""What is allowed for rounding where costs are whole."""
_FALL_FOR_A_NEW_ATTEMPT = 4.0
_MUCH_CHEAPER = "much cheaper"


def cheapest_links(problem: TruckProblem) -> float:
    """A first bound: each link costs at least its penalty or its cheapest transfer."""
    return math.fsum(np.minimum(least_prices(problem), problem.links.penalty))


def prove(problem: TruckProblem, plan: TruckPlan | None, job: Job) -> Outcome:
    """Show that the plan is optimal, or find one that is.

    An attempt's tolerances are shares of the cost from which it began. What it has learnt is too coarse for a much
    cheaper plan, so such a plan begins a new attempt.
    """
    plan = plan or TruckPlan([None] * len(problem.trucks))
    bound = cheapest_links(problem)
    sets = nodes = 0
    while True:
        try:
            attempt = _Attempt(problem, plan, bound, job)
        except OutOfTimeError as error:
            return Outcome("time", plan, bound, notes=(str(error),), details={"sets": sets, "nodes": nodes})
        stop = attempt.run()
        plan, bound = attempt.plan, attempt.bound
        sets += attempt.sets
        nodes += attempt.docker.nodes
        if stop != _MUCH_CHEAPER:
            return Outcome(stop, plan, bound, details={"sets": sets, "nodes": nodes})


class _Attempt:
    def __init__(self, problem: TruckProblem, plan: TruckPlan, bound: float, job: Job) -> None:
        self._problem, self._job, self._least = problem, job, least_prices(problem)
        self.plan, self.cost = plan, problem.evaluate(plan).cost
        self.bound = bound
        self._first_cost = self.cost
        with job.monitor.building():
            self._model = admission_model(problem, self._least, self.cost, job)
        self.docker, self.sets = Docker(problem, self._least, job), 0

        # A search only looks for plans that are cheaper by the margin. With whole costs, that misses none.
        rounding = _ROUNDING * self.cost
        if problem.whole_costs and rounding < 0.5:
            self._margin, self._missed_by_a_search = 1 - max(rounding, _LEAST_ROUNDING), 0.0
        else:
            self._margin, self._missed_by_a_search = rounding, 2 * rounding

    def run(self) -> str:
        """Visit one set of trucks after another. Returns why the attempt ends."""
        while not self._is_proved():
            run = run_solver(self._model, self._job, loosen=True)
            sets_left_cost = math.inf if run.stop == "infeasible" else run.bound or 0.0
            # Each search builds on earlier ones, so what they can have missed adds up.
            missed = self._missed_by_a_search * self.docker.searches
            self.bound = max(self.bound, min(self.cost, sets_left_cost) - missed)
            if self._is_proved() or sets_left_cost >= self.cost:
                break
            if run.stop != "solved":
                return run.stop
            self._take_the_solver_s_set()
            if halted := self._job.halted():
                return halted
            if self.cost * _FALL_FOR_A_NEW_ATTEMPT < self._first_cost:
                return _MUCH_CHEAPER
        return "solved"

    def _is_proved(self) -> bool:
        self._job.monitor.report(self.cost, self.bound)
        return self.cost <= dearest_optimum(self._problem, self.bound)

    def _take_the_solver_s_set(self) -> None:
        self.sets += 1
        docks = np.array([0 if variable.value > 0.5 else AWAY for variable in self._model.docked.values()])
        cuts = list(overflows(self._problem, self._model.docked, docks))
        for row in cuts:
            self._model.learnt.add(row)
        if not cuts:
            self._visit(docks)

    def _visit(self, chosen: Ints) -> None:
        """Find the set's best plan if it beats ours, and cut the set off."""
        model, trucks = self._model, np.flatnonzero(chosen != AWAY)
        certain = math.fsum(np.where(self._problem.served(chosen), self._least, self._problem.links.penalty))
        if not len(trucks):
            self._offer(chosen)
        elif certain < self.cost:
            found = self.docker.dock(trucks, self.cost - certain, self._margin)
            self._offer(found.docks)
            if not found.is_least:
                return
            for part, cost in (found.tail, (trucks, found.cost)):  # more trucks never make these cheaper
                all_docked = 1 - quicksum(1 - model.docked[truck] for truck in part)
                model.learnt.add(model.extra >= max(0.0, cost) * all_docked)
        differences = (y if dock == AWAY else 1 - y for y, dock in zip(model.docked.values(), chosen, strict=True))
        model.learnt.add(quicksum(differences) >= 1)

    def _offer(self, docks: Ints | None) -> None:
        if docks is not None:
            plan = TruckPlan.from_array(docks)
            if (cost := self._problem.evaluate(plan).cost) < self.cost:
                self.plan, self.cost = plan, cost

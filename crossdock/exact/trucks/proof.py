"""The two stages in turn, until no set of trucks that is left could beat the best plan.

The MIP of stage one never overrates a set, and a set is only cut off from it once its best plan is known or cannot beat
ours. So the lower of the MIP's optimum and our plan's cost is a lower bound at any time.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from pyomo.core import quicksum

from crossdock.arrays import Ints
from crossdock.errors import OutOfTimeError
from crossdock.exact.trucks.docking import Docker
from crossdock.formulations.trucks.admission import Charges, admission_model, seated
from crossdock.formulations.trucks.storage import overflows
from crossdock.heuristics.trucks.optional import plan_of
from crossdock.heuristics.trucks.yard import empty_yard
from crossdock.job import Job, Outcome
from crossdock.methods.optimality import dearest_optimum
from crossdock.problems.trucks.plan import AWAY, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.seating import barest_plan
from crossdock.problems.trucks.structure import least_prices, must_choose_transfers
from crossdock.relaxations.trucks.bound import cheapest_links
from crossdock.solvers.run import run_solver

_ROUNDING = 2.0**-44
"""By how much rounding can change a bound in a search, as a share of the cost from which the attempt began."""
_LEAST_ROUNDING = 1e-4
"""What is allowed for rounding where costs are whole."""
_FALL_FOR_A_NEW_ATTEMPT = 4.0
"""A new attempt begins once the cost has fallen by this factor."""
_MUCH_CHEAPER = "much cheaper"
"""Why an attempt ends if a new one is to begin."""


def prove(problem: TruckProblem, plan: TruckPlan | None, job: Job) -> Outcome:
    """Show that a plan is optimal, or find one that is.

    An attempt's tolerances are shares of the cost from which it began. What it has learnt is too coarse for a much
    cheaper plan, so such a plan begins a new attempt.

    Args:
        problem: The instance.
        plan: The best plan that is known. Without one, the proof begins from turning away every truck that can be.
        job: It has the time limit and the solver, and its monitor is told each better cost and bound.

    Returns:
        The best plan and a proved bound. The details count the `sets` of trucks that stage one chose, and the `nodes`
        of stage two.
    """
    plan = plan or barest_plan(problem)
    if must_choose_transfers(problem):
        return _prove_without_the_storage(problem, plan, job)
    return _prove(problem, plan, job, reports_costs=True)


def _prove_without_the_storage(problem: TruckProblem, plan: TruckPlan, job: Job) -> Outcome:
    """Which optional transfers get the storage's room is a choice that neither stage makes.

    So the optimum without that limit is the bound. It is also the true optimum, if its transfers happen to fit.
    """
    outcome = _prove(problem.with_capacity(math.inf), TruckPlan(plan.docks), job, reports_costs=False)
    yard = empty_yard(problem)
    yard.docks[:] = outcome.plan.array()
    fitted, _ = plan_of(problem, yard)
    return replace(outcome, plan=min(plan, fitted, key=lambda own: problem.evaluate(own).cost))


def _prove(problem: TruckProblem, plan: TruckPlan, job: Job, reports_costs: bool) -> Outcome:
    bound = cheapest_links(problem)
    sets = nodes = 0
    while True:
        try:
            attempt = _Attempt(problem, plan, bound, job, reports_costs)
        except OutOfTimeError as error:
            return Outcome("time", plan, bound, notes=(str(error),), details={"sets": sets, "nodes": nodes})
        stop = attempt.run()
        plan, bound = attempt.plan, attempt.bound
        sets += attempt.sets
        nodes += attempt.docker.nodes
        if stop != _MUCH_CHEAPER:
            return Outcome(stop, plan, bound, details={"sets": sets, "nodes": nodes})


class _Attempt:
    """One MIP with the rows that it has learnt, and the best plan, its cost and the bound so far."""

    def __init__(self, problem: TruckProblem, plan: TruckPlan, bound: float, job: Job, reports_costs: bool) -> None:
        self.plan = plan
        self.cost = problem.evaluate(plan).cost
        self.bound = bound
        self.sets = 0
        self._problem = problem
        self._job = job
        self._reports_costs = reports_costs
        self._least = least_prices(problem)
        self._first_cost = self.cost
        with job.monitor.building():
            self._model = admission_model(problem, Charges.of(problem, self._least), self.cost, job)
        self.docker = Docker(problem, self._least, job)

        # A search only looks for plans that are cheaper by the margin. With whole costs, that misses none.
        rounding = _ROUNDING * self.cost
        if problem.whole_costs and rounding < 0.5:
            self._margin = 1 - max(rounding, _LEAST_ROUNDING)
            self._missed_by_a_search = 0.0
        else:
            self._margin = rounding
            self._missed_by_a_search = 2 * rounding

    def run(self) -> str:
        """Visit one set of trucks after another. Returns why the attempt ends."""
        self._report()
        while not self._is_proved:
            run = run_solver(self._model, self._job, loosen=True)
            sets_left_cost = math.inf if run.stop == "infeasible" else (run.bound or 0.0)
            # Each search builds on earlier ones, so what they can have missed adds up.
            missed = self._missed_by_a_search * self.docker.searches
            self.bound = max(self.bound, min(self.cost, sets_left_cost) - missed)
            self._report()
            if self._is_proved or sets_left_cost >= self.cost:
                break
            if run.stop != "solved":
                return run.stop

            self._take_the_solver_s_set()
            if halted := self._job.halted():
                return halted
            if self.cost * _FALL_FOR_A_NEW_ATTEMPT < self._first_cost:
                return _MUCH_CHEAPER
            self._report()
        return "solved"

    @property
    def _is_proved(self) -> bool:
        return self.cost <= dearest_optimum(self._problem, self.bound)

    def _report(self) -> None:
        self._job.monitor.report(self.cost if self._reports_costs else None, self.bound)

    def _take_the_solver_s_set(self) -> None:
        """Visit the set in the MIP's solution, unless only the solver's tolerance lets it fit the storage."""
        self.sets += 1
        chosen = seated(self._model, self._problem)
        rows = list(overflows(self._problem, self._model.docked, chosen))
        for row in rows:
            self._model.learnt.add(row)
        if not rows:
            self._visit(chosen)

    def _visit(self, chosen: Ints) -> None:
        """Find the best plan for the trucks that have `chosen` docks, if it beats ours, and cut their set off."""
        trucks = np.flatnonzero(chosen != AWAY)
        # Whatever the docks, served links pay their least prices and the others their penalties.
        by_link = np.where(self._problem.served(chosen), self._least, self._problem.links.penalty)
        certain = math.fsum(np.append(by_link, self._problem.truck_penalties[chosen == AWAY]))
        self._offer(chosen)  # where transfers are free or there are none, any docks are the best
        if len(trucks) and certain < self.cost:
            found = self.docker.dock(trucks, self.cost - certain, self._margin)
            if found.docks is not None:
                self._offer(found.docks)
            if not found.is_least:  # halted, so the set may still hold a better plan
                return
            self._charge_supersets(found.tail, found.tail_cost)
            self._charge_supersets(trucks, found.cost)
        self._cut_off(chosen)

    def _charge_supersets(self, trucks: Iterable[int], cost: float) -> None:
        """Make every set with all these trucks pay what their docks cost, since more trucks never make that less."""
        model = self._model
        all_docked = 1 - quicksum(1 - model.docked[truck] for truck in trucks)  # at most zero if any is missing
        model.learnt.add(model.extra >= max(0.0, cost) * all_docked)

    def _cut_off(self, chosen: Ints) -> None:
        """Make the MIP differ from this set in at least one truck."""
        pairs = zip(self._model.docked.values(), chosen, strict=True)
        differences = (docked if dock == AWAY else 1 - docked for docked, dock in pairs)
        self._model.learnt.add(quicksum(differences) >= 1)

    def _offer(self, docks: Ints) -> None:
        """Keep the plan with these docks if it is feasible and cheaper than ours."""
        plan = TruckPlan.from_array(docks)
        evaluation = self._problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < self.cost:
            self.plan, self.cost = plan, evaluation.cost

"""`exact` for schedules as a method."""

import math
from contextlib import suppress

from pysat.solvers import Solver

from crossdock.errors import NotApplicableError, OutOfTimeError
from crossdock.exact.schedule.clauses import UNIT, Encoding, count_clauses, weight_of
from crossdock.exact.schedule.cores import CoreSearch, Halted
from crossdock.heuristics.schedule.search import brief_plan
from crossdock.job import Job, Outcome, Parameters
from crossdock.machine.memory import available_bytes
from crossdock.methods.method import START, Method
from crossdock.methods.optimality import dearest_optimum
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.schedule.grid import Grid, grids
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.plan import SchedulePlan
from crossdock.problems.schedule.problem import EVERY_RULE, ScheduleProblem
from crossdock.problems.schedule.timing import MINUTE

_SOLVER = "minisat22"
"""Of those in PySAT, it keeps best to a limit on conflicts, and was as quick as Glucose."""
_MOST_CLAUSES = 4_000_000
_MOST_EXACT_STEPS, _MOST_ROUGH_STEPS = 5_000, 300
"""The most starts that a truck may have on average. Each step of lateness can take a core of its own."""
_BYTES_A_CLAUSE = 150
"""With what the solver learns in some minutes."""
_SECONDS_A_CLAUSE = 1.5e-6
"""For writing it."""
_SEARCH_SHARE = 0.1
"""Of the time, for a first plan if the job has none. Its cost limits how long a truck may wait."""
_ROUNDING = 1e-12
"""A share of the best cost, which is added to it before it rules anything out."""


def exact(problem: ScheduleProblem, job: Job, parameters: Parameters) -> Outcome:
    """Prove the optimum, or as high a bound as the time allows.

    Args:
        problem: The instance. If its times are too fine, a coarser grid gives a bound that may stay below the optimum.
        job: It has the time limit, and any plan to start from.
        parameters: The method has none.

    Raises:
        NotApplicableError: Even a coarse grid has too many clauses.
    """
    proof = _Proof(problem, job, job.start or brief_plan(problem, job, _SEARCH_SHARE))
    outlook = Outlook(problem, proof.cost)
    rivals = outlook.rivals()
    grid = _finest_grid(outlook, len(rivals))
    with Solver(name=_SOLVER) as solver:
        try:
            checkpoint = begin_set_up(job, "writing the clauses", _SECONDS_A_CLAUSE * count_clauses(grid, len(rivals)))
            encoding = Encoding(grid)
            for clause in encoding.clauses(rivals.tolist(), checkpoint):
                solver.add_clause(clause)
        except OutOfTimeError as error:
            return Outcome("time", proof.plan, notes=(str(error),))
        search = proof.run(solver, encoding, outlook.lost)
    notes = (
        ()
        if grid.is_exact
        else (f"the times are too fine for a proof, and were taken in steps of {grid.step / MINUTE:.3g} min",)
    )
    if search.has_no_model:
        return Outcome("solved", infeasible=True)
    return Outcome(proof.stop, proof.plan, proof.bound, notes=notes, details={"cores": search.cores})


def _finest_grid(outlook: Outlook, rivals: int) -> Grid:
    most = min(_MOST_CLAUSES, available_bytes() / _BYTES_A_CLAUSE)
    for grid in grids(outlook):
        if (
            grid.mean_steps <= (_MOST_EXACT_STEPS if grid.is_exact else _MOST_ROUGH_STEPS)
            and count_clauses(grid, rivals) <= most
        ):
            return grid
    raise NotApplicableError("this schedule has too many trucks, doors or starts for exact; auto and search fit")


class _Proof:
    """The best plan and the bound, as a search for cores goes on."""

    def __init__(self, problem: ScheduleProblem, job: Job, plan: SchedulePlan | None) -> None:
        self._problem, self._job = problem, job
        self.plan, self.cost = plan, problem.evaluate(plan).cost if plan else math.inf
        self.bound, self.stop = 0.0, "solved"

    def run(self, solver: Solver, encoding: Encoding, lost: float) -> CoreSearch:
        """Search until the bound meets the plan, or the job is halted."""

        def is_halted() -> bool:
            self.bound = lost + search.bound / UNIT
            self._job.monitor.report(self.cost if self.plan else None, self.bound)
            if self.cost <= dearest_optimum(self._problem, self.bound):
                return True
            self.stop = self._job.halted() or "solved"
            return self.stop != "solved"

        search = CoreSearch(solver, encoding.variables, encoding.wishes(), is_halted)
        with suppress(Halted):
            for model in search.models():
                self._consider(self._problem.plan_of(encoding.timetable(model)))
                if self.plan:
                    search.harden(weight_of(self.cost * (1 + _ROUNDING) - lost))
        return search

    def _consider(self, plan: SchedulePlan) -> None:
        evaluation = self._problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < self.cost:
            self.plan, self.cost = plan, evaluation.cost


EXACT = Method(exact, "MaxSAT by cores, on a grid of times", takes=START, honours=EVERY_RULE)

"""`auto` for doors: search, then the best bound that fits, then a proof where one is in reach."""

import math
from dataclasses import replace
from functools import partial

from crossdock.auto.steps import Steps
from crossdock.exact.doors.method import ExactParameters, exact, expected_seconds, first_search_iterations
from crossdock.exact.passes import MemoryParameters
from crossdock.heuristics.doors.search.method import brief, default_iterations, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import AUTO_SUMMARY, MIP, STEPWISE, Method
from crossdock.monitor import loading
from crossdock.problems.base import VARIANT
from crossdock.problems.doors.any_dock import EVERY_VARIANT
from crossdock.problems.doors.line import find_line, line_for_cuts
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.assignment.bound import assignment_bound, trivial_bound
from crossdock.relaxations.doors.spectral import spectral_bound

_MOST_PATHS_FOR_A_MIP = 6_000
"""Up to 12x6. Beyond it, the solvers' bounds stay below the others for minutes."""
_FEW_MOVES = 6
_MOST_PATHS_WITH_FEW_MOVES = 70_000
"""Up to 25x10. A limit of so few moves cuts a solver's tree short."""
_WIDE_GAP = 0.1
"""A gap above this gets a note. Where we know the optimum, the search is far nearer to it than that."""

# Each step gets a share of the time that is left when it begins.
_SEARCH_BEFORE_A_PROOF = 0.25
"""The most for the first search if a proof follows, which a good start shortens."""
_SEARCH_FOR_A_FIRST_PLAN = 0.05
"""The most for it otherwise. It then only puts a plan on the screen, and the last search does the work."""
_PROOF_SHARE = 0.8
"""For the exact method or a MIP. If that fails, the rest goes to the bounds and the search."""
_ASSIGNMENT_SHARE = 0.5
"""The most for the bound `assignment`, which needs a second or two on the largest docks."""
_SPECTRAL_SHARE = 0.2
"""The most for the bound `spectral`."""
_PLAIN_SHARE = 0.35
"""The most for the bound of the plain dock, if there are variants."""
_STRONG_BOUND_SHARE = 0.7
"""The most for `decomposition` or `semidefinite`. More time narrows a gap far more through them than by searching."""


def auto(problem: DoorProblem, job: Job, parameters: MemoryParameters) -> Outcome:
    """Find a plan and a bound with the methods that suit the dock's shape and size, and the time.

    Args:
        problem: The instance.
        job: Any inequalities in it send the instance to the MIP M20, whatever its size.
        parameters: The memory that the exact method may use.

    Returns:
        The best plan and the best bound. The detail `steps` names the methods that ran.
    """
    if problem.variation:
        return _with_variants(problem, job, parameters)
    steps = Steps(problem, job, lambda step: search(problem, step, Parameters()), trivial_bound(problem))
    job = steps.job

    if expected_seconds(problem) < job.seconds_left and not job.inequalities:
        steps.first_search(_SEARCH_BEFORE_A_PROOF, first_search_iterations)
        of_exact = ExactParameters(memory=parameters.memory, upper="none")
        steps.run("exact", _PROOF_SHARE, lambda step: exact(problem, step, of_exact))
        _run_quick_bounds(problem, steps)
    elif _suits_a_mip(problem) or job.inequalities:
        steps.first_search(_SEARCH_BEFORE_A_PROOF, brief)
        _run_quick_bounds(problem, steps)
        model = _best_model(problem, job)
        share = 1.0 if job.inequalities else _PROOF_SHARE
        steps.run(model, share, partial(_solve_mip, model, problem))
    else:
        steps.first_search(_SEARCH_FOR_A_FIRST_PLAN, brief)
        _run_quick_bounds(problem, steps)
    _run_strong_bound(problem, steps)
    return with_a_note_on_a_wide_gap(steps.finish(), steps.cost)


def _with_variants(problem: DoorProblem, job: Job, parameters: MemoryParameters) -> Outcome:
    """The plain dock gives the bound, and its optimum may even keep the variants. Plans come from `lns`."""
    with loading():
        from crossdock.hybrid.doors import method as hybrid
        from crossdock.relaxations.doors.varied import from_the_plain_dock, least_bound

    def bound_plainly(plain: DoorProblem, step: Job) -> Outcome:
        counted = step.step(iterations=default_iterations(plain))  # so that the time goes to the bounds
        return auto(plain, replace(counted, inequalities=()), parameters)

    def search_by_steps(step: Job) -> Outcome:
        return hybrid.lns(problem, step, hybrid.LnsParameters(first="search"))

    steps = Steps(problem, job, search_by_steps, least_bound(problem), "lns")
    if (
        VARIANT not in problem.rules_in_force
        and expected_seconds(problem) < steps.job.seconds_left
        and not job.inequalities
    ):
        steps.run("exact", _PROOF_SHARE, lambda step: exact(problem, step, ExactParameters(memory=parameters.memory)))
    steps.run("plain", _PLAIN_SHARE, lambda step: replace(from_the_plain_dock(problem, step, bound_plainly), notes=()))
    if _suits_a_mip(problem) or job.inequalities:
        steps.first_search(_SEARCH_BEFORE_A_PROOF, hybrid.brief)
        model = _best_model(problem, job)
        steps.run(model, 1.0 if job.inequalities else _PROOF_SHARE, partial(_solve_mip, model, problem))
    elif job.stop.iterations is not None:
        steps.first_search(1.0, hybrid.brief)
    return with_a_note_on_a_wide_gap(steps.finish(), steps.cost)


def with_a_note_on_a_wide_gap(outcome: Outcome, cost: float) -> Outcome:
    """The `outcome`, whose plan has this `cost`, with a note if its bound is far below that."""
    if outcome.plan and (outcome.bound is None or outcome.bound < cost - _WIDE_GAP * abs(cost)):
        note = (
            "the gap is wide, but that may be the bound's fault and not the plan's: "
            "the plan may be far nearer to the best than could be proved in this time"
        )
        return replace(outcome, notes=(*outcome.notes, note))
    return outcome


def _suits_a_mip(problem: DoorProblem) -> bool:
    has_few_moves = problem.move_limit is not None and problem.move_limit.most <= _FEW_MOVES
    return math.prod(problem.shape) <= (_MOST_PATHS_WITH_FEW_MOVES if has_few_moves else _MOST_PATHS_FOR_A_MIP)


def _solve_mip(model: str, problem: DoorProblem, job: Job) -> Outcome:
    with loading():  # only now: Pyomo takes longer to load than many a proof
        from crossdock.formulations.doors.mip import MipParameters, solve_mip
    return solve_mip(model, problem, job, MipParameters())


def _run_quick_bounds(problem: DoorProblem, steps: Steps[DoorProblem]) -> None:
    steps.run("assignment", _ASSIGNMENT_SHARE, lambda step: assignment_bound(problem, step, Parameters()))
    if line_for_cuts(problem) is not None:
        steps.run("spectral", _SPECTRAL_SHARE, lambda step: spectral_bound(problem, step, Parameters()))


def _run_strong_bound(problem: DoorProblem, steps: Steps[DoorProblem]) -> None:
    """Run `semidefinite` where it has the time to get far, and else `decomposition`.

    On a line without rules, `decomposition` is the stronger of the two as well as the quicker. It is also
    the one that knows of a limit on moves.
    """
    if steps.is_done:
        return
    with loading():  # only now, as a proof needs neither
        from crossdock.relaxations.doors.decomposition.bound import DecompositionParameters, decomposition_bound
        from crossdock.relaxations.doors.semidefinite import bound as semidefinite
    share = 1.0 if steps.has_two_lanes else _STRONG_BOUND_SHARE
    is_plain_line = find_line(problem) is not None and not problem.ruled
    has_the_time = semidefinite.expected_seconds(problem) < share * steps.job.seconds_left
    takes_semidefinite = has_the_time and not is_plain_line and not problem.move_limit

    def bound(step: Job) -> Outcome:
        if takes_semidefinite:
            return semidefinite.semidefinite_bound(problem, step, Parameters())
        return decomposition_bound(problem, step, DecompositionParameters())

    name = "semidefinite" if takes_semidefinite else "decomposition"
    steps.run_strong_bound(name, share, bound)


def _best_model(problem: DoorProblem, job: Job) -> str:
    """The smallest formulation for the dock. Inequalities may name any path, and so need one that has them all."""
    if job.inequalities:
        return "M20"
    needs_paths = problem.variation is not None and problem.variation.is_path.any()
    return "M20s" if needs_paths or find_line(problem) is None else "Mline"


AUTO = Method(auto, AUTO_SUMMARY, MemoryParameters, STEPWISE | MIP, honours=EVERY_VARIANT, mends=True)

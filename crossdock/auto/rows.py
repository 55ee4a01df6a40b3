"""`auto` for row layouts: a short search, the bound by cuts, a proof where one is in reach, and more search."""

from crossdock.auto.steps import Steps
from crossdock.exact.passes import MemoryParameters
from crossdock.exact.rows.method import prove
from crossdock.heuristics.rows.search import brief, search
from crossdock.job import Job, Outcome, Parameters
from crossdock.machine.memory import GB
from crossdock.methods.method import AUTO_SUMMARY, STEPWISE, Method
from crossdock.problems.rows.problem import RowProblem
from crossdock.relaxations.rows.bound import raise_cuts
from crossdock.relaxations.rows.sizes import LeastCuts

_MOST_TRUCKS_FOR_A_PROOF = 50
"""With more trucks that have flow, the exact method's passes hardly raise the bound."""

# Each step gets a share of the time that is left when it begins.
_FIRST_SEARCH_SHARE = 0.2
_CUTS_SHARE = 0.5
_PROOF_SHARE = 0.8


def auto(problem: RowProblem, job: Job, parameters: MemoryParameters) -> Outcome:
    """Find a plan and a bound, and prove the optimum if that is in reach.

    Args:
        problem: The instance.
        job: Any iterations in it are those of the search.
        parameters: The memory that the exact method may use.

    Returns:
        The best plan and the best bound. The detail `steps` names the methods that ran.
    """
    steps = Steps(problem, job, lambda step: search(problem, step, Parameters()))
    cuts = LeastCuts(problem)
    steps.first_search(_FIRST_SEARCH_SHARE, brief)
    steps.run("cuts", _CUTS_SHARE, lambda step: raise_cuts(cuts, step))
    if len(cuts.trucks) <= _MOST_TRUCKS_FOR_A_PROOF:
        steps.run("exact", _PROOF_SHARE, lambda step: prove(cuts, step, parameters.memory * GB))
    return steps.finish()


AUTO = Method(auto, AUTO_SUMMARY, MemoryParameters, STEPWISE - {"solver"})

"""What a result claims, against what exhaustive search found."""

import math
import warnings
from typing import NamedTuple

from crossdock.errors import NotApplicableError

ROUNDING = 2e-12
"""Costs are compared to twelve digits, as docs/solving.md promises."""
OPTIMAL_IF_FRACTIONAL = 1.0001e-7

HARMLESS = ("right", "right, but unproved", "declined")


class Verdict(NamedTuple):
    kind: str
    """One of `HARMLESS`, or the kind of fault."""
    detail: str = ""

    @property
    def is_fault(self):
        return self.kind not in HARMLESS


def judge(case, run):
    """Carry out the run, and say what is wrong with its result."""
    try:
        with warnings.catch_warnings(action="error"):
            result = run.on(case.problem)
    except NotApplicableError as error:
        return Verdict("declined", str(error))
    except Exception as error:
        return Verdict("crash", repr(error))
    optimum = min(case.plans.costs, default=math.inf)
    if fault := _fault(result, case, optimum):
        notes = "".join(f"; {note}" for note in result.notes)
        return Verdict(
            fault, f"{result.status}, cost {result.objective}, bound {result.bound}, optimum {optimum}{notes}"
        )
    if run.is_bound or run.cut_short or result.status in ("optimal", "infeasible"):
        return Verdict("right")
    return Verdict("right, but unproved", f"{result.status} ({result.stop}), gap {result.gap}")


def _fault(result, case, optimum):
    # A variant may take nearly all of the travel off again, which leaves the rounding of the travel.
    noise = ROUNDING * sum(map(abs, getattr(case.problem, "variants", ()) and _parts(case)))
    if result.status == "infeasible" and optimum < math.inf:
        return "false infeasible"
    if result.solution is not None:
        if not math.isclose(result.objective, case.plans.cost_of(result.solution), abs_tol=noise, rel_tol=ROUNDING):
            return "false cost"
        tolerance = ROUNDING if case.problem.whole_costs else OPTIMAL_IF_FRACTIONAL
        if result.status == "optimal" and result.objective > optimum + tolerance * abs(optimum) + noise:
            return "false optimal"
    elif result.status in ("optimal", "feasible"):
        return "no plan"
    bounds = [result.bound, *(point.bound for point in result.trace)]
    if any(bound is not None and bound > optimum + ROUNDING * abs(optimum) + noise for bound in bounds):
        return "false bound"
    # On instances this small the guard stops nearly every wrong claim. It must not hide their causes.
    if any("was dropped" in note for note in result.notes):
        return "stopped by the guard"
    if optimum < math.inf and any("no plan satisfies" in note for note in result.notes):
        return "stopped by the guard"
    return None


def _parts(case):
    """The parts of the optimum's cost."""
    if not case.plans.costs:
        return []
    best = case.plans.plan(min(range(len(case.plans.costs)), key=case.plans.costs.__getitem__))
    return case.problem.evaluate(best).parts.values()

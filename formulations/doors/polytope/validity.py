"""Testing inequalities against every plan of many small instances."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from crossdock.errors import InputError, NotApplicableError
from crossdock.faults import name_of
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.polytope.drawing import DrawnRow, draw_rows
from crossdock.formulations.doors.polytope.facet_share import FacetShare, described
from crossdock.formulations.doors.polytope.hull import Hull
from crossdock.job import Family
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.small import costs_of

Verdict = Literal["valid", "keeps-an-optimum", "invalid", "untested"]
"""Whether the rows cut off no plan, some plans but never all the optimal ones, or all those of some instance.

It is `untested` if a family gave nothing to test.
"""

_SAME_COST = 1e-9
"""A plan that costs no more than this share above the least is optimal but for rounding."""
_MOST_PLANS = 50_000_000
"""Where a row cuts a plan off, every plan's cost is needed. An instance with more is then refused."""
_MEANINGS = {
    "valid": "no plan is cut off. That is evidence, not proof.",
    "keeps-an-optimum": "plans are cut off, but an optimal one always remains. That is evidence, not proof.",
    "invalid": "on the instance below, every optimal plan is cut off.",
    "untested": "there was no row to test from {untested}. Check on instances for which it has rows.",
}


@dataclass(frozen=True)
class Counterexample:
    """A feasible plan that a row cuts off. Under the verdict `invalid` it is optimal."""

    problem: DoorProblem
    """The small instance on which it was found."""
    plan: DoorPlan
    """The cheapest of that instance's plans that are cut off."""
    row: str
    """The first row or bound that the plan breaks, written out."""

    def __str__(self) -> str:
        cost = self.problem.evaluate(self.plan).cost
        return described(self.problem, {"plan": dict(self.plan), "cost": cost, "broken row": self.row})


@dataclass(frozen=True)
class Validity:
    """What a check of inequalities found. It prints as a short report."""

    verdict: Verdict
    """`valid`: no plan was cut off. `keeps-an-optimum`: an optimal one always remained. `invalid`: once none did.

    Short of `invalid`, it is `untested` if any of the families yielded no row on any instance.
    """
    counterexample: Counterexample | None
    """The smallest that was found, or None if no plan was cut off."""
    instances: int
    """How many instances were checked. Those without any plan do not count."""
    plans: int
    """How many feasible plans they have together."""
    rows: int
    """How many rows the families yielded for them together."""
    most_trucks: int = 0
    """The most trucks on one side of any of them."""
    untested: tuple[str, ...] = ()
    """Under the verdict `untested`, the names of the families that yielded no row."""
    most_doors: int = 0
    """The most doors on one side of any instance."""
    facets: dict[str, FacetShare] = field(default_factory=dict)
    """By each family's name, how many of a sample of its rows are facets. It is empty under the verdict `invalid`."""

    def __str__(self) -> str:
        meaning = _MEANINGS[self.verdict].format(untested=" or ".join(self.untested))
        lines = [
            f"{self.verdict}: {meaning}",
            f"Checked {self.rows:,} rows against {self.plans:,} plans of {self.instances} instances, "
            f"with at most {self.most_trucks} trucks and {self.most_doors} doors a side.",
        ]
        if self.counterexample:
            lines.append(str(self.counterexample))
        lines += [share.report(family) for family, share in self.facets.items()]
        return "\n".join(lines)


def check_families(
    families: Sequence[Family], problems: Iterable[DoorProblem], formulation: Formulation, seed: int
) -> Validity:
    """Put every feasible plan of some instances into the rows that families of inequalities yield for them.

    Args:
        families: They are tested together, since two that each keep an optimum may leave none between them.
        problems: Instances that are small enough to list all their plans, the smallest first.
        formulation: The model to which the rows are added. It may have no variables but x, y and z.
        seed: It decides the random points that separators are shown.

    Returns:
        The verdict. The check ends at the first instance that loses all its optimal plans.

    Raises:
        InputError: There is no family or one failed, the model cannot be checked, or no instance has a plan.
    """
    if not families:
        raise InputError("no family of inequalities was given, so there is nothing to check")
    untested = list(families)
    rng = np.random.default_rng(seed)
    found = Validity("valid", None, 0, 0, 0)
    for problem in problems:
        hull = Hull(problem)
        if not hull.size:
            continue
        try:
            rows, silent = draw_rows(problem, formulation, families, rng)
        except InputError as error:
            size = "{} origins, {} destinations and {} + {} doors".format(*problem.shape)
            raise InputError(f"{error} (on an instance with {size})") from error.__cause__
        untested = [family for family in untested if family in silent]
        found = _counting(found, hull, rows)
        if invalid := [row for row in rows if not all(map(hull.is_valid, row.halves))]:
            counterexample, loses_every_optimum = _cheapest_lost_plan(hull, invalid)
            if loses_every_optimum:
                return replace(found, verdict="invalid", counterexample=counterexample, facets={})
            found = replace(found, verdict="keeps-an-optimum", counterexample=found.counterexample or counterexample)
        for family in dict.fromkeys(row.family for row in rows if row.family):
            own = [row for row in rows if row.family == family]
            found.facets[family] = found.facets.get(family, FacetShare()).with_sample(hull, own, rng)
    if not found.instances:
        raise InputError("none of the instances has a plan, so there is nothing to check against")
    return replace(found, verdict="untested", untested=tuple(map(name_of, untested))) if untested else found


def _counting(found: Validity, hull: Hull, rows: list[DrawnRow]) -> Validity:
    """What has been `found`, with one more instance in its counts."""
    M, N, I, J = hull.problem.shape
    return replace(
        found,
        instances=found.instances + 1,
        plans=found.plans + hull.size,
        rows=found.rows + sum(row.family is not None for row in rows),
        most_trucks=max(found.most_trucks, M, N),
        most_doors=max(found.most_doors, I, J),
    )


def _cheapest_lost_plan(hull: Hull, invalid: list[DrawnRow]) -> tuple[Counterexample, bool]:
    """The cheapest plan that these `invalid` rows cut off, and whether they cut off every optimal one."""
    if hull.size > _MOST_PLANS:
        raise NotApplicableError(
            f"{invalid[0].described()} cuts off plans of {hull.problem.name}, "
            f"which has too many ({hull.size:,}) to tell whether an optimal one remains"
        )
    inbound, outbound = hull.inbound.doors, hull.outbound.doors
    first_broken = np.full((len(inbound), len(outbound)), len(invalid), dtype=np.int32)
    for number, row in reversed(list(enumerate(invalid))):
        for half in row.halves:
            first_broken[hull.breaks(half)] = number
    is_lost = first_broken < len(invalid)

    costs = costs_of(hull.problem, inbound, outbound)
    is_optimal = costs <= costs.min() * (1 + _SAME_COST)
    first, second = np.unravel_index(np.where(is_lost, costs, np.inf).argmin(), costs.shape)
    plan = DoorPlan(inbound[first], outbound[second])
    row = invalid[first_broken[first, second]]
    return Counterexample(hull.problem, plan, row.described()), bool(is_lost[is_optimal].all())

"""Testing inequalities against every plan of many small instances."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pyomo.core import Var

from crossdock.arrays import Ints
from crossdock.errors import InputError
from crossdock.faults import name_of
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.factory import build
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.separation import LpPoint, solve_in_rounds
from crossdock.formulations.doors.values import has_paths, set_point
from crossdock.formulations.inequalities import add_families, add_rows, component_of, is_separator, rows_added, rows_of
from crossdock.job import Family, Job
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.small import assignments, costs_of
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.translation import translate

Verdict = Literal["valid", "keeps-an-optimum", "invalid", "untested"]
"""Whether the rows cut off no plan, some plans but never all the optimal ones, or all those of some instance.

It is `untested` if a family gave nothing to test.
"""

_TOLERANCE = 1e-7
"""A row is broken if it is passed by more than this share of the sum of its coefficients' sizes."""
_SAME_COST = 1e-9
"""A plan that costs no more than this share above the least is optimal but for rounding."""
_LP_ROUNDS = 2
"""How many LP solutions a separator is shown for each instance."""
_RANDOM_POINTS = 4
"""How many random fractional points it is shown after those."""
_CONCENTRATION = 0.3
"""Of the Dirichlet distribution of those points. Below 1, most of a truck is at one or two doors, as in an LP."""
_PLANS_AT_ONCE = 2_000
"""About so many plans are put into the rows in one product, which limits the memory."""
_NONE_BROKEN = -1
"""In place of a row's number, for a plan that keeps them all."""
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
        arrays = ("flows", "distances", "inbound_capacity", "outbound_capacity")
        lines = {name: getattr(self.problem, name).tolist() for name in arrays}
        lines |= {"plan": dict(self.plan), "cost": self.problem.evaluate(self.plan).cost, "broken row": self.row}
        return "\n".join(f"  {name:<18}{value}" for name, value in lines.items())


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

    def __str__(self) -> str:
        meaning = _MEANINGS[self.verdict].format(untested=" or ".join(self.untested))
        lines = [
            f"{self.verdict}: {meaning}",
            f"Checked {self.rows:,} rows against {self.plans:,} plans of {self.instances} instances, "
            f"with at most {self.most_trucks} trucks a side.",
        ]
        if self.counterexample:
            lines.append(str(self.counterexample))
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
    counterexample = None
    instances = plans = rows = most_trucks = 0
    for problem in problems:
        inbound, outbound = assignments(problem.inbound), assignments(problem.outbound)
        if not len(inbound) or not len(outbound):
            continue
        model, silent = _model_with_rows(problem, formulation, families, rng)
        untested = [family for family in untested if family in silent]
        matrix = translate(model)
        _require_checkable(model, matrix)
        costs = costs_of(problem, inbound, outbound)
        broken = _first_broken_rows(model, matrix, inbound, outbound)
        instances += 1
        plans += costs.size
        rows += rows_added(model)
        most_trucks = max(most_trucks, problem.inbound.trucks, problem.outbound.trucks)

        is_cut_off = broken != _NONE_BROKEN
        is_optimal = costs <= costs.min() * (1 + _SAME_COST)
        loses_every_optimum = bool(is_cut_off[is_optimal].all())
        if loses_every_optimum or (counterexample is None and is_cut_off.any()):
            cheapest = np.where(is_cut_off, costs, np.inf).argmin()
            first, second = np.unravel_index(cheapest, costs.shape)
            plan = DoorPlan(inbound[first], outbound[second])
            counterexample = Counterexample(problem, plan, _describe(matrix, int(broken[first, second])))
        if loses_every_optimum:
            return Validity("invalid", counterexample, instances, plans, rows, most_trucks)
    if not instances:
        raise InputError("none of the instances has a plan, so there is nothing to check against")
    if untested:
        return Validity("untested", counterexample, instances, plans, rows, most_trucks, tuple(map(name_of, untested)))
    verdict: Verdict = "keeps-an-optimum" if counterexample else "valid"
    return Validity(verdict, counterexample, instances, plans, rows, most_trucks)


def _model_with_rows(
    problem: DoorProblem, formulation: Formulation, families: Sequence[Family], rng: np.random.Generator
) -> tuple[DoorModel, list[Family]]:
    """The relaxed model with all the rows that the families can be made to yield, and those that yielded none."""
    silent = []
    try:
        model = build(problem, formulation, relax=True)
        for family in sorted(families, key=is_separator):  # a separator sees the LP with the plain families' rows
            before = _restrictions(model)
            if is_separator(family):
                _add_separated_rows(model, problem, family, rng)
            else:
                add_families(model, problem, [family])
            if _restrictions(model) == before:
                silent.append(family)
    except InputError as error:
        size = "{} origins, {} destinations and {} + {} doors".format(*problem.shape)
        raise InputError(f"{error} (on an instance with {size})") from error.__cause__
    return model, silent


def _restrictions(model: DoorModel) -> tuple[int, list[object]]:
    """The number of rows, and each variable's range: a family may also narrow that instead of yielding a row."""
    ranges: list[object] = [(variable.bounds, variable.fixed) for variable in model.component_data_objects(Var)]
    return model.nconstraints(), ranges


def _add_separated_rows(model: DoorModel, problem: DoorProblem, separator: Family, rng: np.random.Generator) -> None:
    """The LP's own solutions draw few rows from a separator, so it is shown random points as well."""
    solve_in_rounds(model, problem, Job(inequalities=(separator,)), rounds=_LP_ROUNDS)
    for _ in range(_RANDOM_POINTS):
        x, y = (rng.dirichlet(np.full(side.doors, _CONCENTRATION), side.trucks) for side in problem.sides)
        set_point(model, x, y)
        add_rows(model, component_of(separator), rows_of(separator, model, problem, LpPoint.of(model)))


def _require_checkable(model: DoorModel, matrix: Matrix) -> None:
    if not has_paths(model) or len(matrix.variables) != len(model.x) + len(model.y) + len(model.z):
        raise InputError("only rows over x, y and z can be checked, and this model has other variables")
    if matrix.ordered_sets:
        raise InputError(f"only rows can be checked, and {matrix.ordered_sets[0].name} is an SOSConstraint")


def _first_broken_rows(model: DoorModel, matrix: Matrix, inbound: Ints, outbound: Ints) -> Ints:
    """By inbound and outbound assignment, the number of the first row that the plan breaks, or `_NONE_BROKEN`.

    The variables' bounds count as further rows after the matrix's own, since a family may fix a variable.
    """
    lower = np.append(matrix.row_lower, matrix.lower)
    upper = np.append(matrix.row_upper, matrix.upper)
    row_sizes = np.append(abs(matrix.coefficients).sum(axis=1), np.ones(len(matrix.lower)))
    slack = _TOLERANCE * row_sizes

    m, i, n, j = np.array(list(model.z), dtype=np.int64).reshape(-1, 4).T
    every_x = np.eye(len(model.I))[inbound]
    every_y = np.eye(len(model.J))[outbound]
    broken = np.empty((len(inbound), len(outbound)), dtype=np.int64)
    for batch in np.array_split(np.arange(len(inbound)), 1 + broken.size // _PLANS_AT_ONCE):
        # One point for each plan that has an inbound assignment of this batch. The columns are x, then y, then z.
        x = np.repeat(every_x[batch], len(outbound), axis=0)
        y = np.tile(every_y, (len(batch), 1, 1))
        z = x[:, m, i] * y[:, n, j]
        points = np.hstack([x.reshape(len(x), len(model.x)), y.reshape(len(y), len(model.y)), z])
        values = np.hstack([points @ matrix.coefficients.T, points])
        breaks = (values < lower - slack) | (values > upper + slack)
        first_broken = np.where(breaks.any(axis=1), breaks.argmax(axis=1), _NONE_BROKEN)
        broken[batch] = first_broken.reshape(len(batch), len(outbound))
    return broken


def _describe(matrix: Matrix, index: int) -> str:
    """The row of this number, or past the last row a variable's bounds."""
    if index < len(matrix.rows):
        row = matrix.rows[index]
        expression = " ".join(str(row.expr).split())
        return f"{row.name}: {expression}"
    column = index - len(matrix.rows)
    return f"{matrix.lower[column]:g} <= {matrix.variables[column].name} <= {matrix.upper[column]:g}"

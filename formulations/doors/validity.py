"""Testing inequalities against every plan of many small instances."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import InputError
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.factory import build
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.separation import LpPoint, solve_in_rounds
from crossdock.formulations.doors.values import has_paths, set_point
from crossdock.formulations.inequalities import add_rows, component_of, is_separator, rows_added, rows_of
from crossdock.job import Family, Job
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.small import assignments, costs_of
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.translation import translate

Verdict = Literal["valid", "keeps-an-optimum", "invalid"]

_TOLERANCE = 1e-7
_RANDOM_POINTS = 4
_MEANINGS = {
    "valid": "no plan is cut off. That is evidence, not proof.",
    "keeps-an-optimum": "plans are cut off, but an optimal one always remains. That is evidence, not proof.",
    "invalid": "on the instance below, every optimal plan is cut off.",
}


@dataclass(frozen=True)
class Counterexample:
    """A feasible plan that a row cuts off. Under the verdict `invalid` it is optimal."""

    problem: DoorProblem
    plan: DoorPlan
    row: str

    def __str__(self) -> str:
        arrays = ("flows", "distances", "inbound_capacity", "outbound_capacity")
        lines = {name: getattr(self.problem, name).tolist() for name in arrays}
        lines |= {"plan": dict(self.plan), "cost": self.problem.evaluate(self.plan).cost, "broken row": self.row}
        return "\n".join(f"  {name:<18}{value}" for name, value in lines.items())


@dataclass(frozen=True)
class Validity:
    verdict: Verdict
    counterexample: Counterexample | None
    """The smallest that was found."""
    instances: int
    plans: int
    rows: int

    def __str__(self) -> str:
        lines = [
            f"{self.verdict}: {_MEANINGS[self.verdict]}",
            f"Checked {self.rows:,} rows against {self.plans:,} plans of {self.instances} instances.",
            "No row was yielded, so nothing was tested." if not self.rows and not self.counterexample else "",
            str(self.counterexample or ""),
        ]
        return "\n".join(filter(None, lines))


def check_families(
    families: Sequence[Family], problems: Iterable[DoorProblem], formulation: Formulation, seed: int
) -> Validity:
    """The families are tested together: two that each keep an optimum may leave none between them."""
    rng = np.random.default_rng(seed)
    counterexample = None
    instances = plans = rows = 0
    for problem in problems:
        inbound, outbound = (assignments(side) for side in problem.sides)
        if not len(inbound) or not len(outbound):
            continue
        model = _model_with_rows(problem, formulation, families, rng)
        matrix = translate(model)
        costs, broken = _judge(problem, model, matrix, inbound, outbound)
        instances, plans, rows = instances + 1, plans + costs.size, rows + rows_added(model)
        optimal = costs <= costs.min() * (1 + 1e-9)
        loses_all = bool((broken[optimal] >= 0).all())
        if loses_all or (counterexample is None and (broken >= 0).any()):
            first, second = np.unravel_index(np.where(broken >= 0, costs, np.inf).argmin(), costs.shape)
            plan = DoorPlan(inbound[first], outbound[second])
            counterexample = Counterexample(problem, plan, _describe(matrix, int(broken[first, second])))
        if loses_all:
            return Validity("invalid", counterexample, instances, plans, rows)
    if not instances:
        raise InputError("none of the instances has a plan, so there is nothing to check against")
    return Validity("keeps-an-optimum" if counterexample else "valid", counterexample, instances, plans, rows)


def _model_with_rows(
    problem: DoorProblem, formulation: Formulation, families: Sequence[Family], rng: np.random.Generator
) -> DoorModel:
    """A separator is shown the LP's own solutions, and random points to draw more rows from it."""
    try:
        model = build(problem, formulation, relax=True, inequalities=families)
        separators = tuple(filter(is_separator, families))
        if separators:
            solve_in_rounds(model, problem, Job(inequalities=separators), rounds=2)
        for _ in range(_RANDOM_POINTS if separators else 0):
            x, y = (rng.dirichlet(np.full(side.doors, 0.3), side.trucks) for side in problem.sides)
            set_point(model, x, y)
            for family in separators:
                add_rows(model, component_of(family), rows_of(family, model, problem, LpPoint.of(model)))
    except InputError as error:
        size = "{} origins, {} destinations and {} + {} doors".format(*problem.shape)
        raise InputError(f"{error} (on an instance with {size})") from error.__cause__
    return model


def _judge(
    problem: DoorProblem, model: DoorModel, matrix: Matrix, inbound: Ints, outbound: Ints
) -> tuple[Floats, Ints]:
    """By inbound and outbound assignment: the cost, and the first row or bound that is broken, or -1."""
    if not has_paths(model) or len(matrix.variables) != len(model.x) + len(model.y) + len(model.z):
        raise InputError("only rows over x, y and z can be checked, and this model has other variables")
    if matrix.ordered_sets:
        raise InputError(f"only rows can be checked, and {matrix.ordered_sets[0].name} is an SOSConstraint")
    paths = np.array(list(model.z), dtype=np.int64).reshape(-1, 4).T
    xs, ys = np.eye(problem.inbound.doors)[inbound], np.eye(problem.outbound.doors)[outbound]
    costs = costs_of(problem, inbound, outbound)
    # Bounds count as rows too, since a family may fix a variable.
    lower, upper = np.append(matrix.row_lower, matrix.lower), np.append(matrix.row_upper, matrix.upper)
    slack = _TOLERANCE * np.append(abs(matrix.coefficients).sum(axis=1), np.ones(len(matrix.lower)))
    broken = np.empty(costs.shape, dtype=np.int64)
    for block in np.array_split(np.arange(len(xs)), 1 + costs.size // 2_000):
        x, y = np.repeat(xs[block], len(ys), axis=0), np.tile(ys, (len(block), 1, 1))
        z = x[:, paths[0], paths[1]] * y[:, paths[2], paths[3]]
        points = np.hstack([x.reshape(len(x), len(model.x)), y.reshape(len(y), len(model.y)), z])
        values = np.hstack([points @ matrix.coefficients.T, points])
        breaks = (values < lower - slack) | (values > upper + slack)
        broken[block] = np.where(breaks.any(axis=1), breaks.argmax(axis=1), -1).reshape(len(block), len(ys))
    return costs, broken


def _describe(matrix: Matrix, index: int) -> str:
    if index < len(matrix.rows):
        return f"{matrix.rows[index].name}: {' '.join(str(matrix.rows[index].expr).split())}"
    column = index - len(matrix.rows)
    return f"{matrix.lower[column]:g} <= {matrix.variables[column].name} <= {matrix.upper[column]:g}"

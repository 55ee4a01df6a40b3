"""An LP relaxation's solution, duals and reduced costs, by the model's own names."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np

from crossdock.api.solve import make_job
from crossdock.arrays import Floats
from crossdock.errors import require_whole
from crossdock.formulations.cutting.rounds import ROUNDS, RoundParameters, solve_in_rounds
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.factory import build
from crossdock.kind import kind_of
from crossdock.problems.base import Problem
from crossdock.scripts.families import Inequalities
from crossdock.solvers.matrix import PyomoModel, PyomoPart
from crossdock.stopping import Stop

ByName = dict[str, dict[Hashable, float]]
"""By a component's name and then by its index, as in `values["x"][m, i]`. A single one has the index None."""


@dataclass(frozen=True)
class LpSolution:
    """What `solve_lp` returns. The mappings are empty unless the LP was solved."""

    stop: str
    """Why the solver ended: `solved`, `infeasible`, `time`, `interrupted` or `failed`.

    It is `rounds` or `no_improvement` if the LP was solved, and its solution still breaks rows that a separator yields.
    """
    bound: float | None
    """The LP's value, as proved by its duals, or None if it was not solved."""
    values: ByName = field(default_factory=dict, repr=False)
    """The value of each variable, by its name and then its index, as in `values["x"][m, i]`."""
    duals: ByName = field(default_factory=dict, repr=False)
    """By how much the value changes with a row's right-hand side. Rows of the form <= have negative duals."""
    reduced_costs: ByName = field(default_factory=dict, repr=False)
    """By how much the value changes with each variable, likewise by name and index."""
    model: PyomoModel = field(default=None, repr=False)
    """The Pyomo model, whose variables hold the values."""
    slacks: ByName = field(default_factory=dict, repr=False)
    """How far the solution is from each row, by name and index. A binding row has zero."""
    x: Floats | None = field(default=None, repr=False, compare=False)
    """For doors, the values of x as an array by origin and inbound door, as a separator gets it."""
    y: Floats | None = field(default=None, repr=False, compare=False)
    """Likewise by destination and outbound door."""
    z: Floats | None = field(default=None, repr=False, compare=False)
    """Likewise by origin, inbound door, destination and outbound door. It is zero where the model has no such z."""


def solve_lp(
    problem: Problem,
    model: str | Formulation | None = None,
    *,
    inequalities: Inequalities = (),
    time_limit: float | None = None,
    threads: int = 1,
    rounds: int = ROUNDS,
) -> LpSolution:
    """Solve a model's LP relaxation on HiGHS, and give all of its solution.

    Args:
        problem: An instance of any kind but a row layout.
        model: A model's name; or for doors a `Formulation`, or `FILE.py:NAME` of one. By default it is M20 for doors,
            and the paper's model for the other problems.
        inequalities: Families of valid inequalities to add, as in `solve`. The rows of one called `f` are in the
            component `cuts_f`.
        time_limit: The most seconds for the solver. By default there is no limit.
        threads: How many threads the solver may use.
        rounds: The most times that separators among the inequalities add the rows that the LP breaks.

    Returns:
        An `LpSolution`, with the LP's `bound`, the Pyomo `model`, and the `values`, `duals`, `reduced_costs` and
        `slacks` of a vertex. Those go by the name of a variable or row, and then by its index. For doors it also has
        the arrays `x`, `y` and `z`, and so can be handed to a separator. If the LP was not solved, `bound` is None.

    Raises:
        InputError: An argument is wrong, the model is too large or has no linear relaxation, or your own code fails.

    Example:
        >>> lp = cd.solve_lp(cd.generate("6x3S20"), "M21")
        >>> lp.stop, round(lp.bound, 1)
        ('solved', 1709.4)
        >>> round(sum(lp.values["x"][0, door] for door in range(3)), 6)
        1.0
        >>> lp.duals["lifted_inbound"][0, 2, 1] <= 1e-9
        True
    """
    kind = kind_of(problem)
    require_whole("rounds", rounds, least=0)
    job = make_job(Stop(time_limit), 0, threads, "highs", inequalities)
    with job.monitor.building():
        built = build(problem, model, relax=True, inequalities=job.inequalities)
    with job.monitor.catching_interrupts():
        last = solve_in_rounds(built, problem, job, RoundParameters(rounds=rounds), needs_vertex=True)
    matrix, answer = last.matrix, last.answer
    is_solved = last.stop in ("solved", "rounds", "no_improvement")
    if not is_solved or matrix is None or answer is None or answer.values is None or answer.duals is None:
        return LpSolution(last.stop, None, model=built)
    point = kind.lp_point(built)
    return LpSolution(
        last.stop,
        last.bound,
        model=built,
        values=_by_name(matrix.variables, answer.values),
        duals=_by_name(matrix.rows, answer.duals),
        reduced_costs=_by_name(matrix.variables, matrix.reduced_costs(answer.duals)),
        slacks=_by_name(matrix.rows, np.maximum(0.0, matrix.slacks(answer.values))),
        **(vars(point) if point else {}),
    )


def _by_name(parts: Iterable[PyomoPart], numbers: Iterable[np.float64]) -> ByName:
    named: ByName = {}
    for part, number in zip(parts, numbers, strict=True):
        named.setdefault(part.parent_component().name, {})[part.index()] = float(number)
    return named

"""Checking a family of inequalities before trusting a bound to it."""

from collections.abc import Iterable

from crossdock.errors import InputError
from crossdock.formulations.doors.factory import formulation_for
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.polytope.validity import Validity, check_families
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.small import larger_problems, small_problems
from crossdock.scripts.families import Inequalities, resolve

_INSTANCES_TO_A_LARGER_ONE = 8


def check_inequalities(
    inequalities: Inequalities,
    *,
    instances: int | Iterable[DoorProblem] = 200,
    model: str | Formulation = "M20",
    seed: int = 0,
) -> Validity:
    """Test inequalities for the door models against every plan of many small instances.

    Passing is evidence, not proof. Check families together if you use them together, since two that each keep an
    optimum may leave none between them.

    Args:
        inequalities: One or several families, as in `solve`: functions that yield rows over `x`, `y` and `z`, built-in
            names, or `FILE.py:NAME`.
        instances: How many to draw, or small problems of your own. Those without any plan are not counted. One in eight
            has five or six doors a side, or seven to nine trucks.
        model: The model that the families are given: a name, a `Formulation` or `FILE.py:NAME`. It must have the
            variables `x`, `y` and `z`, and no others.
        seed: A whole number from 0, which decides the instances, and the points that a separator is shown.

    Returns:
        The findings, which print as a short report. Their `verdict` is `valid` if no plan was cut off,
        `keeps-an-optimum` if an optimal plan always remained, and else `invalid`. A family that yielded no row does
        not pass: short of `invalid`, the verdict is then `untested`. Their `counterexample` has the smallest instance
        on which a plan was lost, the plan, and the row that cuts it off. Their `facets` have, by family, the `share` of
        a sample of rows that are facets, and as `no_facet` the smallest instance on which one is not.

    Raises:
        InputError: An argument is wrong, no instance has a plan, one has too many to list, or your code fails.

    Example:
        >>> def one_origin_a_door(model, problem):
        ...     for i in model.I:
        ...         yield sum(model.x[m, i] for m in model.M) <= 1
        >>> cd.check_inequalities(one_origin_a_door, instances=10).verdict
        'invalid'
        >>> cd.check_inequalities("lifted_capacities", instances=5).verdict
        'valid'
    """
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    if isinstance(instances, int):
        larger = instances // _INSTANCES_TO_A_LARGER_ONE
        instances = small_problems(instances - larger, seed) + larger_problems(larger, seed)
    return check_families(resolve(inequalities), instances, formulation_for(model), seed)

"""Checking a family of inequalities before trusting a bound to it."""

from collections.abc import Iterable

from crossdock.api.families import Inequalities, resolve
from crossdock.errors import InputError
from crossdock.formulations.doors.factory import formulation_for
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.validity import Validity, check_families
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.small import small_problems


def check_inequalities(
    inequalities: Inequalities,
    *,
    instances: int | Iterable[DoorProblem] = 200,
    model: str | Formulation = "M20",
    seed: int = 0,
) -> Validity:
    """Test rows against every plan of many small instances, or of your own. Passing is evidence, not proof."""
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    problems = small_problems(instances, seed) if isinstance(instances, int) else instances
    return check_families(resolve(inequalities), problems, formulation_for(model), seed)

"""Any problem's model by name."""

from collections.abc import Callable, Iterable

from crossdock.errors import InputError
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.relaxing import relax_integers
from crossdock.job import Family
from crossdock.kind import AnyProblem, Kind, kind_of
from crossdock.problems.base import Problem
from crossdock.scripts.references import is_reference
from crossdock.solvers.matrix import PyomoModel


def build(
    problem: Problem,
    name: str | Formulation | None = None,
    binary_z: bool = False,
    *,
    relax: bool = False,
    inequalities: Iterable[Family] = (),
) -> PyomoModel:
    """Build a MIP model of an instance, as a plain Pyomo model that you may change, solve or export.

    A door model has the sets `M` (origins), `N` (destinations), `I` and `J` (inbound and outbound doors), which count
    from 0, and the binaries `x[m, i]` and `y[n, j]`. Most also have `z[m, i, n, j]` for their product. Door rules and
    most-trucks counts are part of every door model.

    Args:
        problem: An instance of any kind but a row layout.
        name: The model. For doors it is a name in `FORMULATIONS`, a `Formulation`, or `FILE.py:NAME` of one, and M20
            by default. For trucks with time windows it is `ilp`, the default, or `compact`. Flexible docks, schedules
            and routing have only `milp`.
        binary_z: For doors, whether z is binary instead of continuous. The optimum is the same either way.
        relax: Whether to build the LP relaxation, in which every variable is continuous.
        inequalities: Families of valid inequalities, each a function `family(model, problem)` that yields rows. A
            separator, which also asks for the LP solution, adds nothing to a door model here, as nothing is solved.

    Returns:
        A `ConcreteModel` with one objective, which is minimised.

    Raises:
        InputError: There is no such model for this problem, or a block or family of your own failed. It is a
            `NotApplicableError` if the model does not suit the instance, or would not fit the free memory.

    Example:
        >>> from crossdock.formulations import build
        >>> model = build(cd.generate("4x2S30"), "M21")
        >>> len(model.x), len(model.y), len(model.z)
        (8, 8, 64)
    """
    return kind_of(problem).build(problem, name, binary_z, relax, inequalities)


def build_plainly(
    kind: Kind[AnyProblem], make: Callable[[str], PyomoModel], name: str | Formulation, binary_z: bool, relax: bool
) -> PyomoModel:
    """What `build` gives for a `kind` whose models are no lists of blocks. `make` builds one by its name.

    `name`, `binary_z` and `relax` are as in `build`.
    """
    if binary_z:
        raise InputError("binary_z is for the door models")
    if isinstance(name, Formulation) or is_reference(name):
        raise InputError(f"a Formulation is for doors, and this is {kind.in_words}")
    model = make(name)
    if relax:
        relax_integers(model)
    return model

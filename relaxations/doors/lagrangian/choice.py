"""From `model=` and `dualise=` to a Pyomo model and the rows of it that are priced."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pyomo.core import Constraint

from crossdock.errors import InputError, choose
from crossdock.faults import is_ours, name_of
from crossdock.formulations.doors import blocks
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.factory import add_block, build, formulation_for, rests_on
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.inequalities import component_of, is_separator
from crossdock.job import Job
from crossdock.kind import KINDS
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.parameters import Function, LagrangianParameters
from crossdock.scripts.references import is_reference, load_function

_BUILT_IN = {
    "thesis": ("M21", (blocks.lifted_capacity,)),
    "knapsacks": ("M21", (blocks.lifted_capacity,)),
    "nassief": ("M301", (blocks.lifted_capacity, blocks.z_sums_to_x_and_y)),
}
"""By the name of each compiled relaxation, its model and the blocks that it prices, or strengthens and prices."""
_BLOCKS_WITH_ROWS = (
    blocks.one_door_each,
    blocks.z_below_x_and_y,
    blocks.z_above_x_plus_y,
    blocks.one_path_each,
    blocks.z_sums_to_x_and_y,
    blocks.door_capacity,
    blocks.lifted_capacity,
)
"""These can be priced by name even in a model that lacks them."""


@dataclass(frozen=True)
class Choice:
    """A formulation, and what is priced in it."""

    formulation: Formulation
    """The model to relax."""
    priced: tuple[str | Function, ...]
    """Blocks and families of inequalities, or their names, or the names of the model's components."""

    @classmethod
    def of(cls, parameters: LagrangianParameters) -> "Choice":
        """What the `parameters` ask for, with every `FILE.py:NAME` loaded.

        Raises:
            InputError: The model is unknown, or it lacks the blocks that are priced by default and no others are named.
        """
        model, default = _BUILT_IN[parameters.relaxation]
        formulation = formulation_for(parameters.model or model)
        if not parameters.dualise and not set(default) <= set(formulation):
            raise InputError(f"say with dualise which blocks of {formulation.name} to price: {formulation.summary}")
        priced = [load_function(str(item)) if is_reference(item) else item for item in parameters.dualise]
        return cls(formulation, tuple(priced or default))

    def is_the_same_as(self, relaxation: str) -> bool:
        """Whether this is the built-in `relaxation` of that name, however it was spelt."""
        model, priced = _BUILT_IN[relaxation]
        if self.formulation != formulation_for(model):
            return False
        spelt = [item.lower() if isinstance(item, str) else item for item in self.priced]
        return spelt == list(priced) or spelt == [name_of(block) for block in priced]

    @property
    def rests_on(self) -> tuple[str, ...]:
        """The user's own parts, on whose validity the bound depends."""
        added = [item for item in self.priced if callable(item) and not is_ours(item)]
        names = [name_of(item) for item in added if _among(item, self.formulation) is None]
        return tuple(dict.fromkeys([*rests_on(self.formulation), *names]))

    def build(self, problem: DoorProblem, job: Job) -> tuple[DoorModel, list[str]]:
        """The model of `problem` with the inequalities of `job` and all priced rows, and the priced components' names.

        Raises:
            InputError: Something to be priced is unknown or adds no rows, or a family is a separator.
        """
        for family in job.inequalities:
            _refuse_a_separator(family)
        model = build(problem, self.formulation, inequalities=job.inequalities, job=job)
        model.rows_of_blocks += [(family, [component_of(family)]) for family in job.inequalities]
        components = [name for item in self.priced for name in _components(model, problem, item)]
        return model, list(dict.fromkeys(components))


def _components(model: DoorModel, problem: DoorProblem, item: str | Function) -> list[str]:
    """The model's components that `item` stands for. A block or family that the model lacks is added to it first."""
    in_the_model = [source for source, _ in model.rows_of_blocks]
    if not isinstance(item, str):
        twin = _among(item, in_the_model)
        if twin is None:
            _add(model, problem, item)
            return _components_from(model, [item])
        return _components_from(model, [twin])

    # A name is first looked for among the model's blocks and families, then among its rows, and last among ours.
    rows = [component.name for component in model.component_objects(Constraint, active=True)]
    addable: Mapping[str, Function] = {name_of(block): block for block in _BLOCKS_WITH_ROWS} | dict(
        KINDS["doors"].families
    )
    known = dict.fromkeys([*map(name_of, in_the_model), *rows, *addable])
    name = choose(item, known, "block, row or family")
    namesakes = [source for source in in_the_model if name_of(source) == name]
    if namesakes:
        return _components_from(model, namesakes)
    if name in rows:
        return [name]
    _add(model, problem, addable[name])
    return _components_from(model, [addable[name]])


def _add(model: DoorModel, problem: DoorProblem, source: Function) -> None:
    _refuse_a_separator(source)
    add_block(model, problem, source)


def _components_from(model: DoorModel, sources: list[Function]) -> list[str]:
    """The components that these blocks or families, which all have one name, have added to the model."""
    components = []
    for source, names in model.rows_of_blocks:
        if source in sources:
            components += names
    if not components:
        raise InputError(f"{name_of(sources[0])} adds no rows to {model.name}, so there is nothing to price")
    return components


def _among(function: Function, others: Iterable[Function]) -> Function | None:
    """The function itself if it is among the others, or its twin from another run of the same script."""
    others = list(others)
    if function in others:
        return function
    if not inspect.isfunction(function) or "<" in function.__qualname__:  # its name says too little
        return None
    place = (function.__module__, function.__qualname__)
    for other in others:
        if inspect.isfunction(other) and (other.__module__, other.__qualname__) == place:
            return other
    return None


def _refuse_a_separator(family: Function) -> None:
    if is_separator(family):
        raise InputError(f"{name_of(family)} asks for the LP solution, and a Lagrangian bound needs all rows at once")

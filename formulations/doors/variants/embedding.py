"""A variation's variables, rows and costs in a Pyomo model."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np
from pyomo.common.modeling import unique_component_name
from pyomo.core import ConstraintList, Integers, Objective, Reals, Set, UnitInterval, Var, quicksum
from scipy import sparse

from crossdock.formulations.doors import blocks
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.compact import paths_with_flow
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.variants.variation import ABSENT, OwnVariable, Variation
from crossdock.problems.doors.plan import DoorPlan
from crossdock.solvers.matrix import PyomoPart

_BLOCKS_THAT_TIE_Z = (
    {blocks.z_sums_to_x_and_y},
    {paths_with_flow},
    {blocks.z_below_x_and_y, blocks.z_above_x_plus_y},
    {blocks.z_below_x_and_y, blocks.one_path_each},
)
"""With any of these sets, whole x and y leave z no other value than their product."""


def add_variation(model: DoorModel, formulation: Formulation, variation: Variation) -> None:
    """Add a `variation` to the `model` that a `formulation` has built.

    Its variables keep their names where the model has none like them, and a variant's rows are in `rows_NAME`. The
    model's `varied_columns` then has the variable, or the number, for each column of the variation.
    """
    columns = model.varied_columns = [*_products(model, formulation, variation), *_own_variables(model, variation)]
    rows_by_variant: dict[str, PyomoPart] = {}
    for place, (variant, _) in enumerate(variation.row_names):
        if variant not in rows_by_variant:
            rows_by_variant[variant] = _added(model, f"rows_{variant}", ConstraintList())
            # With that, `dualise` finds the rows by the variant's name, as it does those of a block.
            model.rows_of_blocks.append((SimpleNamespace(__name__=variant), [rows_by_variant[variant].name]))
        # The last term makes it a row even if all else in it is a number.
        body = _weighted(columns, variation.rows, place) + 0 * model.x[0, 0]
        lower, upper = float(variation.row_lower[place]), float(variation.row_upper[place])
        rows_by_variant[variant].add(body == lower if lower == upper else (_or_none(lower), body, _or_none(upper)))
    (objective,) = model.component_data_objects(Objective, active=True)
    objective.expr += _weighted(columns, sparse.csr_array(variation.total_costs[None, :]), 0)


def set_variation(model: DoorModel, variation: Variation, plan: DoorPlan) -> None:
    """Give the variables of `model` that belong to its `variation` their values under a `plan`."""
    for column, value in zip(model.varied_columns, variation.verdict(plan).values.tolist(), strict=True):
        if not isinstance(column, int):
            column.set_value(value, skip_validation=True)


def rows_against(model: DoorModel, variation: Variation, plan: DoorPlan) -> Iterator[PyomoPart]:
    """If a `plan` breaks the `variation`, a row for the `model` that makes one of the trucks concerned change its door.

    Only a solver's tolerance lets such a plan through.
    """
    broken = variation.verdict(plan).broken
    if not len(broken):
        return
    columns = variation.rows[broken[:1]].indices
    if (columns >= len(variation.products)).any():  # own variables tie the row to all others
        columns = variation.rows.indices
    products = variation.products[columns[columns < len(variation.products)]]
    choices = [
        variables[truck, doors[truck]]
        for variables, doors, trucks in zip((model.x, model.y), plan.sides, products.T[::2], strict=True)
        for truck in np.unique(trucks[trucks != ABSENT]).tolist()
    ]
    yield quicksum(choices) + 0 * model.x[0, 0] <= len(choices) - 1


def _products(model: DoorModel, formulation: Formulation, variation: Variation) -> Iterator[PyomoPart]:
    """What stands for each product.

    A variant may reward a path, so each z that it uses must equal its product. In a model such as M00p only the cost
    sees to that, and Q has no z at all. They get the rows of M00 for those paths.
    """
    has_our_z = blocks.linear_cost in formulation or paths_with_flow in formulation
    ours = model.z if has_our_z else {}
    are_tied = any(tying <= set(formulation) for tying in _BLOCKS_THAT_TIE_Z)
    products = list(map(tuple, variation.products.tolist()))
    lacking = [product for product in products if ABSENT not in product and product not in ours]
    further = _added(model, "varied_z", Var(Set(initialize=lacking, dimen=4), domain=UnitInterval)) if lacking else {}
    ties = _added(model, "varied_z_ties", ConstraintList())
    for m, i, n, j in products:
        if m == ABSENT:
            yield 1 if n == ABSENT else model.y[n, j]
        elif n == ABSENT:
            yield model.x[m, i]
        else:
            is_further = (m, i, n, j) in further
            z = (further if is_further else ours)[m, i, n, j]
            if is_further or not are_tied:
                ties.add(z <= model.x[m, i])
                ties.add(z <= model.y[n, j])
                ties.add(z >= model.x[m, i] + model.y[n, j] - 1)
            yield z


def _own_variables(model: DoorModel, variation: Variation) -> Iterator[PyomoPart]:
    by_component: defaultdict[tuple[int, str], list[OwnVariable]] = defaultdict(list)
    for own in variation.variables:
        by_component[own.variant, own.name].append(own)
    for (_, name), members in by_component.items():
        keys = [own.key for own in members]
        component = _added(model, name, Var() if keys == [None] else Var(Set(initialize=keys, dimen=None)))
        for own in members:
            variable = component[own.key]
            variable.domain = Integers if own.is_integer else Reals
            variable.bounds = _or_none(own.lower), _or_none(own.upper)
            yield variable


def _added(model: DoorModel, name: str, component: PyomoPart) -> PyomoPart:
    model.add_component(unique_component_name(model, re.sub(r"\W", "_", name)), component)
    return component


def _weighted(columns: list[PyomoPart], matrix: sparse.csr_array, row: int) -> PyomoPart:
    """The sum of the `columns` times one `row` of a `matrix`."""
    entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
    terms = zip(matrix.data[entries].tolist(), matrix.indices[entries].tolist(), strict=True)
    return quicksum(coefficient * columns[column] for coefficient, column in terms)


def _or_none(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None

"""All that variants add to a dock, as numbers. It holds no code of the user's, so it can go to any worker."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from crossdock.arrays import Bools, Floats, Ints, is_whole
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.side import DoorCosts

if TYPE_CHECKING:
    from crossdock.formulations.doors.variants.verdict import Verdict

ABSENT = -1
"""In a product, it stands for the truck and the door of a side that has no factor there."""
ONE = (ABSENT, ABSENT, ABSENT, ABSENT)
"""The product without any factor, whose coefficients are the constants."""


class OwnVariable(NamedTuple):
    """One of the variables that a variant adds."""

    variant: int
    """The place of that variant among all."""
    name: str
    """That of its Pyomo component."""
    key: Hashable
    """Its index there, or None for a single variable."""
    lower: float
    """Its least value, or minus infinity."""
    upper: float
    """Its greatest value, or infinity."""
    is_integer: bool
    """Whether its value must be whole."""


class RowName(NamedTuple):
    """What a row is called."""

    variant: str
    """The name of the function that added it."""
    row: str
    """The name that the function gave it, or else its number and its line."""


@dataclass(frozen=True, eq=False)
class Variation:
    """Rows and costs that are linear in some columns: first the `products`, and then the own `variables`.

    A plan decides the products. It is feasible if some values of the own variables keep the rows, and it pays the least
    that the costs then add up to.
    """

    names: tuple[str, ...]
    """The variants, each with the parameters that it was given."""
    products: Ints
    """Each is a row (m, i, n, j) for x[m, i] * y[n, j], of which either factor may be `ABSENT`."""
    variables: tuple[OwnVariable, ...]
    """The own variables."""
    rows: sparse.csr_array
    """Rows by columns."""
    row_lower: Floats
    """By row, the least that its sum may be, or minus infinity."""
    row_upper: Floats
    """By row, the most that its sum may be, or infinity."""
    row_names: tuple[RowName, ...]
    """By row."""
    costs: sparse.csr_array
    """Terms of the cost by columns."""
    cost_names: tuple[str, ...]
    """By term, the part of the cost to which it belongs."""
    minds_only_freight: bool = False
    """Whether it is known that a further truck without any freight would change nothing in it."""

    @classmethod
    def of_costs(cls, name: str, products: Ints, costs: Floats) -> "Variation":
        """The variation of this `name` that only gives these `products` these `costs`."""
        no_rows = sparse.csr_array((0, len(products)))
        terms = sparse.csr_array(costs[None, :])
        return cls((name,), products, (), no_rows, np.zeros(0), np.zeros(0), (), terms, (name,)).tidied()

    def verdict(self, plan: DoorPlan) -> "Verdict":
        """What a `plan` pays, and the rows that it breaks."""
        from crossdock.formulations.doors.variants.verdict import verdict_on

        return verdict_on(self, plan)

    def products_under(self, plan: DoorPlan) -> Floats:
        """The value of each product under a `plan`."""
        # The door after the last truck's is that of the truck `ABSENT`, so that such a factor is 1.
        inbound, outbound = (np.array([*doors, ABSENT]) for doors in plan.sides)
        m, i, n, j = self.products.T
        values: Floats = ((inbound[m] == i) & (outbound[n] == j)).astype(np.float64)
        return values

    @cached_property
    def is_path(self) -> Bools:
        """By product, whether it has both factors, and so is a z."""
        found: Bools = (self.products != ABSENT).all(axis=1)
        return found

    @cached_property
    def total_costs(self) -> Floats:
        """By column, its coefficient in all terms together."""
        return np.asarray(self.costs.sum(axis=0), dtype=np.float64)

    @cached_property
    def ranges(self) -> tuple[Floats, Floats]:
        """By column, its least and its greatest value."""
        is_one = (self.products == ABSENT).all(axis=1)
        lower = np.append(is_one, [variable.lower for variable in self.variables]).astype(np.float64)
        return lower, np.append(np.ones(len(is_one)), [variable.upper for variable in self.variables])

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """The different trucks (m, n) of the products, and by product the place of its own.

        In any plan, at most one product of such a pair is 1.
        """
        return _different_rows(self.products[:, ::2])

    @cached_property
    def least_cost(self) -> float:
        """No plan pays less than this, which may be minus infinity. The rows are not looked at."""
        of_products, of_variables = np.split(self.total_costs, [len(self.products)])
        pairs, pair_of = self.pairs
        least_by_pair = np.where((pairs == ABSENT).all(axis=1), math.inf, 0.0)
        np.minimum.at(least_by_pair, pair_of, of_products)
        at_their_cheapest = [
            cost * (variable.lower if cost > 0 else variable.upper)
            for cost, variable in zip(of_variables.tolist(), self.variables, strict=True)
            if cost
        ]
        return math.fsum([*least_by_pair.tolist(), *at_their_cheapest])

    @cached_property
    def whole_costs(self) -> bool:
        """Whether every plan pays a whole number."""
        is_continuous = np.array([not variable.is_integer for variable in self.variables], dtype=np.bool_)
        return is_whole(self.costs.data) and not self.total_costs[len(self.products) :][is_continuous].any()

    @cached_property
    def has_only_door_costs(self) -> bool:
        """Whether it has no rows, no variables and no cost that depends on two trucks, and lowers no plan's cost."""
        return not (self.row_names or self.variables or self.is_path.any()) and self.least_cost >= 0

    def door_costs(self, shape: Sequence[int]) -> DoorCosts:
        """Its costs on a dock of this `shape`, if it `has_only_door_costs`."""
        M, N, I, J = shape
        fixed = float(self.total_costs[(self.products == ABSENT).all(axis=1)].sum())
        by_side = np.zeros((M, I)), np.zeros((N, J))
        for costs, (trucks, doors) in zip(by_side, self.products.T.reshape(2, 2, -1), strict=True):
            is_own = trucks != ABSENT
            costs[trucks[is_own], doors[is_own]] = self.total_costs[is_own]
            least = costs.min(axis=1, keepdims=True)
            costs -= least
            fixed += float(least.sum())
        return DoorCosts(fixed, by_side)

    def numbers(self) -> Iterable[ArrayLike]:
        """All that tells it from another variation, its names aside."""
        yield from (self.products, self.row_lower, self.row_upper)
        yield [(variable.lower, variable.upper, variable.is_integer) for variable in self.variables]
        for matrix in (self.rows, self.costs):
            yield from (matrix.indptr, matrix.indices, matrix.data)

    def beside(self, other: "Variation") -> "Variation":
        """This variation and the `other` together. Each keeps its own variables."""
        first, second = len(self.products), len(other.products)
        own_first, own_second = len(self.variables), len(other.variables)
        ends = np.cumsum([first, own_first, second, own_second])
        of_first, own_of_first, of_second, own_of_second, _ = np.split(np.arange(ends[-1]), ends)
        order = np.concatenate([of_first, of_second, own_of_first, own_of_second])
        later = [variable._replace(variant=variable.variant + len(self.names)) for variable in other.variables]
        return Variation(
            names=self.names + other.names,
            products=np.vstack([self.products, other.products]),
            variables=(*self.variables, *later),
            rows=sparse.block_diag([self.rows, other.rows], format="csr")[:, order],
            row_lower=np.append(self.row_lower, other.row_lower),
            row_upper=np.append(self.row_upper, other.row_upper),
            row_names=self.row_names + other.row_names,
            costs=sparse.block_diag([self.costs, other.costs], format="csr")[:, order],
            cost_names=self.cost_names + other.cost_names,
            minds_only_freight=self.minds_only_freight and other.minds_only_freight,
        ).tidied()

    def with_products(self, products: Ints, stays: Bools) -> "Variation":
        """The variation in which each product that `stays` has become one of these `products`, and the others zero."""
        columns = np.flatnonzero(np.append(stays, np.ones(len(self.variables), dtype=np.bool_)))
        return replace(self, products=products[stays], rows=self.rows[:, columns], costs=self.costs[:, columns])

    def tidied(self) -> "Variation":
        """The same variation with each product once, in ascending order, and without those that nothing uses."""
        count, own = len(self.products), len(self.variables)
        is_used = np.zeros(count + own, dtype=np.bool_)
        for matrix in (self.rows, self.costs):
            is_used[matrix.indices[matrix.data != 0]] = True
        used = np.flatnonzero(is_used[:count])
        products, places = _different_rows(self.products[used])
        old = np.append(used, count + np.arange(own))
        new = np.append(places, len(products) + np.arange(own))
        merging = sparse.csr_array((np.ones(len(old)), (old, new)), shape=(count + own, len(products) + own))
        rows, costs = ((matrix @ merging).sorted_indices() for matrix in (self.rows, self.costs))
        return replace(self, products=products, rows=rows, costs=costs)

    def with_only_rows(self, places: Ints) -> "Variation":
        """The variation that has only the rows at these `places`."""
        return replace(
            self,
            rows=self.rows[places],
            row_lower=self.row_lower[places],
            row_upper=self.row_upper[places],
            row_names=tuple(self.row_names[place] for place in places.tolist()),
        )

    def softened(self, prices: Floats, part: str) -> "Variation":
        """The variation whose rows may be broken, each at one of these `prices` a unit, as the `part` of the cost.

        It has a further variable for each side of each row, whose key is the row's place and the side's sign.
        """
        sides = {-1: self.row_upper, 1: self.row_lower}
        keys = [(row, sign) for sign, side in sides.items() for row in np.flatnonzero(np.isfinite(side)).tolist()]
        rows, signs = np.array(keys, dtype=np.int64).reshape(-1, 2).T
        slacks = sparse.csr_array((signs.astype(np.float64), (rows, np.arange(len(keys)))), (len(prices), len(keys)))
        added = [OwnVariable(len(self.names), part, key, 0.0, math.inf, False) for key in keys]
        return replace(
            self,
            variables=(*self.variables, *added),
            rows=sparse.hstack([self.rows, slacks], format="csr"),
            costs=sparse.block_diag([self.costs, sparse.csr_array(prices[rows][None, :])], format="csr"),
            cost_names=(*self.cost_names, part),
        )


def _different_rows(numbers: Ints) -> tuple[Ints, Ints]:
    """What `numpy.unique` gives along the first axis, with the inverse, but many times quicker."""
    keys = np.ravel_multi_index(tuple(numbers.T - ABSENT), tuple(numbers.max(axis=0, initial=0) + 1 - ABSENT))
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    return numbers[firsts], places

"""Random instances by the recipes of Yazdani et al., §5 and §6, whose own instances are not public."""

import re
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import InputError
from crossdock.problems.routing.problem import MAX_STOPS, RoutingProblem


class _Recipe(NamedTuple):
    """What differs between the paper's sets of instances."""

    longest_drive: int
    """Between any two places."""
    changeover: int
    """The time between two trucks at a door."""
    transfer_time: int
    """The time from the inbound to the outbound door."""
    units: int
    """Of all products together."""
    trucks: int
    """On each side, unless the size names a number."""


_RECIPES = {
    "tuning": _Recipe(longest_drive=100, changeover=75, transfer_time=100, units=2_000, trucks=10),
    "small": _Recipe(longest_drive=200, changeover=75, transfer_time=100, units=500, trucks=2),
    "large1": _Recipe(longest_drive=200, changeover=75, transfer_time=100, units=2_000, trucks=10),
    "large2": _Recipe(longest_drive=100, changeover=80, transfer_time=150, units=3_000, trucks=10),
}
_SHORTEST_DRIVE = 20
_TRUCK_COST = 1_000

SIZE = re.compile(rf"({'|'.join(_RECIPES)})_(\d{{1,9}})x(\d{{1,9}})(?:V(\d{{1,9}}))?P(\d{{1,9}})", re.I | re.ASCII)


def generate(size: re.Match[str], rng: np.random.Generator, suffix: str) -> RoutingProblem:
    """An instance by one of the recipes.

    Args:
        size: A match of `SIZE`. `large1_20x15V10P5` means 20 suppliers, 15 customers, 10 trucks a side and 5 products.
        rng: It draws the amounts and the driving times.
        suffix: Goes at the end of the instance's name.

    Raises:
        InputError: The size is beyond the limits.
    """
    recipe_name = size[1].lower()
    recipe = _RECIPES[recipe_name]
    suppliers, customers, products = int(size[2]), int(size[3]), int(size[5])
    trucks = int(size[4] or recipe.trucks)
    if not all(1 <= count <= MAX_STOPS for count in (suppliers, customers, trucks, products)):
        raise InputError(f"{size[0]}: there must be 1 to {MAX_STOPS} suppliers, customers, trucks and products")
    totals = rng.multinomial(recipe.units, np.full(products, 1 / products))
    return RoutingProblem(
        supply=_shared_out(totals, suppliers, rng),
        demand=_shared_out(totals, customers, rng),
        handling=1,
        pickup_times=_drives(suppliers, recipe.longest_drive, rng),
        delivery_times=_drives(customers, recipe.longest_drive, rng),
        inbound_trucks=trucks,
        outbound_trucks=trucks,
        truck_cost=_TRUCK_COST,
        time_cost=1,
        changeover=recipe.changeover,
        transfer_time=recipe.transfer_time,
        name=f"Gen_{recipe_name}_{suppliers}x{customers}V{trucks}P{products}{suffix}",
    )


def _shared_out(totals: Ints, stops: int, rng: np.random.Generator) -> Ints:
    """By stop and product: each product's total, split among the stops by random weights above zero."""
    weights = 1 - rng.random((len(totals), stops))
    return rng.multinomial(totals, weights / weights.sum(axis=1, keepdims=True)).T


def _drives(stops: int, longest: int, rng: np.random.Generator) -> Ints:
    """As in the paper's example: the same both ways between stops, but not from and to the cross-dock."""
    upper = np.triu(rng.integers(_SHORTEST_DRIVE, longest + 1, (stops + 1, stops + 1)), 1)
    times = upper + upper.T
    times[1:, 0] = rng.integers(_SHORTEST_DRIVE, longest + 1, stops)
    return times

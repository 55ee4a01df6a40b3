"""Random instances by the recipes of Yazdani et al., §5 and §6, whose own instances are not public."""

import re
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import InputError
from crossdock.problems.routing.problem import MAX_STOPS, RoutingProblem


class _Recipe(NamedTuple):
    longest_drive: int
    changeover: int
    transfer_time: int
    units: int
    trucks: int


_RECIPES = {
    "tuning": _Recipe(100, 75, 100, 2_000, 10),
    "small": _Recipe(200, 75, 100, 500, 2),
    "large1": _Recipe(200, 75, 100, 2_000, 10),
    "large2": _Recipe(100, 80, 150, 3_000, 10),
}
_SHORTEST_DRIVE = 20
_TRUCK_COST = 1_000

SIZE = re.compile(rf"({'|'.join(_RECIPES)})_(\d{{1,9}})x(\d{{1,9}})(?:V(\d{{1,9}}))?P(\d{{1,9}})", re.I | re.ASCII)


def generate(size: re.Match[str], rng: np.random.Generator, suffix: str) -> RoutingProblem:
    """The size `large1_20x15V10P5` means 20 suppliers, 15 customers, 10 trucks a side and 5 products."""
    recipe = _RECIPES[size[1].lower()]
    suppliers, customers, trucks, products = (int(count or recipe.trucks) for count in size.groups()[1:])
    if not all(1 <= count <= MAX_STOPS for count in (suppliers, customers, trucks, products)):
        raise InputError(f"{size[0]}: there must be 1 to {MAX_STOPS} suppliers, customers, trucks and products")
    totals = rng.multinomial(recipe.units, np.full(products, 1 / products))
    supply, demand = (_shared_out(totals, stops, rng) for stops in (suppliers, customers))
    pickups, deliveries = (_drives(stops, recipe.longest_drive, rng) for stops in (suppliers, customers))
    name = f"Gen_{size[1].lower()}_{suppliers}x{customers}V{trucks}P{products}{suffix}"
    constants = (_TRUCK_COST, 1, recipe.changeover, recipe.transfer_time)
    return RoutingProblem(supply, demand, 1, pickups, deliveries, trucks, trucks, *constants, name=name)


def _shared_out(totals: Ints, stops: int, rng: np.random.Generator) -> Ints:
    weights = 1 - rng.random((len(totals), stops))
    return rng.multinomial(totals, weights / weights.sum(axis=1, keepdims=True)).T


def _drives(stops: int, longest: int, rng: np.random.Generator) -> Ints:
    """As in the paper's example: the same both ways between stops, but not from and to the cross-dock."""
    upper = np.triu(rng.integers(_SHORTEST_DRIVE, longest + 1, (stops + 1, stops + 1)), 1)
    times = upper + upper.T
    times[1:, 0] = rng.integers(_SHORTEST_DRIVE, longest + 1, stops)
    return times

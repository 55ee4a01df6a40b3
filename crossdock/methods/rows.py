"""The methods and the bound for row layouts."""

from crossdock.auto.rows import auto
from crossdock.exact.passes import MemoryParameters
from crossdock.exact.rows.method import RowExactParameters, exact
from crossdock.heuristics.rows.search import brief, search
from crossdock.methods.method import AUTO, HEURISTIC, ITERATIVE_BOUND, START, Method
from crossdock.relaxations.rows.bound import CutParameters, cut_bound

METHODS: dict[str, Method] = {
    "auto": Method(
        auto, "the default: search, a bound, and a proof if one is in reach", MemoryParameters, AUTO - {"solver"}
    ),
    "search": Method(search, "annealing, with the positions regrouped between runs", takes=HEURISTIC, brief=brief),
    "exact": Method(exact, "dynamic program over nested sets", RowExactParameters, START),
}

BOUNDS: dict[str, Method] = {
    "cuts": Method(cut_bound, "the least cut of each size of set, chained", CutParameters, ITERATIVE_BOUND),
}

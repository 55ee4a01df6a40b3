"""Weighted MaxSAT by cores: the algorithm OLL (Andres, Kaufmann, Matheis and Schaub 2012), on a solver of PySAT.

A *wish* is a literal that costs its weight if it is false. A *core* is a set of wishes that cannot all hold. Its least
weight is added to the bound and taken off each of them. New wishes then say that fewer than two of them fail, fewer
than three, and so on. So at all times a model costs the bound and the weights of the wishes that it breaks.
"""

from collections.abc import Callable, Iterator

from pysat.card import ITotalizer
from pysat.solvers import Solver

_CONFLICTS_A_CALL = 1_000
"""The solver returns after so many, so that the clock and Ctrl-C can be looked at."""
_CONFLICTS_TO_SHRINK = 1_000
"""The most for finding out whether a core can do without one of its wishes."""
_STRATUM = 8
"""The wishes are taken on from the heaviest down. Each time, the least weight among them falls by this factor."""


class Halted(Exception):
    """The search was told to end."""


class CoreSearch:
    """Raises a bound until a model meets it.

    Args:
        solver: It has the clauses, and gains more.
        variables: How many they have.
        wishes: By literal, its weight, which is above zero.
        is_halted: It is asked often, and ends the search with `Halted` once it is true.

    Attributes:
        bound: No model costs less.
        cores: How many have been found.
        has_no_model: Whether that is proved.
    """

    def __init__(self, solver: Solver, variables: int, wishes: dict[int, int], is_halted: Callable[[], bool]) -> None:
        self._solver, self._variables, self._wishes, self._is_halted = solver, variables, wishes, is_halted
        self._counts: dict[int, tuple[ITotalizer, int, int]] = {}
        """By a wish that at most so many of a core fail: its counter, that number, and the core's weight."""
        self.bound = self.cores = 0
        self.has_no_model = False

    def models(self) -> Iterator[list[int]]:
        """Some models on the way. The last is optimal."""
        least_weight = max(self._wishes.values(), default=0) + 1
        while True:
            if not self._solve([wish for wish, weight in self._wishes.items() if weight >= least_weight]):
                core = self._shrunk(self._solver.get_core() or [])
                if not core:
                    self.has_no_model = True
                    return
                self._pay_for(core)
                continue
            yield self._solver.get_model()
            lighter = [weight for weight in self._wishes.values() if weight < least_weight]
            if not lighter:
                return
            least_weight = max(lighter) // _STRATUM + 1

    def harden(self, known_cost: int) -> None:
        """Insist on each wish without which a model would cost more than the `known_cost` of one."""
        for wish in [wish for wish, weight in self._wishes.items() if self.bound + weight > known_cost]:
            self._solver.add_clause([wish])
            del self._wishes[wish]

    def _solve(self, wishes: list[int]) -> bool:
        """Whether these wishes can all hold."""
        answer = None
        while answer is None:
            answer = self._try(wishes, _CONFLICTS_A_CALL)
        return answer

    def _try(self, wishes: list[int], conflicts: int) -> bool | None:
        if self._is_halted():
            raise Halted
        self._solver.conf_budget(conflicts)
        # With this flag the solver lets other threads run, and leaves Ctrl-C to us.
        answer: bool | None = self._solver.solve_limited(wishes, expect_interrupt=True)
        return answer

    def _shrunk(self, core: list[int]) -> list[int]:
        """The core without the wishes that it can quickly be shown not to need. The lightest are tried first."""
        needed: list[int] = []
        untried = sorted(core, key=self._wishes.__getitem__, reverse=True)
        while untried and len(needed) + len(untried) > 1:
            wish = untried.pop()
            if self._try(needed + untried, _CONFLICTS_TO_SHRINK) is False:
                smaller = set(self._solver.get_core() or [])
                untried = [other for other in untried if other in smaller]
            else:
                needed.append(wish)
        return needed + untried

    def _pay_for(self, core: list[int]) -> None:
        weight = min(map(self._wishes.__getitem__, core))
        self.bound, self.cores = self.bound + weight, self.cores + 1
        for wish in core:
            self._wishes[wish] -= weight
            if not self._wishes[wish]:
                del self._wishes[wish]
            if wish in self._counts:
                counter, most, own_weight = self._counts.pop(wish)
                self._wish_for_at_most(counter, most + 1, own_weight)
        self._solver.add_clause([-wish for wish in core])
        if len(core) > 1:
            counter = ITotalizer([-wish for wish in core], ubound=1, top_id=self._variables)
            self._variables = counter.top_id
            self._solver.append_formula(counter.cnf.clauses)
            self._wish_for_at_most(counter, 1, weight)

    def _wish_for_at_most(self, counter: ITotalizer, most: int, weight: int) -> None:
        if most >= len(counter.lits):
            return
        known = len(counter.cnf.clauses)
        counter.increase(ubound=most, top_id=self._variables)
        self._variables = max(self._variables, counter.top_id)
        self._solver.append_formula(counter.cnf.clauses[known:])
        self._wishes[-counter.rhs[most]] = weight
        self._counts[-counter.rhs[most]] = counter, most, weight

"""From a solver's name to its back end.

HiGHS and SCIP come with crossdock. Gurobi and CPLEX are handed the matrix in the same way if their Python packages are
installed. Every other solver is reached through Pyomo.
"""

from __future__ import annotations

from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, NamedTuple

from crossdock.errors import InputError, NotApplicableError, choose
from crossdock.solvers.vouched import VOUCHED, Vouched

if TYPE_CHECKING:
    from crossdock.solvers.backend import Backend


class Solver(NamedTuple):
    """What is known of a solver, whether or not it is installed."""

    title: str
    """As its makers write it."""
    takes_quadratic: bool
    """Whether it can solve a MIP with a quadratic objective, such as Q."""
    package: str | None = None
    """The Python package that its own back end needs, if it has one."""
    how_to_get: str = ""
    """The advice for a user who lacks it."""


SOLVERS = {
    "highs": Solver("HiGHS", False, "highspy"),
    "scip": Solver("SCIP", True, "pyscipopt"),
    "gurobi": Solver("Gurobi", True, "gurobipy", "pip install gurobipy"),
    "cplex": Solver("CPLEX", True, "cplex", "pip install cplex"),
    "cbc": Solver("CBC", False, how_to_get="put the program cbc on the PATH"),
    "glpk": Solver("GLPK", False, how_to_get="put the program glpsol on the PATH"),
    "xpress": Solver("Xpress", True, how_to_get="pip install xpress"),
}
"""The solvers that we know, by the name that a user gives."""


def solver_name(name: str) -> str:
    """The name that `name` spells, in any letter case: one of `SOLVERS`, or any other that Pyomo knows.

    Raises:
        InputError: Nobody knows such a solver.
    """
    wanted = str(name).strip().lower()
    if wanted in SOLVERS:
        return wanted
    from crossdock.solvers.others.backend import names_in_pyomo  # only now: Pyomo's plugins take a while to load

    known = {each.lower(): each for each in names_in_pyomo()}
    if wanted in known:
        return known[wanted]
    try:
        return choose(name, SOLVERS, "solver")
    except InputError as error:
        raise InputError(f"{error}, or any other name that Pyomo knows") from None


def about(name: str) -> Solver:
    """What is known of the solver of this `name`. One that we do not know may try any model."""
    return SOLVERS.get(_plain_name(name), Solver(name, takes_quadratic=True))


def has_callbacks(name: str) -> bool:
    """Whether the solver of this `name` can be given rows while it searches its tree."""
    plain = _plain_name(name)
    return plain in ("scip", "gurobi") and _is_installed(str(SOLVERS[plain].package))


def vouched_for(name: str) -> Vouched:
    """The options that we vouch for, of the solver of this `name`."""
    return VOUCHED.get(_plain_name(name), Vouched())


def backend_of(name: str) -> Backend:
    """The back end for the solver of this `name`.

    Raises:
        NotApplicableError: The solver is not installed.
    """
    plain, solver = _plain_name(name), about(name)
    if solver.package and _is_installed(solver.package):
        own: Backend = import_module(f"crossdock.solvers.{plain}")
        return own
    from crossdock.solvers.others.backend import installed_in_pyomo

    backend = installed_in_pyomo(plain, solver.title)
    if backend is None:
        advice = f": {solver.how_to_get}" if solver.how_to_get else ""
        raise NotApplicableError(f"the solver {name} is not installed{advice}")
    return backend


def version_of_solver(name: str) -> str | None:
    """The version of the solver of this `name`, or None if it is not installed."""
    with suppress(NotApplicableError):
        return backend_of(name).version()
    return None


def _is_installed(package: str) -> bool:
    """A mere folder of that name, such as one of results beside a script, is found too but has no origin."""
    found = find_spec(package)
    return found is not None and found.origin is not None


def _plain_name(name: str) -> str:
    """Pyomo has several names for one solver, such as `gurobi_direct` and `appsi_gurobi`. All go the same way here."""
    for word in name.split("_"):
        if word in SOLVERS:
            return word
    return name

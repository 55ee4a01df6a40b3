"""Giving SCIP rows: before its search, or during it by a separator and a constraint handler."""

import math
from dataclasses import dataclass, field

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT, Variable

from crossdock.solvers.callbacks import Callbacks, Guard, RowFinder
from crossdock.solvers.matrix import Row

_AFTER_THE_OTHER_CONSTRAINTS = -9_000_000
"""With this priority a handler only sees solutions that are whole and keep all the rows that SCIP has."""
_AS_IF_ROWS_WERE_MISSING = {
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
}
"""These reductions keep only one of several optima, and a row that comes later may cut that one off."""

_Verdict = dict[str, int]
"""What a plug-in answers."""


def add_constraint(scip: pyscipopt.Model, columns: list[Variable], row: Row) -> None:
    """Add a `row` to `scip`, whose variables by column are `columns`."""
    terms = zip(row.columns.tolist(), row.coefficients.tolist(), strict=True)
    body = pyscipopt.quicksum(weight * columns[index] for index, weight in terms)
    scip.addCons(pyscipopt.ExprCons(body, lhs=finite_or_none(row.lower), rhs=finite_or_none(row.upper)))


def finite_or_none(value: float) -> float | None:
    """The `value` as a bound. SCIP takes None for no bound."""
    return float(value) if math.isfinite(value) else None


def include_callbacks(scip: pyscipopt.Model, columns: list[Variable], callbacks: Callbacks, guard: Guard) -> None:
    """Make `scip`, whose variables by column are `columns`, ask the `callbacks` through this `guard`."""
    scip.setParams(_AS_IF_ROWS_WERE_MISSING)
    if callbacks.cuts:
        separator = _Separator(_Source(columns, callbacks.cuts, guard))
        scip.includeSepa(separator, "crossdock", "the separators among the inequalities", freq=1)
        scip.setParam("separating/crossdock/expbackoff", 1)  # or SCIP would call it at ever fewer depths
    if callbacks.lazy:
        handler = _LazyRows(_Source(columns, callbacks.lazy, guard))
        priority = _AFTER_THE_OTHER_CONSTRAINTS
        scip.includeConshdlr(handler, "lazy", "the lazy rows", enfopriority=priority, chckpriority=priority)
        scip.addPyCons(scip.createCons(handler, "lazy"))


@dataclass
class _Source:
    """Where a plug-in's rows come from."""

    columns: list[Variable]
    find: RowFinder
    guard: Guard
    enforced: set[object] = field(default_factory=set)
    """The keys of the rows that have become constraints. SCIP judges those itself, within its own tolerance."""

    def rows(self, scip: pyscipopt.Model, solution: pyscipopt.scip.Solution | None = None) -> list[Row]:
        """The rows that a `solution` breaks, or else the present node's."""
        values = np.array([scip.getSolVal(solution, column) for column in self.columns])
        return [row for row in self.guard.rows(self.find, values) if row.key not in self.enforced]


class _Separator(pyscipopt.Sepa):  # type: ignore[misc]  # PySCIPOpt has no annotations
    def __init__(self, source: _Source) -> None:
        self._source = source
        self._last_node = None

    def sepaexeclp(self) -> _Verdict:
        """Offer the cuts for a node's first LP solution."""
        scip = self.model
        node = scip.getCurrentNode().getNumber()
        if scip.getDepth() == 0 or node == self._last_node:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        self._last_node = node
        rows = self._source.rows(scip)
        for row in rows:
            if self._empties_the_node(row):
                return {"result": SCIP_RESULT.CUTOFF}
        return {"result": SCIP_RESULT.SEPARATED if rows else SCIP_RESULT.DIDNOTFIND}

    def _empties_the_node(self, row: Row) -> bool:
        """Add the `row` as a cut, and say whether the node's bounds leave no way to keep it."""
        scip = self.model
        cut = scip.createEmptyRowSepa(self, lhs=finite_or_none(row.lower), rhs=finite_or_none(row.upper), local=False)
        scip.cacheRowExtensions(cut)
        for index, weight in zip(row.columns.tolist(), row.coefficients.tolist(), strict=True):
            scip.addVarToRow(cut, self._source.columns[index], weight)
        scip.flushRowExtensions(cut)
        is_empty = bool(scip.addCut(cut, forcecut=True))
        scip.releaseRow(cut)
        return is_empty


class _LazyRows(pyscipopt.Conshdlr):  # type: ignore[misc]  # PySCIPOpt has no annotations
    def __init__(self, source: _Source) -> None:
        self._source = source

    def conscheck(self, constraints: object, solution: pyscipopt.scip.Solution, *settings: bool) -> _Verdict:
        """Judge a `solution` from a heuristic or a start."""
        is_broken = self._source.rows(self.model, solution)
        return {"result": SCIP_RESULT.INFEASIBLE if is_broken else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *settings: object) -> _Verdict:
        """Add the rows that the present node's solution breaks."""
        rows = self._source.rows(self.model)
        for row in rows:
            add_constraint(self.model, self._source.columns, row)
            self._source.enforced.add(row.key)
        return {"result": SCIP_RESULT.CONSADDED if rows else SCIP_RESULT.FEASIBLE}

    consenfops = consenfolp

    def conslock(self, constraint: pyscipopt.Constraint, kind: int, upwards: int, downwards: int) -> None:
        """Tell SCIP that moving any variable either way may break a row."""
        locks = upwards + downwards
        for column in self._source.columns:
            variable = column if constraint.isOriginal() else self.model.getTransformedVar(column)
            self.model.addVarLocksType(variable, kind, locks, locks)

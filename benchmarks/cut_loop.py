"""Our rounds of separation beside a loop that is written by hand on highspy, with the same separator."""

import itertools
import statistics
import time
from collections.abc import Callable, Iterator
from typing import cast

import highspy
import numpy as np
from pandas import DataFrame
from pyomo.repn import generate_standard_repn

import crossdock as cd
from crossdock.arrays import Floats
from crossdock.experiments.tables import Table
from crossdock.formulations import build
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.values import LpPoint
from crossdock.solvers.matrix import PyomoPart
from crossdock.solvers.translation import translate

_CASES = [("SetA_8x4S5", "M20"), ("SetA_8x4S5", "M21"), ("SetA_9x4S15", "M21"), ("SetA_10x5S15", "M20")]
_REPEATS = 3
_EXCESS = 1e-4


def _small_covers(volumes: Floats, limit: float) -> Iterator[list[int]]:
    """The minimal covers of two or three trucks."""
    for trucks in map(list, itertools.chain(*(itertools.combinations(range(len(volumes)), size) for size in (2, 3)))):
        if 0 < volumes[trucks].sum() - limit <= volumes[trucks].min():
            yield trucks


def cover_products(model: DoorModel, problem: cd.DoorProblem, lp: LpPoint) -> Iterator[PyomoPart]:
    """The separator: the products of small covers in `problem` that `lp` breaks, as rows of `model`."""
    for i, limit in enumerate(problem.inbound.limit):
        for cover in _small_covers(problem.inbound.volumes, limit):
            most = len(cover) - 1
            for n, j in np.argwhere(lp.z[cover, i].sum(axis=0) - most * lp.y > _EXCESS).tolist():
                yield sum(model.z[m, i, n, j] for m in cover) <= most * model.y[n, j]
    for j, limit in enumerate(problem.outbound.limit):
        for cover in _small_covers(problem.outbound.volumes, limit):
            most = len(cover) - 1
            for m, i in np.argwhere(lp.z[:, :, cover, j].sum(axis=2) - most * lp.x > _EXCESS).tolist():
                yield sum(model.z[m, i, n, j] for n in cover) <= most * model.x[m, i]


def _ours(problem: cd.DoorProblem, model: str) -> float:
    return cd.bound(problem, f"lp:{model}", inequalities=cover_products, tail=0).bound or 0.0


def _by_hand(problem: cd.DoorProblem, model: str) -> float:
    """One HiGHS object gets every row that the separator yields, and solves on from its basis."""
    built = build(problem, model, relax=True)
    matrix = translate(built)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.addVars(len(matrix.costs), matrix.lower, matrix.upper)
    highs.changeColsCost(len(matrix.costs), np.arange(len(matrix.costs)), matrix.costs)
    rows = matrix.coefficients
    highs.addRows(
        rows.shape[0], matrix.row_lower, matrix.row_upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data
    )

    M, N, I, J = problem.shape
    columns = {id(variable): place for place, variable in enumerate(matrix.variables)}
    while True:
        highs.run()
        x, y, z = np.split(np.array(highs.getSolution().col_value), [M * I, M * I + N * J])
        broken = list(cover_products(built, problem, LpPoint(x.reshape(M, I), y.reshape(N, J), z.reshape(M, I, N, J))))
        if not broken:
            return float(highs.getObjectiveValue())
        for row in broken:
            terms = generate_standard_repn(row.args[0] - row.args[1], quadratic=False)
            places = [columns[id(variable)] for variable in terms.linear_vars]
            highs.addRow(-np.inf, -terms.constant, len(places), np.array(places), np.array(terms.linear_coefs))


def _timed(loop: Callable[[cd.DoorProblem, str], float], problem: cd.DoorProblem, model: str) -> tuple[float, float]:
    started = time.perf_counter()
    value = loop(problem, model)
    return time.perf_counter() - started, value


def tables() -> list[Table]:
    """The two loops' seconds and values on each case."""
    lines = []
    for name, model in _CASES:
        problem = cast(cd.DoorProblem, cd.read(name))
        cd.bound(problem, "lp:M20")  # the search that tests each bound runs once for an instance
        runs = [[_timed(loop, problem, model) for loop in (_ours, _by_hand)] for _ in range(_REPEATS)]
        ours, by_hand = (statistics.median(run[place][0] for run in runs) for place in (0, 1))
        lines.append((name, model, runs[0][0][1], runs[0][1][1], ours, by_hand, ours / by_hand))
    header = ["instance", "model", "our bound", "bound by hand", "our seconds", "seconds by hand", "ratio"]
    note = f"Medians of {_REPEATS} runs in turns, with the building of the model."
    formats = {"bound": ".2f", "seconds": ".2f", "ratio": ".2f"}
    return [Table("The cut loop, with the products of small covers", DataFrame(lines, columns=header), note, formats)]

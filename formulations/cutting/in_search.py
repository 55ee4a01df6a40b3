"""The rows that come during a MIP's search: cuts at its nodes, and lazy rows at its solutions."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from crossdock.arrays import Floats
from crossdock.formulations.cutting.separators import Cut, broken_rows
from crossdock.formulations.inequalities import ChangeWatch, breaks_inequalities
from crossdock.job import Family, Job
from crossdock.problems.base import Problem
from crossdock.solvers.callbacks import Callbacks
from crossdock.solvers.matrix import Matrix, PyomoModel, Row
from crossdock.solvers.translation import Columns

_WIDEST_RANGE = 1e6
"""A row whose coefficients are further apart needs the scaling that a whole model gets, and no callback may add it."""

_Key = tuple[tuple[int, ...], tuple[float, ...], float, float]
"""Equal for two rows with the same variables and numbers."""


class NoCallbackError(Exception):
    """A lazy family has done what a callback cannot pass on. The search must begin again, and will do without one."""


class SearchRows:
    """Finds those rows for one model, and counts them.

    Args:
        model: The model.
        problem: Its instance.
        job: Its clock times the families.
        separators: Those that are called at the nodes.
        rows_a_node: The most rows that they may add at one.
        lazy: The families whose rows every solution must keep.

    Attributes:
        tree_cuts: By family, the rows that the separators have given the solver.
        seconds: The time that all the families have taken.
    """

    def __init__(
        self,
        model: PyomoModel,
        problem: Problem,
        job: Job,
        separators: Sequence[Family],
        rows_a_node: int,
        lazy: Sequence[Family],
    ) -> None:
        self.tree_cuts: Counter[str] = Counter()
        self.seconds = 0.0
        self._model, self._problem, self._job = model, problem, job
        self._separators, self._rows_a_node, self._lazy = separators, rows_a_node, lazy
        self._lazy_rows: dict[_Key, Cut] = {}
        self._in_model: set[_Key] = set()
        self._needs_solving_again = False

    @property
    def lazy_rows(self) -> Counter[str]:
        """By family, the different lazy rows that some solution has broken."""
        return Counter(cut.source for cut in self._lazy_rows.values())

    def callbacks(self, matrix: Matrix) -> Callbacks:
        """What a solver that is given the model as this `matrix` is to call."""
        columns = Columns(matrix.variables)
        return Callbacks(
            cuts=partial(self._cuts_at, matrix, columns) if self._separators else None,
            lazy=partial(self._lazy_rows_at, matrix, columns) if self._lazy and not self._needs_solving_again else None,
        )

    def reject_solution(self) -> bool:
        """Whether the model's present values break a lazy row that it lacks. If so, it gets all that are known."""
        cuts, has_changed = self._broken_lazy_rows()
        if not cuts and not (has_changed and breaks_inequalities(self._model)):
            return False
        for key, cut in self._lazy_rows.items():
            if key not in self._in_model:
                cut.add_to(self._model)
                self._in_model.add(key)
        return True

    def _cuts_at(self, matrix: Matrix, columns: Columns, values: Floats) -> list[Row]:
        matrix.load(values)
        cuts = [cut for cut in self._broken(self._separators)[0] if not _is_wide(cut)][: self._rows_a_node]
        self.tree_cuts.update(cut.source for cut in cuts)
        return [cut.row.over(columns) for cut in cuts]

    def _lazy_rows_at(self, matrix: Matrix, columns: Columns, values: Floats) -> list[Row]:
        matrix.load(values)
        cuts, has_changed = self._broken_lazy_rows()
        if has_changed or any(map(_is_wide, cuts)):
            self._needs_solving_again = True
            raise NoCallbackError
        return [cut.row.over(columns) for cut in cuts]

    def _broken_lazy_rows(self) -> tuple[list[Cut], bool]:
        """As `_broken`, but only the different rows that the model lacks."""
        cuts, has_changed = self._broken(self._lazy) if self._lazy else ([], False)
        different = {_key(cut): cut for cut in cuts}
        self._lazy_rows |= different
        return [cut for key, cut in different.items() if key not in self._in_model], has_changed

    def _broken(self, families: Sequence[Family]) -> tuple[list[Cut], bool]:
        """The rows of these `families` that the model's values break, and whether they have changed the model."""
        started = self._job.monitor.seconds
        watch = ChangeWatch(self._model)
        cuts = broken_rows(self._model, self._problem, families)
        self.seconds += self._job.monitor.seconds - started
        return cuts, watch.has_changed()


def _is_wide(cut: Cut) -> bool:
    sizes = [abs(coefficient) for coefficient in cut.row.coefficients if coefficient]
    return bool(sizes) and max(sizes) > _WIDEST_RANGE * min(sizes)


def _key(cut: Cut) -> _Key:
    row = cut.row
    return tuple(map(id, row.variables)), tuple(row.coefficients), row.lower, row.upper

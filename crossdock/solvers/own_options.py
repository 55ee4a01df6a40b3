"""A user's own options for a solver: their values on the scale of its matrix, and what they leave of its claims."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from crossdock.job import Job
from crossdock.solvers.backend import Answer, Option, less_tolerance, no_such_option
from crossdock.solvers.scaling import Scaled
from crossdock.solvers.vouched import Vouched


@dataclass(frozen=True)
class OwnOptions:
    """The options that a user gives for one solve."""

    given: Mapping[str, Option]
    """By name, with any cost in the model's own units."""
    title: str
    """What messages call the solver."""
    vouched: Vouched
    """Those of its options that we vouch for."""
    scaled: Scaled
    """The matrix that it solves."""

    def for_solver(self) -> dict[str, Option]:
        """The options, with each cost scaled as the matrix's are. An LP gets no cutoff, since its value is wanted."""
        options = dict(self.given)
        for name in self._among([*self.vouched.absolute_gaps, *self.vouched.targets, *self.vouched.cutoffs]):
            options[name] = self._cost(name) * self.scaled.cost_factor
        if self.scaled.matrix.is_lp:
            for name in self._among(self.vouched.cutoffs):
                del options[name]
        return options

    def within_cutoff(self, answer: Answer, job: Job) -> Answer:
        """The `answer` for the scaled matrix, claiming nothing of what lies above a cutoff. `job` gets any note."""
        cutoff = min(map(self._cost, self._among(self.vouched.cutoffs)), default=math.inf)
        if cutoff == math.inf or self.scaled.matrix.is_lp:
            return answer
        most = less_tolerance(cutoff * self.scaled.cost_factor, self.scaled.matrix)
        if answer.stop == "infeasible":
            job.monitor.note(f"{self.title} found no plan that costs less than the cutoff {cutoff:.12g}")
            return replace(answer, stop="target", bound=most)
        return answer if answer.bound is None else replace(answer, bound=min(answer.bound, most))

    def as_far_as_vouched(self, answer: Answer, job: Job) -> Answer:
        """The `answer`, without any claim if there is an option that we cannot vouch for. `job` then gets a note."""
        doubts = self._doubts()
        if not doubts:
            return answer
        for doubt in doubts:
            job.monitor.note(f"this run of {self.title} gives no bound and no proof, because {doubt}")
        stop = {"solved": "gap", "infeasible": "failed"}.get(answer.stop, answer.stop)
        return replace(answer, stop=stop, bound=None)

    @property
    def keep_each_bound(self) -> bool:
        """Whether every bound that the solver has on its way holds."""
        return not self._doubts() and not self._among(self.vouched.cutoffs)

    def _doubts(self) -> list[str]:
        """For each option that we cannot vouch for, why not."""
        known = self._among(self.vouched.names)
        doubts = [f"crossdock cannot vouch for its option {name}" for name in self.given if name not in known]
        if self.scaled.is_delicate:
            for reduction, off in self.vouched.reductions.items():
                turned_on = [name for name in self._among([reduction]) if self.given[name] != off]
                doubts += [f"on this model's numbers its option {name} is safe only as {off!r}" for name in turned_on]
        return doubts

    def _among(self, names: Iterable[str]) -> list[str]:
        return spellings_of(names, self.given)

    def _cost(self, name: str) -> float:
        try:
            cost = float(self.given[name])
        except ValueError:
            cost = math.nan
        if math.isnan(cost):
            raise no_such_option(self.title, name, self.given[name])
        return cost


def spellings_of(names: Iterable[str], options: Iterable[str]) -> list[str]:
    """Those of the `options` that are one of these `names`. Most solvers ignore letter case, and CPLEX takes dots."""

    def plain(name: str) -> str:
        return name.lower().replace(".", "_")

    wanted = set(map(plain, names))
    return [option for option in options if plain(option) in wanted]

"""A kind of problem as shared code sees it, and the one table of kinds.

Shared code names no kind: it asks `kind_of(problem)`. Each kind is a subclass in a file of `crossdock/kinds/`, which
imports its larger parts only when it is asked for them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from crossdock.errors import InputError, NotApplicableError, choose
from crossdock.lazy import LazyTable
from crossdock.problems.base import Delays, Draft, Evaluation, JsonObject, Placement, Plan, Problem
from crossdock.today import Today

if TYPE_CHECKING:
    from pathlib import Path

    from numpy.random import Generator

    from crossdock.formulations.doors.formulation import Formulation
    from crossdock.formulations.doors.values import LpPoint
    from crossdock.io.datasets import Benchmark
    from crossdock.io.plan_tables import PlanTables
    from crossdock.io.plans import PlanSource
    from crossdock.io.tables.options import TableOptions
    from crossdock.io.tables.source import Source
    from crossdock.io.template import Template
    from crossdock.job import Family, Job, Outcome
    from crossdock.methods.method import Method
    from crossdock.plots.page import Page
    from crossdock.result import Result
    from crossdock.solvers.matrix import PyomoModel

AnyProblem = Any
"""A problem of any kind, where only a text or a file decides which. A union would make each caller test for it."""
Keywords = Mapping[str, Any]
"""The keywords that the user gave to `read`. Their types are those of the fields of the options' classes."""

MOST_PLANS = 200_000
"""Exhaustive search refuses an instance with more plans, if it has to evaluate them one by one."""

_Problem = TypeVar("_Problem", bound=Problem)


class JsonForm(Protocol[_Problem]):
    """How the instances of one kind are saved under the format `crossdock/KIND`. A module may be one."""

    VERSION: int

    def parse(self, data: JsonObject, name: str) -> _Problem:
        """The instance in `data`, called `name` unless it has a name of its own."""

    def dump(self, problem: _Problem) -> JsonObject:
        """The keys that hold `problem`. They have a `version` only if an earlier one will do."""


class Naming(NamedTuple):
    """The named tuples in which a kind's results name its trucks."""

    placement: type[Placement]
    """Where one truck goes."""
    move: type[Placement]
    """What its method `move_to` gives."""


class Kind(ABC, Generic[_Problem]):
    """All that is one problem's own. What has a default here is optional."""

    name: str
    """The `kind` of its problems, and its name in `KINDS`."""
    title: str
    """What a message calls the problem, such as "door assignment"."""
    sizes: str = ""
    """How a size for `generate` is written, for a message. It is empty without a generator."""
    methods: MutableMapping[str, Method]
    """What `solve` takes by name. `auto` is the default, and `search` also gives the plans that test every bound."""
    bounds: Mapping[str, Method] = {}
    """What `bound` takes by name."""
    families: Mapping[str, Family] = {}
    """Its valid inequalities by name."""
    variants: Mapping[str, Family] = {}
    """The functions that `vary` takes by name."""
    rules: frozenset[str] = frozenset()
    """The optional rules that an instance shows, or its evaluator. A user's method is taken to honour just these."""
    keywords: frozenset[str] = frozenset()
    """Those of `read` that apply to an instance from any source, through `changed`."""
    naming: Naming | None = None
    """None if its trucks have no names."""
    variant_of: str | None = None
    """A kind whose methods a user may well ask of this one."""
    takes_plans_of: str | None = None
    """A kind whose plans are also plans of this one."""
    result_version: int = 2
    """The first version of the saved result that knows the kind."""
    benchmark: Benchmark | None = None
    """Its published instances."""

    @property
    def in_words(self) -> str:
        """What a message calls one instance."""
        return f"a problem of {self.name}"

    def size_class(self, shape: Sequence[int]) -> str:
        """The class of an instance of this `shape`, as reports write it."""
        return f"{shape[0]}x{shape[1]}"

    # Files

    @abstractmethod
    def json_form(self) -> JsonForm[_Problem]:
        """How its instances are saved."""

    @abstractmethod
    def plan(self, value: object) -> Plan:
        """The plan in `value`, which is the `solution` of a saved result."""

    def claims_file(self, path: Path, text: str, keywords: Keywords) -> bool:
        """Whether the file at `path`, which is neither JSON nor a table, is its own by name, `text` or `keywords`."""
        return False

    def read_file(self, path: Path, text: str, name: str, keywords: Keywords) -> _Problem:
        """The instance called `name` in the file at `path`, which has this `text` and goes with these `keywords`."""
        raise NotImplementedError

    def files(self, problem: _Problem, path: Path) -> dict[Path, str]:
        """The text of each file that holds `problem` at a `path` that does not end in `.json`."""
        raise InputError("this instance is written as .json")

    def as_text(self, problem: _Problem) -> str | None:
        """What `crossdock generate` prints for `problem`, unless that is its JSON."""
        return None

    def claims_tables(self, source: Source, keywords: Keywords) -> bool:
        """Whether the `keywords`, or the sheets of the `source`, show tables of this kind."""
        return False

    def table_keywords(self) -> Iterable[str]:
        """The keywords of `read` that go with its tables."""
        return ()

    def read_tables(self, source: Source, keywords: Keywords) -> Problem:
        """The instance whose first table is in `source`, and whose other tables and settings are the `keywords`."""
        raise NotImplementedError

    def changed(self, problem: _Problem, keywords: Keywords) -> Problem:
        """The `problem` under some of the kind's `keywords`."""
        return problem

    def templates(self) -> Mapping[str, Template]:
        """Its example tables by name."""
        return {}

    # Plans

    def plan_tables(self) -> PlanTables | None:
        """How its plans are read and written by name. That takes a `naming`."""
        return None

    def read_draft(self, problem: _Problem, source: PlanSource, options: TableOptions) -> Draft | None:
        """The plan in `source`, read by the `options`, if it does not fit `problem` and the kind can make it fit."""
        return None

    def today(self, problem: _Problem, plan: Plan | Draft, max_moves: int | None = None) -> Today:
        """The caller's `plan` for `problem` as a whole one, from which at most `max_moves` may be made."""
        if max_moves is not None:
            raise InputError(f"--max-moves is for a plain dock, and this is {self.in_words}")
        if not isinstance(plan, Plan):
            raise InputError(f"this plan is not one for {self.title}")
        return Today(problem, plan)

    def replayed(self, problem: _Problem, plan: Plan, verdict: Evaluation, delays: Delays) -> Evaluation:
        """The `verdict` on a `plan` for `problem`, with how the plan fares under random `delays`."""
        raise InputError(f"--delay is for trucks that may wait, and this is {self.in_words}")

    def page(self) -> Page | None:
        """Its pictures, and what the report says of a plan."""
        return None

    # Solving

    def why_infeasible(self, problem: _Problem, job: Job) -> str | None:
        """A simple proof in words, within the time of `job`, that `problem` has no plan. None proves nothing."""
        return None

    def bound_with_variants(self, problem: _Problem, job: Job, run: Callable[[_Problem, Job], Outcome]) -> Outcome:
        """What `run`, a bound for instances without variants, proves within a `job` for a `problem` that has some."""
        raise NotImplementedError

    def described(self, problem: _Problem, result: Result, is_bound: bool) -> Result:
        """The `result` for `problem`, with what only this kind has to say. It `is_bound` if it is one of `bound`."""
        return result

    def default_bounds(self) -> list[str]:
        """What `gaps` runs, in that order."""
        return list(self.bounds)

    def formulations(self) -> Mapping[str, Formulation]:
        """Its models that are lists of blocks. Each is also a method by its name, and as `lp:NAME` a bound."""
        return {}

    def method_of(self, formulation: Formulation, is_lp: bool) -> Method:
        """The method that solves a `formulation`, or its LP relaxation if `is_lp`."""
        raise NotApplicableError(f"{formulation.name} is a formulation for doors, and this is {self.in_words}")

    def build(
        self, problem: _Problem, name: str | Formulation | None, binary_z: bool, relax: bool, families: Iterable[Family]
    ) -> PyomoModel:
        """What `formulations.build` gives for a `problem`, `name`, `binary_z`, `relax` and `families`."""
        raise NotApplicableError(f"there is no MIP model for {self.name}; solve it with auto or exact")

    def lp_point(self, model: PyomoModel) -> LpPoint | None:
        """The present values of the variables of `model` as a separator sees them, if this kind has separators."""
        return None

    # Instances to try methods on

    def generate(self, size: str, rng: Generator, suffix: str) -> _Problem | None:
        """An instance drawn by `rng`, whose name ends in `suffix`. None if the `size` is not one of this kind."""
        return None

    @abstractmethod
    def awkward_problem(self, rng: Generator, is_ruled: bool) -> _Problem:
        """A tiny instance, drawn by `rng`, that is likely to trip a method. It has some `rules` if it `is_ruled`."""

    @abstractmethod
    def candidates(self, problem: _Problem) -> Iterable[Plan]:
        """Plans for `problem` among which is an optimal one, by exhaustive search. See `require_few_plans`."""


def require_few_plans(problem: Problem, plans: int, most: int = MOST_PLANS) -> None:
    """Raise a `NotApplicableError` if `problem` has more `plans` than the `most` that can be tried."""
    if plans > most:
        raise NotApplicableError(f"{problem.name or 'an instance'} has too many plans to try them all: over {most:,}")


KINDS: MutableMapping[str, Kind[AnyProblem]] = LazyTable(
    doors="crossdock.kinds.doors:KIND",
    trucks="crossdock.kinds.trucks:KIND",
    routing="crossdock.kinds.routing:KIND",
    flexible="crossdock.kinds.flexible:KIND",
    rows="crossdock.kinds.rows:KIND",
    schedule="crossdock.kinds.schedule:KIND",
)
"""Every kind by its name. Each is loaded on first use."""
DEFAULT_KIND = "doors"
"""It reads what no other kind claims."""


def kind_of(problem: Problem) -> Kind[AnyProblem]:
    """The kind of a `problem`. Raises an `InputError` if that is none, as when a caller passes a file's name."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a problem, not {type(problem).__name__}: get one from crossdock.read")
    return KINDS[problem.kind]


def kind_named(name: str) -> Kind[AnyProblem]:
    """The kind that a user's `name` spells. Raises an `InputError` if there is none."""
    return KINDS[choose(name, KINDS, "problem")]


def default_last() -> Iterator[Kind[AnyProblem]]:
    """The kinds in the order in which they may claim an input."""
    return (KINDS[name] for name in sorted(KINDS, key=DEFAULT_KIND.__eq__))

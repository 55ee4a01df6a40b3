"""Trucks that may wait. Their tables are read by the kind `trucks`, which sees the column of durations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from crossdock.errors import InputError, at
from crossdock.io.files import TABLES
from crossdock.io.schedule import text as benchmark_text
from crossdock.io.schedule.published import ScheduleBenchmark
from crossdock.job import Family, Job
from crossdock.kind import JsonForm, Keywords, Kind, Naming, require_few_plans
from crossdock.lazy import LazyTable
from crossdock.problems.base import Delays, Evaluation, Plan, Problem
from crossdock.problems.schedule import generator, small
from crossdock.problems.schedule.outlook import Outlook, why_no_plan
from crossdock.problems.schedule.plan import Booking, Rebooking, SchedulePlan
from crossdock.problems.schedule.problem import EVERY_RULE, ScheduleProblem
from crossdock.problems.terms import Terms
from crossdock.result import Result

if TYPE_CHECKING:
    from crossdock.formulations.doors.formulation import Formulation
    from crossdock.io.plan_tables import PlanTables
    from crossdock.io.template import Template
    from crossdock.plots.page import Page
    from crossdock.solvers.matrix import PyomoModel

_MOST_PLANS = 20_000
"""For exhaustive search. Each is built truck by truck, which is slower than for the other kinds."""


class ScheduleKind(Kind[ScheduleProblem]):
    """Its methods are explained in `Kind`."""

    name = "schedule"
    title = "trucks that may wait"
    in_words = "a schedule of trucks that may wait"
    sizes = "schedule_30x6"
    rules = EVERY_RULE
    keywords = frozenset({"buffer"})
    naming = Naming(Booking, Rebooking)
    variant_of = "trucks"
    result_version = 3
    benchmark = ScheduleBenchmark()
    methods = LazyTable(
        auto="crossdock.auto.schedule:AUTO",
        search="crossdock.heuristics.schedule.search:SEARCH",
        exact="crossdock.exact.schedule.method:EXACT",
        milp="crossdock.formulations.schedule.mip:MILP",
        fcfs="crossdock.heuristics.schedule.fcfs:FCFS",
    )
    bounds = LazyTable(
        alone="crossdock.relaxations.schedule.alone:ALONE",
        lagrangian="crossdock.relaxations.schedule.lagrangian:LAGRANGIAN",
    )

    def size_class(self, shape: Sequence[int]) -> str:
        return f"{shape[0]}x{shape[2]}"

    def json_form(self) -> JsonForm[ScheduleProblem]:
        from crossdock.io.schedule import json

        return json

    def plan(self, value: object) -> SchedulePlan:
        return SchedulePlan.of(value)

    def claims_file(self, path: Path, text: str, keywords: Keywords) -> bool:
        return benchmark_text.looks_like_one(text)

    def read_file(self, path: Path, text: str, name: str, keywords: Keywords) -> ScheduleProblem:
        with at(path):
            return benchmark_text.parse(text, name)

    def files(self, problem: ScheduleProblem, path: Path) -> dict[Path, str]:
        if path.suffix.lower() in TABLES:
            raise InputError("this instance is written as .json, or in the benchmark's format as .txt")
        return {path: benchmark_text.dump(problem)}

    def as_text(self, problem: ScheduleProblem) -> str:
        return benchmark_text.dump(problem)

    def changed(self, problem: ScheduleProblem, keywords: Keywords) -> Problem:
        return problem.with_buffer(keywords["buffer"])

    def templates(self) -> Mapping[str, Template]:
        from crossdock.io.schedule.templates import TEMPLATES

        return TEMPLATES

    def plan_tables(self) -> PlanTables:
        from crossdock.io.schedule.plans import PLAN_TABLES

        return PLAN_TABLES

    def replayed(self, problem: ScheduleProblem, plan: Plan, verdict: Evaluation, delays: Delays) -> Evaluation:
        from crossdock.problems.schedule.replay import replayed

        return replayed(problem, problem.timetable(plan), verdict, delays)

    def page(self) -> Page:
        from crossdock.plots.schedule import PAGE

        return PAGE

    def why_infeasible(self, problem: ScheduleProblem, job: Job) -> str | None:
        return why_no_plan(problem)

    def described(self, problem: ScheduleProblem, result: Result, is_bound: bool) -> Result:
        if result.status == "infeasible":
            return result
        unavoidable = Outlook(problem).unavoidable
        notes = _on_the_unavoidable(result, unavoidable, Terms.of(problem))
        return replace(result, details={**result.details, "unavoidable": unavoidable}, notes=(*result.notes, *notes))

    def build(
        self,
        problem: ScheduleProblem,
        name: str | Formulation | None,
        binary_z: bool,
        relax: bool,
        families: Iterable[Family],
    ) -> PyomoModel:
        from crossdock.formulations.factory import build_plainly
        from crossdock.formulations.schedule.mip import build

        make = partial(build, Outlook(problem), inequalities=families)
        return build_plainly(self, make, name or "milp", binary_z, relax)

    def generate(self, size: str, rng: np.random.Generator, suffix: str) -> ScheduleProblem | None:
        match = generator.SIZE.fullmatch(size)
        return generator.generate(match, rng, suffix) if match else None

    def awkward_problem(self, rng: np.random.Generator, is_ruled: bool) -> ScheduleProblem:
        return small.awkward_problem(rng, is_ruled)

    def candidates(self, problem: ScheduleProblem) -> Iterator[Plan]:
        for count, plan in enumerate(small.every_plan(problem), 1):
            require_few_plans(problem, count, _MOST_PLANS)
            yield plan


def _on_the_unavoidable(result: Result, unavoidable: float, terms: Terms) -> list[str]:
    """A gap looks small beside a large cost that no plan changes, so the note also gives that on the rest."""
    cost, bound = result.objective, result.bound
    if not unavoidable or not cost:
        return []
    rest = max(0.0, cost - unavoidable)
    note = f"no plan can avoid {terms.number(unavoidable)} of the cost, and the rest is {terms.number(rest)}"
    if result.status != "optimal" and bound is not None and rest:
        note += f", with a gap of {(cost - max(bound, unavoidable)) / rest:.1%}"
    return [note]


KIND = ScheduleKind()

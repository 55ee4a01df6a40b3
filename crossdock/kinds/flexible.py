"""Docks whose destinations may split, or whose doors may serve either direction."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from crossdock.job import Family, Job
from crossdock.kind import JsonForm, require_few_plans
from crossdock.kinds.any_dock import DockKind, why_sides_have_no_plan
from crossdock.lazy import LazyTable
from crossdock.problems.base import Plan
from crossdock.problems.flexible import reasons, small
from crossdock.problems.flexible.plan import FlexiblePlan
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.result import Result

if TYPE_CHECKING:
    from crossdock.formulations.doors.formulation import Formulation
    from crossdock.io.plan_tables import PlanTables
    from crossdock.plots.page import Page
    from crossdock.solvers.matrix import PyomoModel


class FlexibleKind(DockKind[FlexibleProblem]):
    """Its methods are explained in `Kind`. Its tables are read as those of a plain dock."""

    name = "flexible"
    in_words = "a dock with --split or with doors for either direction"
    variant_of = takes_plans_of = "doors"
    methods = LazyTable(
        auto="crossdock.auto.flexible:AUTO",
        search="crossdock.heuristics.flexible.method:SEARCH",
        milp="crossdock.formulations.flexible.mip:MILP",
    )
    bounds = LazyTable(
        assignment="crossdock.relaxations.flexible.assignment:ASSIGNMENT",
        decomposition="crossdock.relaxations.flexible.decomposition:DECOMPOSITION",
    )

    def json_form(self) -> JsonForm[FlexibleProblem]:
        from crossdock.io.flexible import json

        return json

    def plan(self, value: object) -> FlexiblePlan:
        return FlexiblePlan.of(value)

    def plan_tables(self) -> PlanTables:
        from crossdock.io.flexible.plans import PLAN_TABLES

        return PLAN_TABLES

    def page(self) -> Page:
        from crossdock.plots.doors.page import FLEXIBLE

        return FLEXIBLE

    def why_infeasible(self, problem: FlexibleProblem, job: Job) -> str | None:
        return why_sides_have_no_plan(problem.plain_sides, job) or reasons.why_infeasible(problem)

    def described(self, problem: FlexibleProblem, result: Result, is_bound: bool) -> Result:
        if result.solution is None:
            return result
        return replace(result, directions=problem.directions(result.solution), freight=problem.freight(result.solution))

    def build(
        self,
        problem: FlexibleProblem,
        name: str | Formulation | None,
        binary_z: bool,
        relax: bool,
        families: Iterable[Family],
    ) -> PyomoModel:
        from crossdock.formulations.factory import build_plainly
        from crossdock.formulations.flexible.model import build

        return build_plainly(self, partial(build, problem, inequalities=families), name or "milp", binary_z, relax)

    def awkward_problem(self, rng: np.random.Generator, is_ruled: bool) -> FlexibleProblem:
        return small.awkward_problem(rng, is_ruled)

    def candidates(self, problem: FlexibleProblem) -> Iterable[Plan]:
        require_few_plans(problem, small.count_plans(problem))
        return small.every_plan(problem)


KIND = FlexibleKind()

"""Routing and scheduling the trucks around a cross-dock."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from crossdock.job import Family
from crossdock.kind import JsonForm, Kind, require_few_plans
from crossdock.lazy import LazyTable
from crossdock.problems.base import Plan
from crossdock.problems.routing import generator, small
from crossdock.problems.routing.plan import RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem

if TYPE_CHECKING:
    from crossdock.formulations.doors.formulation import Formulation
    from crossdock.plots.page import Page
    from crossdock.solvers.matrix import PyomoModel


class RoutingKind(Kind[RoutingProblem]):
    """Its methods are explained in `Kind`."""

    name = title = "routing"
    sizes = "small_4x4P3"
    result_version = 1
    methods = LazyTable(
        auto="crossdock.auto.routing:AUTO",
        search="crossdock.heuristics.routing.search:SEARCH",
        milp="crossdock.formulations.routing.mip:MILP",
        ga="crossdock.heuristics.routing.methods:GA",
        rts="crossdock.heuristics.routing.methods:RTS",
    )

    def json_form(self) -> JsonForm[RoutingProblem]:
        from crossdock.io.routing import json

        return json

    def plan(self, value: object) -> RoutingPlan:
        return RoutingPlan.of(value)

    def page(self) -> Page:
        from crossdock.plots.routing import PAGE

        return PAGE

    def build(
        self,
        problem: RoutingProblem,
        name: str | Formulation | None,
        binary_z: bool,
        relax: bool,
        families: Iterable[Family],
    ) -> PyomoModel:
        from crossdock.formulations.factory import build_plainly
        from crossdock.formulations.routing.mip import build

        return build_plainly(self, partial(build, problem, inequalities=families), name or "milp", binary_z, relax)

    def generate(self, size: str, rng: np.random.Generator, suffix: str) -> RoutingProblem | None:
        match = generator.SIZE.fullmatch(size)
        return generator.generate(match, rng, suffix) if match else None

    def awkward_problem(self, rng: np.random.Generator, is_ruled: bool) -> RoutingProblem:
        return small.awkward_problem(rng)

    def candidates(self, problem: RoutingProblem) -> Iterable[Plan]:
        require_few_plans(problem, small.count_plans(problem))
        return small.every_plan(problem)


KIND = RoutingKind()

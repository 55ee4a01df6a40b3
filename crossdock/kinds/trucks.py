"""Trucks with time windows at docks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from crossdock.errors import InputError
from crossdock.io.instances import refuse_others
from crossdock.io.trucks import text as benchmark_text
from crossdock.io.trucks.published import TruckBenchmark
from crossdock.job import Family, Job
from crossdock.kind import JsonForm, Keywords, Kind, Naming, require_few_plans
from crossdock.lazy import LazyTable
from crossdock.problems.base import Plan, Problem
from crossdock.problems.comparison import Docking, DockMove
from crossdock.problems.trucks import generator, small
from crossdock.problems.trucks.peak import on_docks_needed
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.rules import EVERY_RULE
from crossdock.problems.trucks.seating import why_no_plan
from crossdock.result import Result

if TYPE_CHECKING:
    from crossdock.formulations.doors.formulation import Formulation
    from crossdock.io.plan_tables import PlanTables
    from crossdock.io.tables.source import Source
    from crossdock.io.template import Template
    from crossdock.plots.page import Page
    from crossdock.solvers.matrix import PyomoModel


class TruckKind(Kind[TruckProblem]):
    """Its methods are explained in `Kind`."""

    name = "trucks"
    title = "trucks with time windows"
    sizes = "50x10"
    rules = EVERY_RULE
    keywords = frozenset({"objective", "buffer"})
    naming = Naming(Docking, DockMove)
    result_version = 1
    benchmark = TruckBenchmark()
    methods = LazyTable(
        auto="crossdock.auto.trucks:AUTO",
        search="crossdock.heuristics.trucks.search:SEARCH",
        exact="crossdock.exact.trucks.method:EXACT",
        ilp="crossdock.formulations.trucks.mip:ILP",
        compact="crossdock.formulations.trucks.mip:COMPACT",
        fcfs="crossdock.heuristics.trucks.methods:FCFS_METHOD",
        ls="crossdock.heuristics.trucks.methods:LS_METHOD",
        bvns="crossdock.heuristics.trucks.methods:BVNS_METHOD",
        gvns="crossdock.heuristics.trucks.methods:GVNS_METHOD",
    )
    bounds = LazyTable(spreading="crossdock.relaxations.trucks.bound:SPREADING")

    def json_form(self) -> JsonForm[TruckProblem]:
        from crossdock.io.trucks import json

        return json

    def plan(self, value: object) -> TruckPlan:
        return TruckPlan.of(value)

    def claims_file(self, path: Path, text: str, keywords: Keywords) -> bool:
        return _is_half_of_a_pair(path)

    def read_file(self, path: Path, text: str, name: str, keywords: Keywords) -> TruckProblem:
        return benchmark_text.read(path, name)

    def files(self, problem: TruckProblem, path: Path) -> dict[Path, str]:
        if not _is_half_of_a_pair(path):
            raise InputError("this instance is written as .json, or as the pair .cd and .cf")
        return benchmark_text.files(problem, path)

    def claims_tables(self, source: Source, keywords: Keywords) -> bool:
        from crossdock.io.trucks.shift import are_for_trucks

        return not _is_half_of_a_pair(source) and are_for_trucks(source, keywords)

    def table_keywords(self) -> list[str]:
        from crossdock.io.trucks.shift import ShiftOptions

        return [field.name for field in fields(ShiftOptions)]

    def read_tables(self, source: Source, keywords: Keywords) -> Problem:
        from crossdock.io.schedule.tables import schedule_of
        from crossdock.io.trucks.shift import ShiftOptions, read_shift
        from crossdock.io.trucks.tables import with_time_windows

        refuse_others(keywords, self.table_keywords(), "is for door assignment, and these are trucks with time windows")
        shift = read_shift(source, ShiftOptions(**keywords))
        return schedule_of(shift) if shift.trucks.may_wait else with_time_windows(shift)

    def changed(self, problem: TruckProblem, keywords: Keywords) -> Problem:
        if "buffer" in keywords:
            problem = problem.with_buffer(keywords["buffer"])
        return problem.with_objective(keywords["objective"]) if "objective" in keywords else problem

    def templates(self) -> Mapping[str, Template]:
        from crossdock.io.trucks.templates import TEMPLATES

        return TEMPLATES

    def plan_tables(self) -> PlanTables:
        from crossdock.io.trucks.plans import PLAN_TABLES

        return PLAN_TABLES

    def page(self) -> Page:
        from crossdock.plots.trucks import PAGE

        return PAGE

    def why_infeasible(self, problem: TruckProblem, job: Job) -> str | None:
        return why_no_plan(problem)

    def described(self, problem: TruckProblem, result: Result, is_bound: bool) -> Result:
        if is_bound or not problem.truck_penalties.any():
            return result
        return replace(result, notes=(*result.notes, *on_docks_needed(problem)))

    def build(
        self,
        problem: TruckProblem,
        name: str | Formulation | None,
        binary_z: bool,
        relax: bool,
        families: Iterable[Family],
    ) -> PyomoModel:
        from crossdock.formulations.factory import build_plainly
        from crossdock.formulations.trucks.mip import build

        return build_plainly(self, partial(build, problem, inequalities=families), name or "ilp", binary_z, relax)

    def generate(self, size: str, rng: np.random.Generator, suffix: str) -> TruckProblem | None:
        match = generator.SIZE.fullmatch(size)
        return generator.generate(match, rng, suffix) if match else None

    def awkward_problem(self, rng: np.random.Generator, is_ruled: bool) -> TruckProblem:
        return small.awkward_problem(rng, is_ruled)

    def candidates(self, problem: TruckProblem) -> Iterable[Plan]:
        require_few_plans(problem, small.count_plans(problem))
        return small.every_plan(problem)


def _is_half_of_a_pair(source: Source) -> bool:
    return isinstance(source, Path) and source.suffix.lower() in benchmark_text.SUFFIXES


KIND = TruckKind()

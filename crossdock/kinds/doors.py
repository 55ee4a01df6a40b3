"""Door assignment on a plain dock."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import InputError, at
from crossdock.io.doors import text as benchmark_text
from crossdock.io.doors.published import DoorBenchmark
from crossdock.io.files import TABLES, is_file
from crossdock.io.instances import refuse_others
from crossdock.job import Family, Job, Outcome
from crossdock.kind import JsonForm, Keywords, require_few_plans
from crossdock.kinds.any_dock import DockKind, why_sides_have_no_plan
from crossdock.lazy import LazyTable
from crossdock.methods.method import Method
from crossdock.problems.base import VARIANT, Plan, Problem
from crossdock.problems.doors import generator, small, terminals
from crossdock.problems.doors.any_dock import DOOR_COSTS
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem

if TYPE_CHECKING:
    from crossdock.formulations.doors.formulation import Formulation
    from crossdock.formulations.doors.values import LpPoint
    from crossdock.io.plan_tables import PlanTables
    from crossdock.io.tables.source import Source
    from crossdock.io.template import Template
    from crossdock.plots.page import Page
    from crossdock.solvers.matrix import PyomoModel

_SIGNS_OF_TABLES = {"doors", "distances", "inbound_doors"}
_FOR_A_SHAPE = {"shape", "spacing", "width"}
_BYTES_OF_A_SMALL_FILE = 1_000_000
"""Such a file is quickly read again."""
_MOST_PLANS = 20_000_000
"""For exhaustive search, which costs all the plans of a dock at once."""


class DoorKind(DockKind[DoorProblem]):
    """Its methods are explained in `Kind`."""

    name = "doors"
    sizes = "20x10S5 or terminalL_60x45"
    result_version = 1
    keywords = DockKind.keywords | _FOR_A_SHAPE | {"own_volumes"}
    rules = DockKind.rules | {DOOR_COSTS, VARIANT}
    benchmark = DoorBenchmark()
    methods = LazyTable(
        auto="crossdock.auto.doors:AUTO",
        search="crossdock.heuristics.doors.search.method:SEARCH",
        lns="crossdock.hybrid.doors.method:LNS",
        exact="crossdock.exact.doors.method:EXACT",
        pts1="crossdock.heuristics.doors.pts.method:PTS1",
        pts2="crossdock.heuristics.doors.pts.method:PTS2",
        swaps="crossdock.heuristics.doors.pts.exploration:SWAPS",
        cpsat="crossdock.formulations.doors.cpsat:CPSAT",
    )
    bounds = LazyTable(
        lagrangian="crossdock.relaxations.doors.lagrangian.bound:LAGRANGIAN",
        cuts="crossdock.relaxations.doors.cuts.bound:CUTS",
        spectral="crossdock.relaxations.doors.spectral:SPECTRAL",
        assignment="crossdock.relaxations.doors.assignment.bound:ASSIGNMENT",
        decomposition="crossdock.relaxations.doors.decomposition.bound:DECOMPOSITION",
        semidefinite="crossdock.relaxations.doors.semidefinite.bound:SEMIDEFINITE",
        nearest="crossdock.relaxations.doors.assignment.bound:NEAREST",
    )
    families = LazyTable(
        lifted_capacities="crossdock.relaxations.doors.families:lifted_capacities",
        covers="crossdock.relaxations.doors.families:covers",
        knapsack_products="crossdock.relaxations.doors.knapsack_products:knapsack_products",
        cycles="crossdock.relaxations.doors.cycles:cycles",
        conflicts="crossdock.relaxations.doors.families:conflicts",
        mirror="crossdock.relaxations.doors.families:mirror",
        least_cuts="crossdock.relaxations.doors.families:least_cuts",
    )
    variants = LazyTable(
        balanced="crossdock.formulations.doors.variants.shipped:balanced",
        congested="crossdock.formulations.doors.variants.shipped:congested",
        robust="crossdock.formulations.doors.variants.shipped:robust",
    )

    def json_form(self) -> JsonForm[DoorProblem]:
        from crossdock.io.doors import json

        return json

    def plan(self, value: object) -> DoorPlan:
        return DoorPlan.of(value)

    def read_file(self, path: Path, text: str, name: str, keywords: Keywords) -> DoorProblem:
        with at(path):
            try:
                return benchmark_text.parse(text, name, "own_volumes" in keywords)
            except InputError:
                from crossdock.io.rows.text import SAY_HOW_MANY_ROWS, looks_like

                if looks_like(text):
                    raise InputError(SAY_HOW_MANY_ROWS) from None
                raise

    def files(self, problem: DoorProblem, path: Path) -> dict[Path, str]:
        if path.suffix.lower() in (*TABLES, ".cd", ".cf"):
            raise InputError("this instance is written as .json or .txt")
        return {path: self.as_text(problem)}

    def as_text(self, problem: DoorProblem) -> str:
        return benchmark_text.dump(problem)

    def claims_tables(self, source: Source, keywords: Keywords) -> bool:
        return bool(keywords.keys() & _SIGNS_OF_TABLES)

    def table_keywords(self) -> list[str]:
        from crossdock.io.doors.options import DockOptions

        return [field.name for field in fields(DockOptions)]

    def read_tables(self, source: Source, keywords: Keywords) -> Problem:
        from crossdock.io.doors.options import DockOptions
        from crossdock.io.doors.tables import read_dock

        refuse_others(keywords, self.table_keywords(), "goes with the benchmarks' text format, and this is a table")
        try:
            return read_dock(source, DockOptions(**keywords))
        except InputError:
            from crossdock.io.trucks.shift import holds_trucks

            is_small = isinstance(source, Path) and is_file(source) and source.stat().st_size < _BYTES_OF_A_SMALL_FILE
            if is_small and holds_trucks(source, keywords.get("columns"), keywords.get("encoding")):
                cause = "these are trucks with times: give their docks with --docks FILE or --docks NUMBER"
                raise InputError(f"{source}: {cause}") from None
            raise

    def changed(self, problem: DoorProblem, keywords: Keywords) -> Problem:
        if geometry := {name: keywords[name] for name in keywords.keys() & _FOR_A_SHAPE}:
            if "shape" not in geometry:
                raise InputError(f"--{min(geometry)} lays the dock out anew, and needs --shape too")
            problem = problem.with_shape(**geometry)
        return super().changed(problem, keywords) if keywords.keys() & DockKind.keywords else problem

    def templates(self) -> Mapping[str, Template]:
        from crossdock.io.doors.templates import TEMPLATES

        return TEMPLATES

    def plan_tables(self) -> PlanTables:
        from crossdock.io.doors.plans import PLAN_TABLES

        return PLAN_TABLES

    def page(self) -> Page:
        from crossdock.plots.doors.page import PLAIN

        return PLAIN

    def why_infeasible(self, problem: DoorProblem, job: Job) -> str | None:
        reason = why_sides_have_no_plan(problem.sides, job)
        if reason is None and problem.move_limit:
            return problem.move_limit.why_too_few(problem.sides)
        return reason

    def bound_with_variants(
        self, problem: DoorProblem, job: Job, run: Callable[[DoorProblem, Job], Outcome]
    ) -> Outcome:
        from crossdock.relaxations.doors.varied import from_the_plain_dock

        return from_the_plain_dock(problem, job, run)

    def default_bounds(self) -> list[str]:
        of_the_thesis = ["lp:M20", "lp:M21", "lagrangian", "lagrangian(relaxation=knapsacks)"]
        return [*of_the_thesis, "assignment", "spectral", "cuts", "decomposition", "semidefinite"]

    def formulations(self) -> Mapping[str, Formulation]:
        from crossdock.formulations.doors.factory import FORMULATIONS, formulation_for

        return {name: formulation_for(name) for name in FORMULATIONS}

    def method_of(self, formulation: Formulation, is_lp: bool) -> Method:
        from crossdock.formulations.doors.mip import mip_of
        from crossdock.relaxations.doors.lp import lp_of

        return lp_of(formulation) if is_lp else mip_of(formulation)

    def build(
        self,
        problem: DoorProblem,
        name: str | Formulation | None,
        binary_z: bool,
        relax: bool,
        families: Iterable[Family],
    ) -> PyomoModel:
        from crossdock.formulations.doors.factory import build

        return build(problem, name or "M20", binary_z, relax=relax, inequalities=families)

    def lp_point(self, model: PyomoModel) -> LpPoint:
        from crossdock.formulations.doors.values import LpPoint

        return LpPoint.of(model)

    def generate(self, size: str, rng: np.random.Generator, suffix: str) -> DoorProblem | None:
        if match := generator.SIZE.fullmatch(size):
            return generator.generate(match, rng, suffix)
        match = terminals.SIZE.fullmatch(size)
        return terminals.generate(match, rng, suffix) if match else None

    def awkward_problem(self, rng: np.random.Generator, is_ruled: bool) -> DoorProblem:
        return small.awkward_problem(rng, is_ruled)

    def candidates(self, problem: DoorProblem) -> Iterable[Plan]:
        inbound, outbound = map(small.assignments, problem.sides)
        require_few_plans(problem, len(inbound) * len(outbound), _MOST_PLANS)
        if not len(inbound) or not len(outbound):
            return []
        costs = small.costs_of(problem, inbound, outbound)
        if problem.variation:
            return _best_with_variants(problem, inbound, outbound, costs)
        first, second = np.unravel_index(costs.argmin(), costs.shape)
        return [DoorPlan(inbound[first], outbound[second])]


def _best_with_variants(problem: DoorProblem, inbound: Ints, outbound: Ints, travel: Floats) -> list[Plan]:
    """The best pair of an `inbound` and an `outbound` assignment. They are evaluated from the least `travel` on."""
    require_few_plans(problem, travel.size)
    least_added = problem.variation.least_cost if problem.variation else 0.0
    best: list[Plan] = []
    best_cost = math.inf
    for first, second in zip(*np.unravel_index(np.argsort(travel, axis=None), travel.shape), strict=True):
        if travel[first, second] + least_added >= best_cost:
            break
        plan = DoorPlan(inbound[first], outbound[second])
        evaluation = problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < best_cost:
            best, best_cost = [plan], evaluation.cost
    return best


KIND = DoorKind()

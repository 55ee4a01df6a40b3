"""Row layouts: a straight dock whose trucks both bring and take freight."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from crossdock.errors import InputError, at
from crossdock.io.files import TABLES
from crossdock.io.instances import refuse_others
from crossdock.io.rows import text as benchmark_text
from crossdock.io.rows.published import RowBenchmark
from crossdock.kind import JsonForm, Keywords, Kind, Naming, require_few_plans
from crossdock.lazy import LazyTable
from crossdock.problems.base import Plan, Problem
from crossdock.problems.comparison import Placing, PositionMove
from crossdock.problems.rows import generator, small
from crossdock.problems.rows.plan import RowPlan
from crossdock.problems.rows.problem import RowProblem, checked_rows

if TYPE_CHECKING:
    from crossdock.io.plan_tables import PlanTables
    from crossdock.io.tables.source import Source
    from crossdock.plots.page import Page


class RowKind(Kind[RowProblem]):
    """Its methods are explained in `Kind`."""

    name = "rows"
    title = in_words = "a row layout"
    sizes = "rows_24x3"
    keywords = frozenset({"rows"})
    naming = Naming(Placing, PositionMove)
    variant_of = "doors"
    benchmark = RowBenchmark()
    methods = LazyTable(
        auto="crossdock.auto.rows:AUTO",
        search="crossdock.heuristics.rows.search:SEARCH",
        exact="crossdock.exact.rows.method:EXACT",
    )
    bounds = LazyTable(cuts="crossdock.relaxations.rows.bound:CUTS")

    def json_form(self) -> JsonForm[RowProblem]:
        from crossdock.io.rows import json

        return json

    def plan(self, value: object) -> RowPlan:
        return RowPlan.of(value)

    def claims_file(self, path: Path, text: str, keywords: Keywords) -> bool:
        return "rows" in keywords

    def read_file(self, path: Path, text: str, name: str, keywords: Keywords) -> RowProblem:
        rows = checked_rows(keywords["rows"])
        with at(path):
            return benchmark_text.parse(text, f"{name.removesuffix(f'_r{rows}')}_r{rows}", rows)

    def claims_tables(self, source: Source, keywords: Keywords) -> bool:
        is_named_so = not isinstance(source, Path) or source.suffix.lower() in TABLES
        return "rows" in keywords and (is_named_so or bool(keywords.keys() - {"rows", "encoding"}))

    def table_keywords(self) -> list[str]:
        from crossdock.io.rows.tables import RowOptions

        return [field.name for field in fields(RowOptions)]

    def read_tables(self, source: Source, keywords: Keywords) -> Problem:
        from crossdock.io.rows.tables import RowOptions, read_rows

        because = "does not go with --rows, whose dock is straight with one truck a door"
        refuse_others(keywords, self.table_keywords(), because)
        return read_rows(source, RowOptions(**keywords))

    def changed(self, problem: RowProblem, keywords: Keywords) -> Problem:
        if problem.rows != checked_rows(keywords["rows"]):
            raise InputError(
                f"--rows goes with a row layout's text file or a table of flows, and this has {problem.rows}"
            )
        return problem

    def plan_tables(self) -> PlanTables:
        from crossdock.io.rows.plans import PLAN_TABLES

        return PLAN_TABLES

    def page(self) -> Page:
        from crossdock.plots.rows import PAGE

        return PAGE

    def generate(self, size: str, rng: np.random.Generator, suffix: str) -> RowProblem | None:
        match = generator.SIZE.fullmatch(size)
        return generator.generate(match, rng, suffix) if match else None

    def awkward_problem(self, rng: np.random.Generator, is_ruled: bool) -> RowProblem:
        return small.awkward_problem(rng)

    def candidates(self, problem: RowProblem) -> Iterable[Plan]:
        require_few_plans(problem, small.count_plans(problem))
        return small.every_plan(problem)


KIND = RowKind()

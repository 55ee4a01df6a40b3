"""From a config to its tasks. Whatever is wrong with it is found here, before the first run."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from crossdock.api.families import names_a_file
from crossdock.api.solve import checked_parameters, make_job
from crossdock.errors import InputError, at, choose
from crossdock.experiments.config import MAX_RUNS, Config, Group
from crossdock.experiments.instances import Instances
from crossdock.experiments.provenance import code_of_run
from crossdock.experiments.task import Task, default_parameters
from crossdock.fingerprint import digest
from crossdock.io.files import as_path
from crossdock.io.plans import read_plan
from crossdock.job import Parameters
from crossdock.methods import methods
from crossdock.methods.lookup import Found, find, find_method, without_lp
from crossdock.problems.base import Problem
from crossdock.scripts.references import carrying, is_reference, load, split
from crossdock.scripts.script import Script
from crossdock.solvers.lookup import about, solver_name
from crossdock.stopping import Stop

_KILL_UNLIMITED_AFTER = 86_400.0


@dataclass(frozen=True)
class Part:
    """One group's tasks on one solver. Parts can be run at different times into one folder."""

    group: str
    solver: str | None
    definition: str
    """A digest of the group and its instances, which tells whether a part that ran earlier still belongs."""
    tasks: list[Task]


def expand(config: Config, folder: Path, instances: Instances, solvers: Sequence[str] = ()) -> list[Part]:
    parts = []
    for group in config.runs:
        with at(f"group {group.name}"):
            tasks = list(
                {task.key: task for task in _tasks(group, folder, instances, solvers or config.solvers)}.values()
            )
        definition = digest([group.model_dump(exclude_defaults=True), sorted({task.problem.digest for task in tasks})])
        for solver in dict.fromkeys(task.solver for task in tasks):
            parts.append(Part(group.name, solver, definition, [task for task in tasks if task.solver == solver]))
    return parts


def _tasks(group: Group, folder: Path, instances: Instances, solvers: Sequence[str]) -> Iterator[Task]:
    problems = instances.matching(group.instances)
    axes = [value for key, value in group if isinstance(value, list) and key != "instances"]
    if len(problems) * math.prod(map(len, [*axes, *group.parameters.values()])) > MAX_RUNS:
        raise InputError(f"its lists make more than {MAX_RUNS:,} runs")
    samples = {problem.kind: problem for problem, _ in problems}
    variants = {kind: list(_variants(group, sample, folder, solvers)) for kind, sample in samples.items()}
    for problem, source in problems:
        for variant in variants[problem.kind]:
            start = read_plan(problem, variant["start"]) if isinstance(variant["start"], Path) else variant["start"]
            yield from (Task(problem, source, seed=seed, **variant | {"start": start}) for seed in group.seeds)


def _variants(group: Group, sample: Problem, folder: Path, solvers: Sequence[str]) -> Iterator[dict[str, Any]]:
    """Every combination of method and settings for the problems of the sample's kind."""
    named = [group.methods, group.start, list(group.parameters.values())]
    scripts = {file: Script.read(folder / as_path(file)) for file in _files(named, group.inequalities)}
    variants: list[dict[str, Any]] = []
    with carrying(scripts):
        chosen = {found.name: found for found in (find(wanted, sample.kind) for wanted in group.methods)}
        for parameter in group.parameters:
            if not any(found.method.has_parameter(parameter) for found in chosen.values()):
                raise InputError(f"unknown parameter {parameter!r}: none of {', '.join(chosen)} has it")
        for found in chosen.values():
            variants += _settings(group, sample, found, folder, solvers)
    for variant in variants:
        # Each run carries only the files that it uses, so that an edit to another leaves it finished.
        used = [variant["method"], variant["start"], list(variant["parameters"].values())]
        yield variant | {"scripts": {file: scripts[file] for file in _files(used, [variant["inequalities"]])}}


def _settings(
    group: Group, sample: Problem, found: Found, folder: Path, solvers: Sequence[str]
) -> Iterator[dict[str, Any]]:
    """Every combination of settings for one method, as arguments of `Task`."""
    method = found.method
    own = {key: values for key, values in group.parameters.items() if method.has_parameter(key)}
    limits: tuple[list[Any] | None, ...] = (group.time_limit, group.iterations, group.no_improvement, group.target)
    starts = [_start(start, sample.kind, folder) for start in group.start]
    stops = [Stop(*values) for values in product(*(axis or [None] for axis in limits))]
    for threads, stop, start, families, values in product(
        group.threads, stops, starts, group.inequalities, product(*own.values())
    ):
        parameters = dict(zip(own, values, strict=True))
        with at(found.name):
            parsed = method.parse(parameters)
            for reference in _references(list(values)):
                load(reference)
        # Reports tell runs apart by these values, so another spelling, such as "false" or "tim", gives way to ours.
        ours = parsed.as_json()
        parameters |= {key: ours[key] for key, value in parameters.items() if _is_respelt(value, parsed, key)}
        used = [method, find_method(start, sample.kind).method] if isinstance(start, str) else [method]
        for solver in _solvers(group, found, parsed, solvers):
            with at(found.name):
                job = make_job(stop, min(group.seeds), threads, solver, families)
            checked_parameters(found, job, start, parameters, {})
            yield {
                "method": found.name,
                "is_bound": found.is_bound,
                "solver": solver,
                "threads": threads,
                "stop": stop,
                "start": start,
                "inequalities": tuple(families),
                "parameters": parameters,
                "defaults": default_parameters(method),
                "code": code_of_run(type(sample), used, job.inequalities),
                # Building and compiling come on top of the time limit, and solvers overrun it.
                "kill_after": group.kill_after
                or (_KILL_UNLIMITED_AFTER if stop.seconds is None else 1.5 * stop.seconds + 300),
            }


def _is_respelt(given: object, parsed: Parameters, key: str) -> bool:
    """Whether parsing gave another value that JSON can hold. A user's parameter may become an object of any kind."""
    value = getattr(parsed, key)
    return isinstance(value, str | int | float | list | tuple) and value != given


def _solvers(group: Group, found: Found, parameters: Parameters, solvers: Sequence[str]) -> Sequence[str | None]:
    if "solver" not in found.method.takes_with(parameters):
        return [None]
    if group.solvers:
        return [solver_name(solver) for solver in group.solvers]
    names = [solver_name(solver) for solver in solvers]
    if found.name == "Q":  # SCIP stands in for a solver that cannot take it
        return [name if about(name).takes_quadratic else "scip" for name in names]
    return names


def _start(start: str, kind: str, folder: Path) -> str | Path | None:
    if is_reference(start):
        return find_method(start, kind).name
    if Path(start).suffix:
        return folder / start
    name = choose(start, ["none", *methods(kind)], "start")
    return None if name == "none" else name


def _files(values: list[Any], inequalities: Iterable[Sequence[str]]) -> list[str]:
    """The user's files that these settings and these sets of families name."""
    references = [*_references(values), *(name for names in inequalities for name in names if names_a_file(name))]
    return list(dict.fromkeys(split(reference)[0] for reference in references))


def _references(value: object) -> Iterator[str]:
    """Each `FILE.py:NAME` in a value or in lists of values."""
    if isinstance(value, list):
        for item in value:
            yield from _references(item)
    elif isinstance(value, str) and is_reference(value) and not value.strip().lower().endswith(".py"):
        yield without_lp(value)

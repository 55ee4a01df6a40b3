"""From a config to its tasks. Whatever is wrong with it is found here, before the first run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from crossdock.api.scripts import split
from crossdock.api.solve import checked_parameters, make_job
from crossdock.errors import InputError, at, choose
from crossdock.experiments.config import MAX_RUNS, Config, Group
from crossdock.experiments.instances import Instances
from crossdock.experiments.provenance import code_of_run
from crossdock.experiments.task import Script, Task, default_parameters
from crossdock.fingerprint import digest
from crossdock.io.files import read_text
from crossdock.io.plans import read_plan
from crossdock.methods import Method, bounds, methods
from crossdock.problems.base import Problem
from crossdock.solvers.run import SOLVERS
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
    table = methods(sample.kind) | bounds(sample.kind)
    chosen = {(name := choose(wanted, table, "method")): table[name] for wanted in group.methods}
    for parameter in group.parameters:
        if not any(parameter in method.parameters.model_fields for method in chosen.values()):
            raise InputError(f"unknown parameter {parameter!r}: none of {', '.join(chosen)} has it")
    for name, method in chosen.items():
        yield from _settings(group, sample, name, method, folder, solvers)


def _settings(
    group: Group, sample: Problem, name: str, method: Method, folder: Path, solvers: Sequence[str]
) -> Iterator[dict[str, Any]]:
    """Every combination of settings for one method, as arguments of `Task`."""
    kind = sample.kind
    own = {key: values for key, values in group.parameters.items() if key in method.parameters.model_fields}
    limits: tuple[list[Any] | None, ...] = (group.time_limit, group.iterations, group.no_improvement, group.target)
    starts = [_start(start, kind, folder) for start in group.start]
    scripts = [tuple(_script(item, folder) for item in names) for names in group.inequalities]
    stops = [Stop(*values) for values in product(*(axis or [None] for axis in limits))]
    for solver, threads, stop, start, families, values in product(
        _solvers(group, name, method, solvers), group.threads, stops, starts, scripts, product(*own.values())
    ):
        parameters = dict(zip(own, values, strict=True))
        with at(name):
            job = make_job(stop, min(group.seeds), threads, solver, [script.load() for script in families])
        parsed = checked_parameters(name, method, job, start, parameters, {}).model_dump(mode="json")
        # Reports tell runs apart by these values, so another spelling, such as "false" or "tim", gives way to ours.
        parameters |= {key: parsed[key] for key, value in parameters.items() if parsed[key] != value}
        used = {name: method}
        if isinstance(start, str):
            used[start] = methods(kind)[start]
        built_in = [script.load() for script in families if not script.path]
        yield {
            "method": name,
            "is_bound": name in bounds(kind),
            "solver": solver,
            "threads": threads,
            "stop": stop,
            "start": start,
            "inequalities": families,
            "parameters": parameters,
            "defaults": default_parameters(method),
            "code": code_of_run(type(sample), used, built_in),
            # Building and compiling come on top of the time limit, and solvers overrun it.
            "kill_after": group.kill_after
            or (_KILL_UNLIMITED_AFTER if stop.seconds is None else 1.5 * stop.seconds + 300),
        }


def _solvers(group: Group, name: str, method: Method, solvers: Sequence[str]) -> Sequence[str | None]:
    if "solver" not in method.takes:
        return [None]
    if name == "Q" and not group.solvers:
        return ["scip"]
    return [choose(solver, SOLVERS, "solver") for solver in group.solvers or solvers]


def _start(start: str, kind: str, folder: Path) -> str | Path | None:
    if Path(start).suffix:
        return folder / start
    name = choose(start, ["none", *methods(kind)], "start")
    return None if name == "none" else name


def _script(name: str, folder: Path) -> Script:
    if (script := split(name)) is None:
        return Script(name)
    path = folder / script[0]
    with at(path):
        return Script(name, str(path), read_text(path))

"""From a config to its tasks. Whatever is wrong with it is found here, before the first run."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, product, starmap
from pathlib import Path
from typing import NamedTuple, TypeVar

from crossdock.api.lookup import Found, find, find_method, names_of
from crossdock.api.solve import checked_parameters, make_job
from crossdock.errors import InputError, at, choose
from crossdock.experiments.changes import Changes
from crossdock.experiments.config import BEST_KNOWN, MAX_RUNS, Config, Group
from crossdock.experiments.instances import Instances
from crossdock.experiments.named_files import files_in, references_in, scripts_of
from crossdock.experiments.provenance import code_for_scripts, code_of_run
from crossdock.experiments.published import best_known_costs
from crossdock.experiments.task import Source, Task, default_parameters
from crossdock.fingerprint import digest
from crossdock.io.plans import read_plan
from crossdock.job import Parameters
from crossdock.methods.method import LP, Method
from crossdock.problems.base import Problem
from crossdock.scripts.families import parameters_of, resolve, with_parameters
from crossdock.scripts.references import carrying, is_reference, load
from crossdock.scripts.script import Script
from crossdock.solvers.lookup import about, solver_name
from crossdock.stopping import Stop

_Limit = TypeVar("_Limit")

_KILL_UNLIMITED_AFTER = 86_400.0
"""The seconds after which a run without a time limit counts as hung."""
_OVERRUN_FACTOR = 1.5
"""Solvers overrun their time limit, so a run gets this multiple of it before it counts as hung."""
_SET_UP_SECONDS = 300
"""It also gets so long for building and compiling."""


@dataclass(frozen=True)
class Part:
    """One group's tasks on one solver. Parts can be run at different times into one folder."""

    group: str
    """The name of the `[[runs]]` table."""
    solver: str | None
    """None for the methods that use no solver."""
    definition: str
    """A digest of the group and its instances, which tells whether a part that ran earlier still belongs."""
    tasks: list[Task]
    """Its runs, each once."""


class _Setting(NamedTuple):
    """One method with one choice of settings, which is run on every instance and with every seed."""

    template: Task
    """Its task for one instance and one seed."""
    plan_file: Path | None
    """The start if it is a file, which has to be read for each instance."""


def expand(config: Config, folder: Path, instances: Instances, solvers: Sequence[str] = ()) -> list[Part]:
    """Make and check all the tasks of a config.

    Args:
        config: What is to be run.
        folder: Where the config's paths count from.
        instances: Reads the instances that its groups name.
        solvers: They replace the config's, but not those that a group names for itself.

    Raises:
        InputError: A run could not start as it is asked for. The message names the group.
    """
    named = config.solvers if "solvers" in config.model_fields_set else []
    parts = []
    for group in config.runs:
        with at(f"group {group.name}"):
            tasks = without_repeats(_tasks(group, folder, instances, solvers or named))
        instance_digests = sorted({task.problem.digest for task in tasks})
        definition = digest([group.model_dump(exclude_defaults=True), instance_digests])
        for solver in dict.fromkeys(task.solver for task in tasks):
            parts.append(Part(group.name, solver, definition, [task for task in tasks if task.solver == solver]))
    return parts


def without_repeats(tasks: Iterable[Task]) -> list[Task]:
    """The `tasks` in their order, with one of each key."""
    return list({task.key: task for task in tasks}.values())


def _tasks(group: Group, folder: Path, instances: Instances, solvers: Sequence[str]) -> Iterator[Task]:
    problems = instances.matching(group.instances)
    axes = [value for key, value in group if isinstance(value, list) and key != "instances"]
    axes += group.parameters.values()
    if len(problems) * math.prod(map(len, axes)) > MAX_RUNS:
        raise InputError(f"its lists make more than {MAX_RUNS:,} runs")

    # Settings are checked once for each kind of problem, and not for each instance.
    changes = Changes(group, folder)
    samples = {problem.kind: (problem, source) for problem, source in problems}
    settings = {
        kind: _settings(group, *sample, folder, solvers, changes.parameters) for kind, sample in samples.items()
    }
    for problem, source, changed in chain.from_iterable(starmap(changes.subjects, problems)):
        for template, plan_file in settings[problem.kind]:
            code = code_for_scripts(template.code) if problem.variants else template.code
            start = template.start if plan_file is None else read_plan(problem, plan_file)
            task = replace(template, problem=problem, source=source, start=start, code=code, changes=changed)
            if task.aims_at_the_best_known:
                task = replace(task, stop=replace(task.stop, target=_best_known(problem, source)))
            for seed in group.seeds:
                yield replace(task, seed=seed)


def _best_known(problem: Problem, source: Source) -> float:
    if source != "published" or problem.name not in best_known_costs():
        what = " + ".join([problem.name, *problem.variants])
        raise InputError(f"the target is {BEST_KNOWN}, and no cost is published for {what}: give a number")
    return best_known_costs()[problem.name]


def _settings(
    group: Group, sample: Problem, source: Source, folder: Path, solvers: Sequence[str], of_variants: set[str]
) -> list[_Setting]:
    """Every combination of method and settings for the problems of the sample's kind.

    `of_variants` are the names of the parameters that variants take.
    """
    scripts = scripts_of(group, folder)
    settings: list[_Setting] = []
    with carrying(scripts):
        found_in_order = [find(wanted, sample.kind) for wanted in group.methods]
        chosen = {found.name: found for found in found_in_order}
        families = list(dict.fromkeys(chain.from_iterable(group.inequalities)))
        of_families = {parameter for family in resolve(families) for parameter in parameters_of(family)}
        for parameter in group.parameters.keys() - of_families - of_variants:
            if not any(found.method.has_parameter(parameter) for found in chosen.values()):
                takers = ", ".join([*chosen, *families, *chain.from_iterable(group.variants)])
                raise InputError(f"unknown parameter {parameter!r}: none of {takers} has it")
        for found in chosen.values():
            settings += _settings_of_method(found, group, sample, source, folder, solvers)
    return [setting._replace(template=_with_scripts(setting.template, scripts)) for setting in settings]


def _with_scripts(task: Task, scripts: dict[str, Script]) -> Task:
    """Each run carries only the files that it uses, so that an edit to another leaves it finished."""
    used = files_in([task.method, task.start, list(task.parameters.values())], [task.inequalities])
    if not used:
        return task
    return replace(task, scripts={file: scripts[file] for file in used}, code=code_for_scripts(task.code))


def _settings_of_method(
    found: Found, group: Group, sample: Problem, source: Source, folder: Path, solvers: Sequence[str]
) -> Iterator[_Setting]:
    """Every combination of the group's settings for one method."""
    method = found.method
    own_axes = {name: values for name, values in group.parameters.items() if method.has_parameter(name)}
    starts = [_start(start, sample.kind, folder) for start in group.start]
    for threads, (stop, aims_at_the_best_known), start, families, values in product(
        group.threads, _stops(group), starts, _sets_of_families(group), product(*own_axes.values())
    ):
        with at(found.name):
            parameters, parsed = _parameters(method, dict(zip(own_axes, values, strict=True)))
        methods_used = [method]
        if isinstance(start, str):
            methods_used.append(find_method(start, sample.kind).method)
        for solver in _solvers(group, found, parsed, solvers):
            with at(found.name):
                job = make_job(stop, min(group.seeds), threads, solver, families)
            checked_parameters(found, job, start, parameters, {})  # raises at a setting that would be ignored
            template = Task(
                problem=sample,
                source=source,
                method=found.name,
                is_bound=found.is_bound,
                solver=solver,
                seed=job.seed,
                threads=threads,
                stop=stop,
                start=start if isinstance(start, str) else None,
                inequalities=tuple(families),
                scripts={},
                parameters=parameters,
                defaults=default_parameters(method),
                code=code_of_run(type(sample), methods_used, job.inequalities, solver),
                kill_after=group.kill_after or _default_kill_after(stop),
                saves_multipliers=group.save_multipliers,
                aims_at_the_best_known=aims_at_the_best_known,
            )
            yield _Setting(template, start if isinstance(start, Path) else None)


def _sets_of_families(group: Group) -> Iterator[list[str]]:
    """Each of the group's sets, with every combination of the group's parameters that its families have."""
    for names in group.inequalities:
        taken = [parameters_of(family) for family in resolve(names)]
        axes = {key: values for key, values in group.parameters.items() if any(key in own for own in taken)}
        for values in product(*axes.values()):
            given = dict(zip(axes, values, strict=True))
            yield [
                with_parameters(name, {key: value for key, value in given.items() if key in own})
                for name, own in zip(names, taken, strict=True)
            ]


def _stops(group: Group) -> Iterator[tuple[Stop, bool]]:
    """Each with whether its target only stands in for an instance's best-known cost."""
    combinations = product(
        _or_no_limit(group.time_limit),
        _or_no_limit(group.iterations),
        _or_no_limit(group.no_improvement),
        _or_no_limit(group.target),
    )
    for seconds, iterations, no_improvement, target in combinations:
        yield (
            Stop(seconds, iterations, no_improvement, 0.0 if isinstance(target, str) else target),
            target == BEST_KNOWN,
        )


def _or_no_limit(axis: Sequence[_Limit] | None) -> Sequence[_Limit | None]:
    return axis or [None]


def _default_kill_after(stop: Stop) -> float:
    if stop.seconds is None:
        return _KILL_UNLIMITED_AFTER
    return _OVERRUN_FACTOR * stop.seconds + _SET_UP_SECONDS


def _parameters(method: Method, given: dict[str, object]) -> tuple[dict[str, object], Parameters]:
    """The `given` parameters as a record will hold them, and as the `method` takes them."""
    parsed = method.parse(given)
    for reference in references_in(list(given.values())):
        load(reference)  # raises at a file or a name that is not there
    # Reports tell runs apart by these values, so another spelling, such as "false" or "tim", gives way to ours.
    ours = parsed.as_json()
    respelt = {name: ours[name] for name, value in given.items() if _is_respelt(value, parsed, name)}
    return given | respelt, parsed


def _is_respelt(given: object, parsed: Parameters, key: str) -> bool:
    """Whether parsing gave another value that JSON can hold. A user's parameter may become an object of any kind."""
    value = getattr(parsed, key)
    return isinstance(value, str | int | float | list | tuple) and value != given


def _solvers(group: Group, found: Found, parameters: Parameters, solvers: Sequence[str]) -> Sequence[str | None]:
    if "solver" not in found.method.takes_with(parameters):
        return [None]
    if group.solvers:
        return [solver_name(solver) for solver in group.solvers]
    if not solvers and found.name.startswith(LP):  # it takes the quicker way by itself
        return [None]
    names = [solver_name(solver) for solver in solvers or Config.model_fields["solvers"].default]
    if found.name == "Q":  # SCIP stands in for a solver that cannot take it
        return [name if about(name).takes_quadratic else "scip" for name in names]
    return names


def _start(start: str, kind: str, folder: Path) -> str | Path | None:
    """A method's name, the path of a plan, or None."""
    if is_reference(start):
        return find_method(start, kind).name
    if Path(start).suffix:
        return folder / start
    name = choose(start, ["none", *names_of(kind, is_bound=False)], "start")
    return None if name == "none" else name

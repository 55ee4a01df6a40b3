"""One run of an experiment, complete enough to travel to another process or machine."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, Literal, TypeVar

from crossdock.api.solve import bound, solve
from crossdock.errors import NotApplicableError
from crossdock.experiments.environment import machine, solver_version, versions_with
from crossdock.faults import ScriptError
from crossdock.fingerprint import digest
from crossdock.methods import Method
from crossdock.problems.base import Plan, Problem
from crossdock.scripts.references import carrying
from crossdock.scripts.script import Script
from crossdock.stopping import Stop

FORMAT = "crossdock/run"
VERSION = 1

Record = dict[str, Any]
Source = Literal["published", "generated", "file"]

_Point = TypeVar("_Point")

_TRACE_STRETCH = 1.15


@dataclass(frozen=True)
class Task:
    problem: Problem
    source: Source
    method: str
    is_bound: bool
    solver: str | None
    seed: int
    threads: int
    stop: Stop
    start: str | Plan | None
    inequalities: tuple[str, ...]
    scripts: dict[str, Script]
    """The user's files that the run needs, by their names in the config. A worker takes them from here."""
    parameters: dict[str, Any]
    defaults: dict[str, object]
    """The values of the method's parameters where none is given."""
    code: str
    """A digest of the source code behind the run, without the user's scripts."""
    kill_after: float

    @cached_property
    def settings(self) -> dict[str, Any]:
        return {
            "instance": self.problem.name,
            "problem": self.problem.kind,
            "source": self.source,
            "shape": list(self.problem.shape),
            "digest": self.problem.digest,
            "method": self.method,
            "solver": self.solver,
            "seed": self.seed,
            "threads": self.threads,
            "stop": {name: value for name, value in vars(self.stop).items() if value is not None},
            "start": dict(self.start) if isinstance(self.start, Plan) else self.start,
            "inequalities": list(self.inequalities),
            "parameters": self.parameters,
            "defaults": self.defaults,
            "is_bound": self.is_bound,
            "code": self.code,
            "scripts": [script.digest for script in self.scripts.values()],
        }

    @cached_property
    def key(self) -> str:
        """Equal for two tasks only if the saved run of one answers the other."""
        return digest([self.settings, solver_version(self.solver)])

    def record(self, **outcome: object) -> Record:
        return {
            "format": FORMAT,
            "version": VERSION,
            "key": self.key,
            **self.settings,
            **outcome,
            "finished": datetime.now(UTC).isoformat(timespec="seconds"),
            "versions": versions_with(self.solver),
            "machine": machine(),
        }


def default_parameters(method: Method) -> dict[str, object]:
    """The default of each of the method's parameters that has one, as JSON holds it."""
    return method.parameters.model_construct().as_json()


def execute(task: Task) -> Record:
    """Run the task. The record holds a `result`, the reason why the method `declined`, or an `error`."""
    try:
        shared: dict[str, Any] = {
            "solver": task.solver,
            "stop": task.stop,
            "seed": task.seed,
            "threads": task.threads,
            "inequalities": task.inequalities,
            "parameters": task.parameters,
        }
        with carrying(task.scripts):
            if task.is_bound:
                result = bound(task.problem, task.method, **shared)
            else:
                result = solve(task.problem, task.method, start=task.start, **shared)
    except NotApplicableError as error:
        return task.record(declined=str(error))
    except ScriptError as error:
        return task.record(error=str(error))
    except Exception as error:
        return task.record(error=f"{type(error).__name__}: {error}")
    if result.stop in ("interrupted", "failed"):
        return task.record(error=f"the run stopped: {result.stop}")
    saved = result.to_dict()
    saved["trace"] = _thinned(saved["trace"], [point.seconds for point in result.trace])
    if task.method == "lagrangian" and (history := result.details.get("history")):
        saved["details"]["history"] = _thinned(history, [record["seconds"] for record in history])
    return task.record(result=saved)


def _thinned(points: list[_Point], seconds: list[float]) -> list[_Point]:
    """The last point of each stretch of time, where each stretch is a little longer than the one before."""
    stretches = [math.floor(math.log(moment + 0.01, _TRACE_STRETCH)) for moment in seconds]
    return list(dict(zip(stretches, points, strict=True)).values())

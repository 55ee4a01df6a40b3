"""The answer that every method returns."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Generic, Literal

from crossdock.errors import printable
from crossdock.job import Details
from crossdock.monitor import TracePoint
from crossdock.problems import display
from crossdock.problems.base import JsonObject, PlanT
from crossdock.problems.comparison import Assignment, Comparison, Docking, Freight, Placing

FORMAT = "crossdock/result"
VERSION = 2
_KINDS_OF_VERSION_1 = ("doors", "trucks", "routing")
"""Their results are still saved as version 1, which every release reads. Version 2 adds kinds of problem."""
_KEYS_OF_VERSION_2 = ("directions", "freight")

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

_TRACE_DECIMALS = 6
"""A saved trace has its times to the microsecond."""


@dataclass(frozen=True, repr=False)
class Result(Generic[PlanT]):
    """What `solve` and `bound` return: the best plan, the best bound, and what the two prove.

    `print(result)` gives a summary with the plan, a notebook shows it as tables, and `write_result` saves it. To a type
    checker, the result of a `DoorProblem` is a `Result[DoorPlan]`, and likewise for the other problems.

    Args:
        status: `optimal` if the bound meets the plan's cost, and `feasible` for any other plan. Without a plan it is
            `infeasible` if that was proved, and else `unknown`, as it is for most results of `bound`.
        stop: Why the run ended. `solved` means that the method ran to its end, and `gap` that it did so with a bound
            that stays below the cost. `time`, `iterations`, `no_improvement` and `target` name a stop rule. The others
            are `memory`, `interrupted` for Ctrl-C, and `failed` for a solver that gave up.
        objective: The evaluator's cost of `solution`, or None without a plan.
        bound: A proved lower bound on the optimum, or None. `solve` rounds it up where all costs are whole.
        seconds: The time in the method, to which the time limit applies.
        solution: The best plan, which breaks no rule and is of the problem's kind. None if the method found none.
        method: The name of the method or bound.
        instance: The name of the instance.
        build_seconds: The time for building models and checking the answer, which comes on top of `seconds`.
        compile_seconds: The time for compiling kernels or loading them, which comes on top too.
        notes: What a reader should know, such as why the instance is infeasible or why a claim was dropped.
        details: The method's own figures, such as `nodes` and `iterations`.
        assignments: The solution by name, with an entry for each truck at a door. It is empty without names.
        comparison: The cost of the start, the saving and the trucks that move, if the start was a plan. Else None.
        trace: The seconds, best cost and best bound at each improvement of either.
        problem: The kind of problem: `doors`, `flexible`, `rows`, `trucks` or `routing`.
        parts: What `objective` is the sum of: `transfers` and `penalties` for trucks, and `trucks` and `time` for
            routing. It is empty for doors.
        directions: On a flexible dock, what each door for either direction has become: `inbound`, `outbound` or
            `unused`, by the door's name.
        freight: On a flexible dock, named tuples (origin, destination, door, quantity) that say which freight goes to
            which door of the destinations that have several.

    Example:
        >>> problem = cd.DoorProblem([[20, 5], [0, 30]], [[8, 9], [9, 8]], 35, 35)
        >>> result = cd.solve(problem)
        >>> result.status, result.objective, result.bound, result.gap
        ('optimal', 445.0, 445.0, 0.0)
    """

    status: Status
    """What is known: `optimal`, `feasible`, `infeasible` or `unknown`."""
    stop: str
    """Why the run ended."""
    objective: float | None
    """The evaluator's cost of `solution`."""
    bound: float | None
    """A proved lower bound on the optimum."""
    seconds: float
    """The time to which the limit applies."""
    solution: PlanT | None
    """The best plan that was found."""
    method: str = ""
    """The name of the method or bound."""
    instance: str = ""
    """The name of the instance."""
    build_seconds: float = 0.0
    """The time off the clock for building models and checking the answer."""
    compile_seconds: float = 0.0
    """The time off the clock for compiling."""
    notes: tuple[str, ...] = ()
    """What a reader should know."""
    details: Details = field(default_factory=dict)
    """The method's own figures."""
    assignments: tuple[Assignment | Docking | Placing, ...] = ()
    """The solution by name, if the instance has names."""
    comparison: Comparison | None = None
    """The solution against a start that was a plan."""
    trace: tuple[TracePoint, ...] = ()
    """The best cost and bound over time."""
    problem: str = "doors"
    """The kind of problem."""
    parts: Mapping[str, float] = field(default_factory=dict)
    """What `objective` is the sum of, where it has parts."""
    directions: Mapping[str, str] = field(default_factory=dict)
    """The direction that each door for either direction got."""
    freight: tuple[Freight, ...] = ()
    """Which freight goes to which door of the destinations that have several."""

    @property
    def gap(self) -> float | None:
        """(objective - bound) / objective, from 0 to 1. It is None if either is missing, and 0 for a cost of zero."""
        if self.objective is None or self.bound is None:
            return None
        if not self.objective:
            return 0.0
        return (self.objective - self.bound) / self.objective

    @property
    def bounds_over_time(self) -> list[tuple[float, float]]:
        """The (seconds, bound) of each point of the trace that has a bound."""
        return [(point.seconds, point.bound) for point in self.trace if point.bound is not None]

    def to_dict(self) -> JsonObject:
        """The result as it is saved in JSON: its fields, its `gap`, and the `format` and `version` of the file."""
        version = 1 if self.problem in _KINDS_OF_VERSION_1 else VERSION
        saved: JsonObject = {"format": FORMAT, "version": version}
        saved |= {item.name: getattr(self, item.name) for item in fields(self)}
        saved["gap"] = self.gap
        saved["notes"] = list(self.notes)
        saved["details"] = dict(self.details)
        saved["parts"] = dict(self.parts)
        saved["assignments"] = [assignment._asdict() for assignment in self.assignments]
        saved["directions"] = dict(self.directions)
        saved["freight"] = [part._asdict() for part in self.freight]
        saved["trace"] = [[round(seconds, _TRACE_DECIMALS), cost, bound] for seconds, cost, bound in self.trace]
        if self.solution is not None:
            saved["solution"] = dict(self.solution)
        if self.comparison is not None:
            moves = [move._asdict() for move in self.comparison.moves]
            saved["comparison"] = asdict(self.comparison) | {"moves": moves}
        return {key: value for key, value in saved.items() if version > 1 or key not in _KEYS_OF_VERSION_2}

    def __repr__(self) -> str:
        shown = ("status", "stop", "objective", "bound", "method", "instance")
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    def __str__(self) -> str:
        lines = self._figures()
        if self.solution is not None:
            lines += self.solution.lines(self.assignments)
        lines += [("doors", text) for text in _by_direction(self.directions)]
        lines += [("freight", text) for text in _by_door(self.freight)]
        if self.comparison is not None:
            lines += _before_and_saving(self.comparison)
            lines += [("move", str(move)) for move in self.comparison.moves]
        lines += [("note", note) for note in self.notes]
        return "\n".join(printable(f"{name:<9}{text}") for name, text in lines)

    def _repr_html_(self) -> str:
        tables = [display.facts([("method", self.method), *self._figures()])]
        if self.solution is not None:
            tables += self.solution._tables(self.assignments)
        tables.append(display.sentences("Doors for either direction", _by_direction(self.directions)))
        tables.append(display.table("Freight", Freight._fields, self.freight, len(self.freight)))
        if self.comparison is not None:
            tables.append(_comparison_table(self.comparison))
            tables.append(display.sentences("Moves", self.comparison.moves))
        tables.append(display.sentences("Notes", self.notes))
        return display.page("Result", self.instance, tables)

    def _figures(self) -> list[tuple[str, str]]:
        """The label and text of each headline figure that the result has."""
        lines = [("status", f"{self.status} (stop: {self.stop})")]
        if self.objective is not None:
            lines.append(("cost", cost_in_parts(self.objective, self.parts)))
        if self.bound is not None:
            lines.append(("bound", f"{self.bound:.12g}"))
        if self.gap is not None:
            lines.append(("gap", f"{self.gap:.3%}"))
        lines.append(("seconds", f"{self.seconds:.2f}"))
        return lines


def cost_in_parts(cost: float, parts: Mapping[str, float]) -> str:
    """The `cost` in words, with any `parts` after it, as in "46 (transfers 6 + penalties 40)"."""
    if not parts:
        return f"{cost:.12g}"
    terms = " + ".join(f"{name} {value:.12g}" for name, value in parts.items())
    return f"{cost:.12g} ({terms})"


def _by_direction(directions: Mapping[str, str]) -> list[str]:
    """A text for each direction, such as "inbound: 3, 4"."""
    doors: dict[str, list[str]] = {}
    for door, direction in directions.items():
        doors.setdefault(direction, []).append(door)
    return [f"{direction}: {', '.join(names)}" for direction, names in sorted(doors.items())]


def _by_door(freight: Iterable[Freight]) -> list[str]:
    """A text for each door of a destination that splits, such as "York at 7: 25 from Leeds, 5 from Hull"."""
    parts: dict[tuple[str, str], list[str]] = {}
    for origin, destination, door, quantity in freight:
        parts.setdefault((destination, door), []).append(f"{quantity:.12g} from {origin}")
    return [f"{destination} at {door}: {', '.join(own)}" for (destination, door), own in parts.items()]


def _before_and_saving(start: Comparison) -> list[tuple[str, str]]:
    lines = [("before", f"{start.objective:.12g}")]
    lines += [("broken", f"before, {text}") for text in start.violations]
    if start.saving is not None:
        lines.append(("saving", _saving_in_words(start, start.saving)))
    return lines


def _comparison_table(start: Comparison) -> display.Html:
    """The saving comes before the broken rules, of which there may be more than are shown."""
    lines = [("cost before", f"{start.objective:.12g}")]
    if start.saving is not None:
        lines.append(("saving", _saving_in_words(start, start.saving)))
    lines += [("broken before", text) for text in start.violations]
    return display.facts(lines, "Against the start")


def _saving_in_words(start: Comparison, saving: float) -> str:
    text = f"{saving:.12g}"
    if start.objective:
        text += f" ({saving / start.objective:.1%})"
    if start.moves:
        text += f", by moving {len(start.moves)} trucks"
    return text

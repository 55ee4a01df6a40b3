"""The answer that every method returns."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Generic, Literal

from crossdock.errors import printable
from crossdock.job import Details
from crossdock.kind import KINDS
from crossdock.monitor import TracePoint
from crossdock.problems import display
from crossdock.problems.base import JsonObject, Placement, PlanT
from crossdock.problems.comparison import Assignment, Comparison, Freight
from crossdock.problems.counts import counted
from crossdock.problems.terms import Terms

FORMAT = "crossdock/result"
VERSION = 3
"""A result is saved as the first version that holds all of it, so that more releases read it."""
_KEYS_OF_VERSION_2 = ("directions", "freight")
_NOT_ALWAYS_SAVED = ("terms", "idle", "variants")
_COMPARISON_KEYS_OF_VERSION_2 = ("max_moves", "unsettled")

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

_MOST_NEW_TRUCKS_LISTED = 10
_DIGITS_OF_A_MET_BOUND = 8
"""A bound that proves a plan optimal, but is not quite its cost, is printed to so many digits. The rest is noise."""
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
        problem: The kind of problem, such as `doors` or `trucks`.
        parts: What `objective` is the sum of: `transfers` and `penalties` for trucks, `lateness` and `missed` for
            a schedule, and `trucks` and `time` for routing. For doors it is empty, unless a variant adds to `travel`.
        directions: On a flexible dock, what each door for either direction has become: `inbound`, `outbound` or
            `unused`, by the door's name.
        freight: On a flexible dock, named tuples (origin, destination, door, quantity) that say which freight goes to
            which door of the destinations that have several.
        idle: The trucks of today's plan that have no freight, and keep a door. They are the last of the `assignments`,
            and no part of the `solution`.
        variants: The names of the instance's variants, with their parameters. They are only words, and run no code.
        terms: The instance's units, in which the result is printed. They are not saved.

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
    assignments: tuple[Placement, ...] = ()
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
    terms: Terms = field(default_factory=Terms, compare=False)
    """How its costs are worded."""
    idle: tuple[Assignment, ...] = ()
    """The trucks without freight that keep a door."""
    variants: tuple[str, ...] = ()
    """The names of the instance's variants."""

    @property
    def gap(self) -> float | None:
        """(objective - bound) / objective, from 0 to 1. It is None if either is missing, and 0 for a cost of zero."""
        if self.objective is None or self.bound is None:
            return None
        if not self.objective:
            return None if self.bound < 0 else 0.0
        return (self.objective - self.bound) / abs(self.objective)

    @property
    def bounds_over_time(self) -> list[tuple[float, float]]:
        """The (seconds, bound) of each point of the trace that has a bound."""
        return [(point.seconds, point.bound) for point in self.trace if point.bound is not None]

    @property
    def _of_the_solution(self) -> tuple[Placement, ...]:
        return self.assignments[: len(self.assignments) - len(self.idle)]

    @property
    def _version(self) -> int:
        if self.idle or self.variants:
            return VERSION
        start = self.comparison
        for_the_start = 2 if start is not None and (start.max_moves is not None or start.unsettled) else 1
        return max(
            for_the_start, KINDS[self.problem].result_version, self.solution.result_version if self.solution else 1
        )

    def to_dict(self) -> JsonObject:
        """The result as it is saved in JSON: its fields, its `gap`, and the `format` and `version` of the file."""
        start = self.comparison
        version = self._version
        saved: JsonObject = {"format": FORMAT, "version": version}
        saved |= {item.name: getattr(self, item.name) for item in fields(self) if item.name not in _NOT_ALWAYS_SAVED}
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
        if self.idle:
            saved["idle"] = [assignment._asdict() for assignment in self.idle]
        if self.variants:
            saved["variants"] = list(self.variants)
        if start is not None:
            saved["comparison"] = _saved_comparison(start, version)
        return {key: value for key, value in saved.items() if version > 1 or key not in _KEYS_OF_VERSION_2}

    def __repr__(self) -> str:
        shown = ("status", "stop", "objective", "bound", "method", "instance")
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    def __str__(self) -> str:
        lines = []
        if self.comparison is not None:
            lines += self._against(self.comparison)
        lines += self._figures()
        if self.solution is not None:
            lines += self.solution.lines(self._of_the_solution)
        lines += [("idle", f"{side} {truck}: {door}") for side, truck, door in self.idle]
        lines += [("doors", text) for text in _by_direction(self.directions)]
        lines += [("freight", text) for text in _by_door(self.freight)]
        lines += [("note", note) for note in self.notes]
        return "\n".join(printable(f"{name:<9}{text}") for name, text in lines)

    def _repr_html_(self) -> str:
        tables = []
        if self.comparison is not None:
            tables.append(self._comparison_table(self.comparison))
            tables.append(display.sentences("Moves", self.comparison.moves))
        tables.append(display.facts([("method", self.method), *self._figures()]))
        if self.solution is not None:
            tables += self.solution._tables(self._of_the_solution)
        tables.append(display.table("Trucks without freight", Assignment._fields, self.idle, len(self.idle)))
        tables.append(display.sentences("Doors for either direction", _by_direction(self.directions)))
        tables.append(display.table("Freight", Freight._fields, self.freight, len(self.freight)))
        tables.append(display.sentences("Notes", self.notes))
        return display.page("Result", self.instance, tables)

    def _figures(self) -> list[tuple[str, str]]:
        """The label and text of each headline figure that the result has."""
        lines = [("status", f"{self.status} (stop: {self.stop})")]
        lines += [("variant", name) for name in self.variants]
        if self.comparison is not None and self.comparison.max_moves is not None:
            lines.append(("limit", f"the status and the bound are for plans {with_at_most(self.comparison.max_moves)}"))
        if self.objective is not None:
            lines.append(("cost", cost_in_parts(self.objective, self.parts, self.terms)))
        if self.bound is not None:
            is_noisy = self.status == "optimal" and self.bound != self.objective
            shown = float(f"{self.bound:.{_DIGITS_OF_A_MET_BOUND}g}") if is_noisy else self.bound
            lines.append(("bound", self.terms.number(shown)))
        if self.gap is not None:
            lines.append(("gap", f"{self.gap:.3%}"))
        lines.append(("seconds", f"{self.seconds:.2f}"))
        return lines

    def _against(self, start: Comparison) -> list[tuple[str, str]]:
        """The lines on the `start`. The rules that it breaks come first if they explain why nothing is saved."""
        broken = [("broken", f"before, {text}") for text in start.violations]
        change = [*self._saving(start), *(("move", str(move)) for move in start.moves)]
        change += [("new", text) for text in self._new_trucks(start)]
        change.append(("before", self.terms.number(start.objective)))
        is_dearer = start.saving is not None and start.saving < 0
        return broken + change if is_dearer else change + broken

    def _new_trucks(self, start: Comparison) -> list[str]:
        """Where the trucks go that the `start` does not place, or how many they are."""
        new = {(truck.side, truck.truck) for truck in start.unsettled if not truck.doors}
        if len(new) > _MOST_NEW_TRUCKS_LISTED:
            return [f"{len(new):,} trucks have no door in the start, and were given any; see the notes"]
        placed = [each for each in self.assignments if isinstance(each, Assignment) and (each.side, each.truck) in new]
        return [f"{side} {truck}: {door}" for side, truck, door in placed]

    def _saving(self, start: Comparison) -> list[tuple[str, str]]:
        """The label and text of what is saved against the `start`, and of how far the freight then goes."""
        if start.saving is None or self.objective is None:
            return []
        text = self.terms.cost(start.saving)
        if start.objective:
            text += f" ({start.saving / start.objective:.1%})"
        if start.moves:
            text += f", by moving {counted(len(start.moves), 'truck')}"
        travel = self.terms.travel(self.objective, start.objective)
        return [("saving", text), ("travel", travel)] if travel else [("saving", text)]

    def _comparison_table(self, start: Comparison) -> display.Html:
        """The saving comes before the broken rules, of which there may be more than are shown."""
        lines = [*self._saving(start), ("cost before", self.terms.number(start.objective))]
        lines += [("broken before", text) for text in start.violations]
        return display.facts(lines, "Against the start")


def with_at_most(max_moves: int) -> str:
    """A limit of `max_moves` in words, to follow the word "plan"."""
    if not max_moves:
        return "without a move"
    return f"with at most {counted(max_moves, 'move')}"


def cost_in_parts(cost: float, parts: Mapping[str, float], terms: Terms | None = None) -> str:
    """The `cost` in the instance's `terms`, with any `parts` after it, as in "46 (transfers 6 + penalties 40)"."""
    terms = terms or Terms()
    if not parts:
        return terms.cost(cost)
    summands = " + ".join(f"{name} {terms.number(value)}" for name, value in parts.items())
    return f"{terms.number(cost)} ({summands})"


def _saved_comparison(start: Comparison, version: int) -> JsonObject:
    saved = asdict(start)
    saved["moves"] = [move._asdict() for move in start.moves]
    saved["unsettled"] = [truck._asdict() for truck in start.unsettled]
    return {key: value for key, value in saved.items() if version > 1 or key not in _COMPARISON_KEYS_OF_VERSION_2}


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

"""The answer that every method returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Generic, Literal

from crossdock.errors import printable
from crossdock.monitor import TracePoint
from crossdock.problems.base import PlanT
from crossdock.problems.comparison import Assignment, Comparison, Docking

FORMAT = "crossdock/result"
VERSION = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Result(Generic[PlanT]):
    status: Status
    """`optimal`: the bound meets the objective. `infeasible`: proved so. `unknown`: no plan was found."""
    stop: str
    """Why the run ended: solved, gap, time, iterations, no_improvement, target, memory, interrupted, ..."""
    objective: float | None
    """The evaluator's cost of `solution`."""
    bound: float | None
    """A proved lower bound on the optimum."""
    seconds: float
    solution: PlanT | None
    """A DoorPlan, TruckPlan or RoutingPlan, or None."""
    method: str = ""
    instance: str = ""
    build_seconds: float = 0.0
    compile_seconds: float = 0.0
    notes: tuple[str, ...] = ()
    """What a reader should know, such as the reason why the instance is infeasible."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """The method's own figures: nodes, iterations, rows, ..."""
    assignments: tuple[Assignment | Docking, ...] = field(default=(), repr=False)
    """The solution by name, if the problem has names."""
    comparison: Comparison | None = None
    """Against a start that was a plan, not a method."""
    trace: tuple[TracePoint, ...] = field(default=(), repr=False)
    problem: str = "doors"
    """Its kind: doors, trucks or routing."""
    parts: Mapping[str, float] = field(default_factory=dict)
    """What `objective` is the sum of, where it has parts."""

    @property
    def gap(self) -> float | None:
        """(objective - bound) / objective."""
        if self.objective is None or self.bound is None:
            return None
        return (self.objective - self.bound) / self.objective if self.objective else 0.0

    @property
    def bounds_over_time(self) -> list[tuple[float, float]]:
        """The (seconds, bound) of each point of the trace that has a bound."""
        return [(point.seconds, point.bound) for point in self.trace if point.bound is not None]

    def to_dict(self) -> dict[str, Any]:
        """The result as it is saved in JSON."""
        return {
            "format": FORMAT,
            "version": VERSION,
            **{item.name: getattr(self, item.name) for item in fields(self)},
            "gap": self.gap,
            "solution": None if self.solution is None else dict(self.solution),
            "notes": list(self.notes),
            "assignments": [assignment._asdict() for assignment in self.assignments],
            "comparison": self.comparison
            and asdict(self.comparison) | {"moves": [move._asdict() for move in self.comparison.moves]},
            "details": dict(self.details),
            "parts": dict(self.parts),
            "trace": [[round(point.seconds, 6), point.objective, point.bound] for point in self.trace],
        }

    def __str__(self) -> str:
        lines = [
            ("status", f"{self.status} (stop: {self.stop})"),
            ("cost", None if self.objective is None else cost_in_parts(self.objective, self.parts)),
            ("bound", None if self.bound is None else f"{self.bound:.12g}"),
            ("gap", None if self.gap is None else f"{self.gap:.3%}"),
            ("seconds", f"{self.seconds:.2f}"),
            *(() if self.solution is None else self.solution.lines(self.assignments)),
            *(_comparison_lines(self.comparison) if self.comparison else ()),
            *(("note", note) for note in self.notes),
        ]
        return "\n".join(printable(f"{name:<9}{text}") for name, text in lines if text is not None)


def cost_in_parts(cost: float, parts: Mapping[str, float]) -> str:
    split = " + ".join(f"{name} {value:.12g}" for name, value in parts.items())
    return f"{cost:.12g}" + (f" ({split})" if parts else "")


def _comparison_lines(before: Comparison) -> list[tuple[str, str]]:
    lines = [("before", f"{before.objective:.12g}"), *(("broken", f"before, {text}") for text in before.violations)]
    if before.saving is not None:
        share = f" ({before.saving / before.objective:.1%})" if before.objective else ""
        how = f", by moving {len(before.moves)} trucks" if before.moves else ""
        lines.append(("saving", f"{before.saving:.12g}{share}{how}"))
    return lines + [("move", str(move)) for move in before.moves]

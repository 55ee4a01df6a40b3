"""What all problems, their plans and their evaluators have in common."""

import hashlib
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from crossdock.problems import display
from crossdock.problems.units import UNKNOWN_UNITS, Units

VARIANT = "a variant"
"""Among the `rules_in_force`, it stands for any further rows and costs."""

JsonValue = Any
"""A number, a text, a list or a mapping, as it is saved in JSON. The key under which it stands decides which."""
JsonObject = dict[str, JsonValue]

PlanMapping = Mapping[str, JsonValue]
"""A plan, or a mapping of the same lists, such as the `solution` in a saved result."""

Placement = Any
"""Where one truck goes, by name: a named tuple of its kind, such as an `Assignment` for doors."""

_SHORTENED = reprlib.Repr()
_SHORTENED.maxtuple = 12


@dataclass(frozen=True)
class Evaluation:
    """An evaluator's verdict on a plan, as `check` returns it."""

    cost: float
    """What the plan costs, also if it breaks a rule."""
    violations: tuple[str, ...]
    """Every broken rule, in words."""
    parts: Mapping[str, float] = field(default_factory=dict)
    """What the cost is the sum of, where it has parts."""
    notes: tuple[str, ...] = field(default=(), kw_only=True, repr=False)
    """What did not match between the plan and the instance."""

    @property
    def feasible(self) -> bool:
        """Whether the plan breaks no rule."""
        return not self.violations

    def to_dict(self) -> JsonObject:
        """The verdict as `crossdock check --json` prints it, with the cost under the key `objective`."""
        return {"objective": self.cost, "feasible": self.feasible, "violations": self.violations, "parts": self.parts}

    def further_lines(self) -> list[str]:
        """What `crossdock check` prints after the cost and the broken rules."""
        return []


class Delays(NamedTuple):
    """How `check` replays a plan."""

    mean: float
    """The mean of the minutes by which a truck comes late."""
    replays: int
    """How many shifts are drawn."""
    seed: int
    """It decides the delays."""


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Mapping[str, JsonValue]):
    """The base of every kind of plan.

    A plan's fields are tuples, so it cannot be changed and can be hashed. It also reads as the mapping of lists that a
    saved result holds. `repr` shortens long tuples, and `str` gives them in full.
    """

    result_version: ClassVar[int] = 1
    """The first version of the saved result that can hold such a plan."""

    @abstractmethod
    def lines(self, assignments: Sequence[Placement] = ()) -> list[tuple[str, str]]:
        """The plan for the screen, as pairs of a label and a text. It goes by name if `assignments` are given."""

    @property
    def placed(self) -> int:
        """How many entries it has by name."""
        return sum(map(len, self.values()))

    @abstractmethod
    def _tables(self, assignments: Sequence[Placement] = ()) -> list[display.Html]:
        """The same as `lines`, for a notebook. A result shows these tables too."""

    def __getitem__(self, key: str) -> JsonValue:
        if key not in list(self):
            raise KeyError(key)
        return _as_lists(getattr(self, key))

    def __iter__(self) -> Iterator[str]:
        return (item.name for item in fields(self))

    def __len__(self) -> int:
        return len(fields(self))

    def __hash__(self) -> int:
        return hash(tuple(getattr(self, key) for key in self))

    def __str__(self) -> str:
        arguments = [f"{key}={getattr(self, key)!r}" for key in self]
        return f"{type(self).__name__}({', '.join(arguments)})"

    def __repr__(self) -> str:
        arguments = [f"{key}={_SHORTENED.repr(getattr(self, key))}" for key in self]
        return f"{type(self).__name__}({', '.join(arguments)})"

    def _repr_html_(self) -> str:
        return display.page(type(self).__name__, "", self._tables())


class Draft:
    """The base of a plan as a planner has it, which need not fit the instance. Its own kind makes a whole one of it."""


# Before Python 3.13 only type checkers know a default, which lets a bare `Problem` or `Result` stand for any kind.
if TYPE_CHECKING:
    from typing_extensions import TypeVar

    PlanT = TypeVar("PlanT", bound=Plan, covariant=True, default=Plan)
else:
    from typing import TypeVar

    PlanT = TypeVar("PlanT", bound=Plan, covariant=True)


class Problem(ABC, Generic[PlanT]):
    """An instance, whose plans are of the type `PlanT`. It cannot be changed, and equals any with the same numbers."""

    kind: ClassVar[str]
    """Which problem it is, such as `doors` or `trucks`."""
    name: str
    """What results and reports call the instance. It may be empty."""
    named: bool = False
    """Whether its trucks or doors have names of their own."""
    notes: tuple[str, ...] = ()
    """What had to be skipped or assumed when the instance was read."""
    units: Units = UNKNOWN_UNITS
    """What its flows and distances are counted in, as far as its tables say."""

    @property
    @abstractmethod
    def shape(self) -> tuple[int, ...]:
        """The numbers of its trucks, doors or stops. Each kind of problem says which they are."""

    @property
    @abstractmethod
    def whole_costs(self) -> bool:
        """Whether every plan costs a whole number, so that a bound may be rounded up."""

    @property
    @abstractmethod
    def digest(self) -> str:
        """A short text that is equal for equal numbers and rules, whatever the names or the file format."""

    @property
    def rules_in_force(self) -> frozenset[str]:
        """In words, those of its kind's optional rules that it has. A method that honours fewer refuses it."""
        return frozenset()

    @property
    def variants(self) -> tuple[str, ...]:
        """The names of the variants that `vary` has added. Only a plain dock can have any."""
        return ()

    @property
    def plain(self) -> "Problem[PlanT]":
        """The instance without its variants."""
        return self

    @property
    def least_cost(self) -> float:
        """No plan costs less. It is zero, unless a variant may make a cost negative."""
        return 0.0

    @property
    def travelling_flow(self) -> float:
        """What a cost is divided by to give a mean distance, or zero if it is no such thing."""
        return 0.0

    def with_idle_trucks(self, idle: Sequence[Placement]) -> Self:
        """The instance that a result with these `idle` trucks was solved on. Only docks have any."""
        return self

    @abstractmethod
    def plan(self, value: object) -> PlanT:
        """A plan of this kind from `value`, which is a mapping such as a saved result's `solution`."""

    @abstractmethod
    def evaluate(self, plan: PlanMapping) -> Evaluation:
        """The cost of `plan`, and every rule that it breaks."""

    def assignments(self, plan: PlanMapping) -> tuple[Placement, ...]:
        """Where each truck goes, by name. It is empty for routing, whose trucks have no names.

        Args:
            plan: A plan for this instance.
        """
        return ()

    def placements(self, plan: PlanMapping) -> tuple[Placement, ...]:
        """The same as `assignments`, with exactly one entry for each truck, also where a truck has several doors.

        Args:
            plan: A plan for this instance.
        """
        return self.assignments(plan)

    @abstractmethod
    def _tables(self) -> list[display.Html]:
        """The instance's size and the start of its data, for a notebook."""

    def _repr_html_(self) -> str:
        return display.page(type(self).__name__, self.name, [*self._tables(), display.sentences("Notes", self.notes)])

    def _digest_of(self, arrays: Iterable[ArrayLike]) -> str:
        """A digest of the shape and of these numbers. Their byte order is fixed, so it is the same on any machine."""
        data = repr(self.shape).encode() + b"".join(np.asarray(array, dtype="<f8").tobytes() for array in arrays)
        return hashlib.sha256(data).hexdigest()[:16]

    def _set(self, **values: object) -> None:
        """Set fields of a frozen dataclass, from its own `__init__`."""
        for key, value in values.items():
            object.__setattr__(self, key, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and (self.kind, self.digest) == (other.kind, other.digest)

    def __hash__(self) -> int:
        return hash(self.digest)


def _as_lists(value: object) -> object:
    if isinstance(value, tuple):
        return list(map(_as_lists, value))
    return value

"""What the three problems, their plans and their evaluators have in common."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar, Generic

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Evaluation:
    """An evaluator's verdict on a plan."""

    cost: float
    violations: tuple[str, ...]
    """Every broken rule, in words."""
    parts: Mapping[str, float] = field(default_factory=dict)
    """What the cost is the sum of, where it has parts."""

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        """As `crossdock check --json` prints it."""
        return {"objective": self.cost, "feasible": self.feasible, "violations": self.violations, "parts": self.parts}


@dataclass(frozen=True, eq=False)
class Plan(Mapping[str, Any]):
    """A plan's fields are tuples. It also reads as the mapping of lists that a saved result holds."""

    @abstractmethod
    def lines(self, assignments: Sequence[Any] = ()) -> list[tuple[str, str]]:
        """The plan for the screen, by name if the assignments are given."""

    def __getitem__(self, key: str) -> Any:
        if key not in list(self):
            raise KeyError(key)
        return _as_lists(getattr(self, key))

    def __iter__(self) -> Iterator[str]:
        return (item.name for item in fields(self))

    def __len__(self) -> int:
        return len(fields(self))

    def __hash__(self) -> int:
        return hash(tuple(getattr(self, key) for key in self))


# Before Python 3.13 only type checkers know a default, which lets a bare `Problem` or `Result` stand for any kind.
if TYPE_CHECKING:
    from typing_extensions import TypeVar

    PlanT = TypeVar("PlanT", bound=Plan, covariant=True, default=Plan)
else:
    from typing import TypeVar

    PlanT = TypeVar("PlanT", bound=Plan, covariant=True)


class Problem(ABC, Generic[PlanT]):
    """An instance. It cannot be changed, and equals any other that has the same numbers."""

    kind: ClassVar[str]
    """doors, trucks or routing."""
    name: str
    named: bool = False
    """Whether its trucks or doors have names of their own."""
    notes: tuple[str, ...] = ()
    """What a reader had to skip or assume."""

    @property
    @abstractmethod
    def shape(self) -> tuple[int, ...]: ...

    @property
    @abstractmethod
    def whole_costs(self) -> bool:
        """Whether every plan costs a whole number, so that a bound may be rounded up."""

    @property
    @abstractmethod
    def digest(self) -> str:
        """Equal for equal numbers and rules, whatever the names or the file format."""

    @abstractmethod
    def plan(self, value: object) -> PlanT:
        """A plan of this kind, from a mapping such as a saved result's `solution`."""

    @abstractmethod
    def evaluate(self, plan: Mapping[str, Any]) -> Evaluation:
        """The plan's cost and every rule that it breaks."""

    def assignments(self, plan: Mapping[str, Any]) -> tuple[Any, ...]:
        """Where each truck goes, by name."""
        return ()

    def _digest_of(self, arrays: Iterable[ArrayLike]) -> str:
        data = repr(self.shape).encode() + b"".join(np.asarray(array, dtype="<f8").tobytes() for array in arrays)
        return hashlib.sha256(data).hexdigest()[:16]

    def _set(self, **values: object) -> None:
        for key, value in values.items():
            object.__setattr__(self, key, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and (self.kind, self.digest) == (other.kind, other.digest)

    def __hash__(self) -> int:
        return hash(self.digest)


def _as_lists(value: object) -> object:
    return list(map(_as_lists, value)) if isinstance(value, tuple) else value

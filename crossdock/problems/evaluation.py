"""An evaluator's verdict on a plan."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Evaluation:
    cost: float
    violations: tuple[str, ...]
    """Every broken rule, in words."""

    @property
    def feasible(self) -> bool:
        return not self.violations

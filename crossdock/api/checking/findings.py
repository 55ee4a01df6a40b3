"""What a check finds, and how it reads."""

from dataclasses import dataclass

from crossdock.errors import printable
from crossdock.formulations.doors.polytope.validity import Verdict
from crossdock.problems.base import Plan, Problem
from crossdock.problems.counts import counted

_MEANINGS = {
    "valid": "no fault was found. That is evidence, not proof.",
    "keeps-an-optimum": "some plans are cut off or overpriced, but an optimum remains. That is evidence, not proof.",
    "invalid": "it is wrong on the instance below.",
}


@dataclass(frozen=True)
class Counterexample:
    """An instance on which a method goes wrong."""

    problem: Problem
    """The instance, which `solve` and `write` take like any other."""
    reason: str
    """What is wrong, in words."""
    plan: Plan | None = None
    """The plan that the reason speaks of, if it speaks of one."""
    is_harmless: bool = False
    """True if a formulation only loses a plan that is not needed for the optimum."""

    def __str__(self) -> str:
        lines = {"instance": repr(self.problem), "fault": self.reason}
        if self.plan is not None:
            lines["plan"] = str(dict(self.plan))
        return "\n".join(printable(f"  {name:<10}{text}") for name, text in lines.items())


@dataclass(frozen=True)
class MethodCheck:
    """What `check_method` returns. It prints as a short report."""

    verdict: Verdict
    """`valid` or `invalid`; or `keeps-an-optimum` for a formulation that loses plans, but never all optimal ones."""
    counterexample: Counterexample | None
    """The smallest that was found, or None under the verdict `valid`."""
    method: str
    """The name of what was checked."""
    instances: int
    """On how many instances the method ran."""
    cut_short: int
    """On how many of those a limit stopped it, so that what it would have given later was not tested."""
    declined: int
    """How many more it refused."""
    answered: int
    """On how many it gave a plan or a bound."""
    optimal: int
    """On how many that equals the optimum."""
    mean_gap: float | None
    """The mean distance of its answers from the optimum, as a share of the larger of the two."""

    def __str__(self) -> str:
        lines = [f"{self.verdict}: {_MEANINGS[self.verdict]}"]
        instances = counted(self.instances, "instance")
        lines.append(f"Checked {printable(self.method)} against exhaustive search on {instances}.")
        if self.cut_short:
            lines.append(f"A limit stopped it on {self.cut_short}; more time or iterations would test more of it.")
        if self.declined:
            lines.append(f"It declined {self.declined} more.")
        if self.verdict != "invalid":
            lines.append(
                f"It answered on {self.answered}, met the optimum on {self.optimal}, "
                f"and was {self.mean_gap:.2%} from it on average."
            )
        if self.counterexample is not None:
            lines.append(str(self.counterexample))
        return "\n".join(lines)

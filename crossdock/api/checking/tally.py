"""Adding up the trials of a check into its verdict."""

from dataclasses import dataclass, field
from statistics import fmean

from crossdock.api.checking.findings import Counterexample, MethodCheck
from crossdock.api.checking.instances import Optimum
from crossdock.api.checking.trials import Trial
from crossdock.errors import InputError
from crossdock.formulations.doors.polytope.validity import Verdict

_SAME_COST = 1e-6
"""An answer within this share of the optimum meets it."""


@dataclass
class Tally:
    """What the trials so far have shown."""

    ran: int = 0
    """On how many instances the method ran."""
    cut_short: int = 0
    """On how many of those a limit stopped it."""
    refusals: list[str] = field(default_factory=list)
    """Its reason for each instance that it declined."""
    gaps: list[float] = field(default_factory=list)
    """For each answer, its distance from the optimum, as a share of the larger of the two."""
    counterexample: Counterexample | None = None
    """The first that makes the method invalid, or else the first harmless one."""

    def add(self, trial: Trial, optimum: Optimum) -> None:
        """Count one `trial` on an instance with this `optimum`."""
        self.ran += 1
        if trial.is_cut_short:
            self.cut_short += 1
        if trial.answer is not None and optimum.plan is not None:
            scale = max(abs(trial.answer), abs(optimum.cost)) or 1.0
            self.gaps.append(abs(trial.answer - optimum.cost) / scale)
        if trial.fault is not None and (self.counterexample is None or not trial.fault.is_harmless):
            self.counterexample = trial.fault

    @property
    def verdict(self) -> Verdict:
        """What the worst fault so far makes of the method."""
        if self.counterexample is None:
            return "valid"
        if self.counterexample.is_harmless:
            return "keeps-an-optimum"
        return "invalid"

    def findings(self, method: str) -> MethodCheck:
        """The outcome of the whole check, for the `method` of this name.

        Raises:
            InputError: The method gave no answer at all, so that `valid` would mean nothing.
        """
        if self.verdict != "invalid" and not self.gaps:
            instances = self.ran + len(self.refusals)
            why = f": {self.refusals[0]}" if self.refusals else ""
            raise InputError(f"{method} answered on none of the {instances} instances, so nothing was tested{why}")
        return MethodCheck(
            verdict=self.verdict,
            counterexample=self.counterexample,
            method=method,
            instances=self.ran,
            cut_short=self.cut_short,
            declined=len(self.refusals),
            answered=len(self.gaps),
            optimal=len([gap for gap in self.gaps if gap <= _SAME_COST]),
            mean_gap=fmean(self.gaps) if self.gaps else None,
        )

"""What each solver calls our settings, and what its answers are worth."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from crossdock.solvers.backend import Option
from crossdock.solvers.matrix import PyomoPart


class Report(NamedTuple):
    """What Pyomo has read of a solve."""

    stop: str
    """Why the solve ended, in the words of `Answer.stop`."""
    objective: float | None
    """The value of the solver's point, if that is a solution."""
    bound: float | None
    """What the interface gives as the lower bound, which may not be one."""
    log: str
    """All that the solver printed."""


def bound_as_reported(report: Report) -> float | None:
    """The bound in `report`, for an interface that passes on the true one, or the objective once the gap is zero."""
    return report.bound


_CBC_HALF_DIGIT = 0.0005
"""CBC prints its bound rounded to three decimals."""


def _bound_of_cbc(report: Report) -> float | None:
    """Pyomo reads CBC's bound to six digits and its point to eight, so the bound is read again from the summary."""
    if printed := re.search(r"^Lower bound:\s+(-?[\d.]+)$", report.log, re.MULTILINE):
        return float(printed[1]) - _CBC_HALF_DIGIT
    printed = re.search(r"^Objective value:\s+(-?[\d.]+)$", report.log, re.MULTILINE)
    if printed and report.stop == "solved" and "within gap tolerance" not in report.log:
        return float(printed[1])
    return None


_CBC_LIMITS = {"time": "time", "node": "iterations", "solution": "iterations", "iteration": "iterations"}
"""By the word in CBC's summary."""


def _limit_of_cbc(interface: PyomoPart, log: str) -> str | None:
    printed = re.search(r"^Result - Stopped on (\w+) limit", log, re.MULTILINE)
    return _CBC_LIMITS.get(printed[1]) if printed else None


_XPRESS_LIMITS = {1: "time", 3: "iterations", 4: "iterations", 6: "iterations", 8: "memory", 14: "time"}
"""By Xpress's `stopstatus`: the limits on seconds, nodes, iterations, plans, memory and work."""


def _limit_of_xpress(interface: PyomoPart, log: str) -> str | None:
    return _XPRESS_LIMITS.get(interface._solver_model.attributes.stopstatus)


_GLPK_PRUNING = 1e-7
"""GLPK drops a node whose bound is within this share of its best point, and its program has no option for that."""


def _bound_of_glpk(report: Report) -> float | None:
    """GLPK reports a bound only with a plan that it calls optimal, and a slightly better plan may exist."""
    if report.bound is None:
        return None
    return report.bound - _GLPK_PRUNING * (1 + abs(report.bound))


@dataclass(frozen=True)
class Dialect:
    """The names of one solver's options. None stands for a setting that cannot be passed on."""

    interface: str
    """Pyomo's name for the way to this solver."""
    seconds: str | None = None
    """The option for the time limit."""
    gap: str | None = None
    """The option for the relative gap at which it may stop."""
    threads: str | None = None
    """The option for the number of threads."""
    seed: str | None = None
    """The option for the seed of its random numbers."""
    nodes: str | None = None
    """The option for the most nodes of its search tree."""
    always: Mapping[str, Option] = field(default_factory=dict)
    """Further options, which above all turn off an absolute gap."""
    with_a_start: Mapping[str, Option] = field(default_factory=dict)
    """The options without which it may lose a warm start."""
    wants_whole_seconds: bool = False
    """Whether its time limit must be a whole number, and so is rounded up."""
    refused_option: str | None = None
    """A pattern for the line of its log, or for the error, with which it meets a wrong option."""
    lacks_threads: str | None = None
    """A pattern for the lines with which a build that has no threads meets our option for them."""
    read_limit: Callable[[PyomoPart, str], str | None] = lambda interface, log: None
    """From Pyomo's solver object and the log, the limit that ended a solve, where Pyomo does not tell them apart."""
    read_bound: Callable[[Report], float | None] | None = None
    """The bound of a MIP that can be relied on. Without this, none of the solver's claims is believed."""


DIALECTS = {
    "cbc": Dialect(
        "cbc",
        seconds="sec",
        gap="ratioGap",
        threads="threads",
        seed="randomCbcSeed",
        nodes="maxNodes",
        # `increment` is by how much a plan must be better to be sought.
        always={"timeMode": "elapsed", "allowableGap": 0, "increment": 1e-7},
        # If its time runs out while it preprocesses, it drops the start or crashes.
        with_a_start={"preprocess": "off"},
        refused_option=r"^(No match for|Short match for|Multiple matches for|<Possible options for)|"
        r"is illegal for| was provided for ",
        lacks_threads=r"No match for threads .*\nNo match for \d+ .*\n",
        read_limit=_limit_of_cbc,
        read_bound=_bound_of_cbc,
    ),
    "glpk": Dialect(
        "glpk",
        seconds="tmlim",
        gap="mipgap",
        wants_whole_seconds=True,
        refused_option="^Invalid ",
        read_bound=_bound_of_glpk,
    ),
    "xpress": Dialect(
        "xpress_direct",
        seconds="timelimit",
        gap="miprelstop",
        threads="threads",
        seed="randomseed",
        nodes="maxnode",
        always={"mipabsstop": 0, "miprelcutoff": 0, "mipaddcutoff": -1e-7},
        refused_option="^Incorrect control name",
        read_limit=_limit_of_xpress,
        read_bound=bound_as_reported,
    ),
}
"""By the solver's name. Any other solver gets none of our settings, and none of its claims is believed."""

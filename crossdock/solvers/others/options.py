"""Our settings as the options of a solver behind Pyomo, with a note for each that it cannot be given."""

import math

from crossdock.job import Job
from crossdock.solvers.backend import Option, Settings
from crossdock.solvers.others.dialects import Dialect
from crossdock.solvers.own_options import spellings_of
from crossdock.solvers.vouched import Vouched

_SEEDS = 2**31 - 1
"""The largest seed that all the solvers take."""


def options_for(
    title: str, dialect: Dialect, vouched: Vouched, settings: Settings, constant: float, job: Job
) -> dict[str, Option]:
    """A solver's options by name. The user's own come last, and so they count.

    Args:
        title: What notes call the solver.
        dialect: Its names for our settings.
        vouched: It tells which options turn off its reductions, and which are costs.
        settings: The gap, the limit on nodes, and the user's own options.
        constant: That of the objective. The solver's model lacks it, and so must any cost among the options.
        job: It gives the time, the threads and the seed, and its monitor gets the notes.
    """
    options = dict(dialect.always)
    if settings.is_delicate:
        options |= vouched.reductions
    if settings.start is not None:
        options |= dialect.with_a_start

    def pass_on(name: str | None, value: Option, what: str, was_asked_for: bool) -> None:
        if name is not None:
            options[name] = value
        elif was_asked_for:
            job.monitor.note(f"{what} cannot be passed to {title}, which ran without it")

    if math.isfinite(job.seconds_left):
        seconds = math.ceil(job.seconds_left) if dialect.wants_whole_seconds else job.seconds_left
        pass_on(dialect.seconds, seconds, "the time limit", was_asked_for=True)
    pass_on(dialect.gap, settings.gap, "the gap", was_asked_for=settings.gap > 0)
    pass_on(dialect.threads, job.threads, "the number of threads", was_asked_for=job.threads > 1)
    # To CBC a seed of zero means the time of day.
    pass_on(dialect.seed, job.seed % _SEEDS + 1, "the seed", was_asked_for=job.seed != 0)
    if settings.nodes is not None:
        pass_on(dialect.nodes, settings.nodes, "the limit on nodes", was_asked_for=True)
    options |= settings.options
    for name in spellings_of([*vouched.targets, *vouched.cutoffs], settings.options):
        options[name] = float(options[name]) - constant
    return options

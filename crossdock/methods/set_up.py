"""Keeping the work before and after a method's main loop within the time limit.

Unlike the building of a model, which `Job.require_time` guards, this work is on the clock from its first moment.
"""

from dataclasses import replace

from crossdock.errors import OutOfTimeError
from crossdock.job import Job, require_seconds
from crossdock.problems.checkpoints import Checkpoint

GRACE_SECONDS = 0.25
"""Work this short is done whatever the time limit, so that a small instance gets an answer from a limit of zero."""


def with_grace(job: Job) -> Job:
    """The `job`, with a later deadline if it has less than the grace left."""
    if job.seconds_left >= GRACE_SECONDS:
        return job
    return replace(job, stop=replace(job.stop, seconds=job.monitor.seconds + GRACE_SECONDS))


def begin_set_up(job: Job, work: str, seconds: float = 0.0) -> Checkpoint:
    """Refuse work that cannot end in time, or else give it a checkpoint that ends it once the job is halted.

    Args:
        job: It has the time limit, and knows of Ctrl-C.
        work: What is to be done, such as "setting up the search".
        seconds: How long it is expected to take.

    Raises:
        OutOfTimeError: The job does not have so much time, even with the grace.
    """
    end_of_grace = job.monitor.seconds + GRACE_SECONDS

    def checkpoint() -> None:
        if job.halted() and job.monitor.seconds > end_of_grace:
            raise OutOfTimeError(f"{work} was cut short")

    if seconds > GRACE_SECONDS:
        require_seconds(job, work, seconds, job.seconds_left)
    return checkpoint

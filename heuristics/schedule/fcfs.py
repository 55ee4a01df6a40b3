"""First come, first served: what a yard does without a plan."""

import numpy as np

from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import Method
from crossdock.problems.schedule.problem import EVERY_RULE, ScheduleProblem
from crossdock.problems.schedule.timing import AWAY, Timetable


def in_order_of_arrival(problem: ScheduleProblem) -> Timetable:
    """Give each truck of `problem` the first door that is free. One that would then leave too late gets none."""
    timing, trucks = problem.timing, len(problem.trucks)
    timetable = Timetable(np.full(trucks, AWAY), np.full(trucks, np.inf))
    free_from = np.zeros(len(problem.doors))
    for truck in np.argsort(timing.arrival, kind="stable").tolist():
        starts = np.where(problem.allowed[truck], np.maximum(free_from, timing.arrival[truck]), np.inf)
        door = starts.argmin()
        if problem.allowed[truck, door] and starts[door] <= timing.last_start[truck]:
            timetable.doors[truck], timetable.starts[truck] = door, starts[door]
            free_from[door] = starts[door] + timing.hold[truck]
    return timetable


def fcfs(problem: ScheduleProblem, job: Job, parameters: Parameters) -> Outcome:
    """The plan for `problem` in which no truck waits for freight. It has no use for the `job` or the `parameters`."""
    plan = problem.plan_of(in_order_of_arrival(problem))
    violations = problem.evaluate(plan).violations
    if violations:
        return Outcome("solved", notes=(f"in the order of arrival, {violations[0]}",))
    return Outcome("solved", plan)


FCFS = Method(fcfs, "first come, first served, with no waiting for freight", honours=EVERY_RULE)

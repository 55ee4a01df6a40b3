"""A schedule as a MIP with continuous starts. Only the transfers that the `Outlook` leaves open get rows on time.

The sets are `T` (trucks), `P` (pairs of a truck and a door that it may use) and `F` (pairs of trucks whose transfer can
succeed). The binaries are `served[t]`, `x[t, k]`, `missed[i, j]`, and `before[t, u]` for trucks that may share a door.
`wait[t]` and `late[t]` are minutes, and `start[t]` is the arrival plus the wait.
"""

import numpy as np
from pyomo.core import (
    Binary,
    ConcreteModel,
    Constraint,
    ConstraintList,
    Expression,
    Objective,
    RangeSet,
    Set,
    Var,
    quicksum,
)

from crossdock.formulations.size import Size
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.timing import MINUTE
from crossdock.solvers.matrix import PyomoModel, PyomoPart


def size(outlook: Outlook, rivals: int) -> Size:
    """How large the model of an `outlook` is, if so many pairs of its trucks are `rivals`."""
    doors = outlook.problem.allowed.sum(axis=1)
    timed = outlook.transfers.among(~outlook.always_succeeds)
    for_rivals, for_transfers = int(rivals * (2 + doors.mean())), int(doors[timed.source].sum())
    terms = int(doors[timed.source] @ doors[timed.target]) + 4 * (for_rivals + for_transfers)
    transfers = len(outlook.transfers.source)
    return Size(int(doors.sum()) + 2 * rivals + transfers, for_rivals + for_transfers + 3 * transfers, terms)


def schedule_model(outlook: Outlook, rivals: list[tuple[int, int]]) -> PyomoModel:
    """The model of an `outlook`, in which these pairs of trucks are `rivals` for a door."""
    model = ConcreteModel(name="milp")
    model.has_tight_bounds = True
    _add_trucks(model, outlook)
    _add_queues(model, outlook, rivals)
    _add_transfers(model, outlook)
    penalties = outlook.problem.truck_penalties.tolist()
    turned_away = quicksum(penalties[t] * (1 - model.served[t]) for t in model.T if not outlook.must_be_served[t])
    missed = quicksum(
        cost * model.missed[pair] for pair, cost in zip(model.F, outlook.transfers.penalty.tolist(), strict=True)
    )
    model.cost = Objective(expr=outlook.lost + quicksum(model.late.values()) + missed + turned_away)
    return model


def _add_trucks(model: PyomoModel, outlook: Outlook) -> None:
    timing = outlook.problem.timing
    allowed = outlook.problem.allowed & outlook.can_be_served[:, None]
    arrival, longest_wait, free_wait = (
        (milliseconds / MINUTE).tolist()
        for milliseconds in (timing.arrival, outlook.last - timing.arrival, timing.due_start - timing.arrival)
    )
    model.T = RangeSet(0, len(allowed) - 1)
    model.P = Set(initialize=list(map(tuple, np.argwhere(allowed).tolist())), dimen=2)
    model.doors_of = [np.flatnonzero(doors).tolist() for doors in allowed]
    model.x = Var(model.P, domain=Binary)
    model.served = Var(model.T, domain=Binary, bounds=lambda _, t: (int(outlook.must_be_served[t]), 1))
    model.wait = Var(model.T, bounds=lambda _, t: (0, longest_wait[t]))
    model.late = Var(model.T, bounds=lambda _, t: (0, max(0.0, longest_wait[t] - free_wait[t])))
    model.start = Expression(model.T, rule=lambda _, t: arrival[t] + model.wait[t])
    model.one_door = Constraint(
        model.T, rule=lambda _, t: quicksum(model.x[t, k] for k in model.doors_of[t]) == model.served[t]
    )
    model.lateness = Constraint(
        model.T, rule=lambda _, t: model.late[t] >= model.wait[t] - free_wait[t] * model.served[t]
    )


def _add_queues(model: PyomoModel, outlook: Outlook, rivals: list[tuple[int, int]]) -> None:
    """Of two trucks at one door, one is before the other, and holds the door until that starts."""
    timing = outlook.problem.timing
    orders = [
        (t, u)
        for pair in rivals
        for t, u in (pair, pair[::-1])
        if timing.arrival[t] + timing.hold[t] <= outlook.last[u]
    ]
    model.before = Var(Set(initialize=orders, dimen=2), domain=Binary)
    model.queues = ConstraintList()
    for t, u in orders:
        most = float(outlook.last[t] + timing.hold[t] - timing.arrival[u]) / MINUTE
        model.queues.add(_overrun(model, outlook, t, u, timing.hold[t]) <= most * (1 - model.before[t, u]))
    for t, u in rivals:
        is_ordered = quicksum(model.before[order] for order in ((t, u), (u, t)) if order in model.before)
        for k in sorted(set(model.doors_of[t]).intersection(model.doors_of[u])):
            model.queues.add(model.x[t, k] + model.x[u, k] - is_ordered <= 1)


def _add_transfers(model: PyomoModel, outlook: Outlook) -> None:
    transfers, timing = outlook.transfers, outlook.problem.timing
    model.F = Set(initialize=list(zip(transfers.source.tolist(), transfers.target.tolist(), strict=True)), dimen=2)
    model.missed = Var(model.F, domain=Binary)
    model.transfers = rows = ConstraintList()
    for transfer, (i, j) in enumerate(model.F):
        missed = model.missed[i, j]
        for truck in (i, j):
            if not outlook.must_be_served[truck]:
                rows.add(missed + model.served[truck] >= 1)
        if outlook.always_succeeds[transfer]:
            continue
        least, most = outlook.least_lag[transfer], outlook.most_lag[transfer]
        overrun = _overrun(model, outlook, i, j, least)
        lead = outlook.last[i] - timing.arrival[j]
        rows.add(overrun <= max(0.0, float(lead + least) / MINUTE) * missed)
        for k in model.doors_of[i] if least < most else ():
            # By the target's door, how much longer than the least the transfer takes from door k.
            lags = timing.duration[i] + transfers.trips[transfer] * timing.travel[k, model.doors_of[j]]
            detours = ((lags - least) / MINUTE).tolist()
            detour = quicksum(minutes * model.x[j, l] for l, minutes in zip(model.doors_of[j], detours, strict=True))
            rows.add(overrun + detour - max(detours) * (1 - model.x[i, k]) <= float(lead + most) / MINUTE * missed)


def _overrun(model: PyomoModel, outlook: Outlook, leader: int, follower: int, lag: float) -> PyomoPart:
    """The minutes by which the leader's start, and a lag of so many milliseconds, pass the follower's start."""
    arrival = outlook.problem.timing.arrival
    return model.wait[leader] - model.wait[follower] + float(arrival[leader] + lag - arrival[follower]) / MINUTE

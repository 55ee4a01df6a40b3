"""Small random schedules, and exhaustive search written from the rules alone. It counts in whole milliseconds."""

import itertools
import math

import numpy as np

import crossdock as cd
from tests.support import Plans

MINUTE = 60_000


def schedule_problem(rng, draw_costs=lambda rng, count: rng.integers(0, 6, count)):
    """Crowded, with or without deadlines, on one or two sides. Its times are whole, tenths, seconds, or any."""
    are_shared = rng.random() < 0.35
    inbound, outbound = rng.integers([1, 0], [4, 3]) if are_shared else rng.integers(1, 4, 2)
    trucks = inbound + outbound
    inbound_doors, outbound_doors = rng.choice([1, 2, 3], 2, p=[0.35, 0.55, 0.1])
    shape = (min(2, inbound_doors),) * 2 if are_shared else (inbound_doors, outbound_doors)
    unit, is_ragged = rng.choice([1, 1, 1, 0.1, 1 / 60, 15]), rng.random() < 0.12

    def times(low, high, size):
        return unit * (rng.integers(low, high, size) + is_ragged * rng.random(size))

    arrivals = times(0, 6, trucks) + (np.arange(trucks) >= inbound) * times(0, 6, 1) + rng.choice([0, 0, 480, 3e7])
    durations = times(1, 6, trucks)
    expected = np.maximum(0, arrivals + durations + times(-1, 5, trucks))
    latest = np.where(rng.random(trucks) < rng.choice([0, 0.3, 1]), math.inf, expected + times(0, 12, trucks))
    rows = np.column_stack([arrivals, expected, latest, durations])
    pairs = list(itertools.product(range(inbound), range(inbound, trucks)))
    if are_shared:
        pairs = list(itertools.permutations(range(trucks), 2))
    ends = np.array(pairs).reshape(-1, 2)[rng.permutation(len(pairs))[: rng.integers(6)]]
    flows = np.column_stack([ends, rng.integers(1, 9, len(ends)), draw_costs(rng, len(ends))])
    extras = {"shared_doors": are_shared}
    if rng.random() < 0.3:
        extras["buffer"] = times(0, 3, 1)[0]
    if are_shared or rng.random() < 0.3:
        extras["truck_penalties"] = np.where(rng.random(trucks) < 0.6, math.inf, draw_costs(rng, trucks))
    if rng.random() < 0.25:
        extras["fits"] = rng.random((trucks, shape[0] if are_shared else sum(shape))) < 0.8
    load = rng.choice([3, 4, math.inf])
    return cd.ScheduleProblem(rows[:inbound], rows[inbound:], flows, times(0, 4, shape), load, **extras)


def random_schedule(seed):
    return schedule_problem(np.random.default_rng(seed))


def _exact(minutes):
    return minutes if math.isinf(minutes) else round(minutes * MINUTE)


class Rules:
    def __init__(self, problem):
        self.problem, self.inbound = problem, len(problem.inbound)
        self.times = [list(map(_exact, row)) for row in [*problem.inbound.tolist(), *problem.outbound.tolist()]]
        self.buffer, self.distances = _exact(problem.buffer), [list(map(_exact, row)) for row in problem.distances]
        by_pair = {}
        for source, target, pallets, penalty in problem.flows.tolist():
            by_pair.setdefault((int(source), int(target)), []).append((pallets, pallets * penalty))
        self.flows = [
            (*pair, sum(row[0] for row in own) // problem.trip_load + 1, sum(row[1] for row in own))
            for pair, own in by_pair.items()
        ]

    def place(self, truck, door):
        """The door among all doors."""
        return door if self.problem.shared_doors or truck < self.inbound else len(self.distances) + door

    def ready(self, flow, doors, starts):
        source, target, trips, _ = flow
        return starts[source] + self.times[source][3] + trips * self.distances[doors[source]][doors[target]]

    def cost(self, doors, starts):
        """Infinity if a rule is broken."""
        served, late, penalties = [t for t, door in enumerate(doors) if door is not None], 0, []
        for t in served:
            arrival, expected, latest, duration = self.times[t]
            if (
                starts[t] < arrival
                or starts[t] + duration > latest
                or not self.problem.allowed[t, self.place(t, doors[t])]
            ):
                return math.inf
            late += max(0, starts[t] + duration - expected)
        for t, u in itertools.permutations(served, 2):
            is_together = self.place(t, doors[t]) == self.place(u, doors[u])
            if is_together and starts[t] <= starts[u] < starts[t] + self.times[t][3] + self.buffer:
                return math.inf
        for flow in self.flows:
            if not {*flow[:2]} <= {*served} or self.ready(flow, doors, starts) > starts[flow[1]]:
                penalties.append(flow[3])
        penalties += [self.problem.truck_penalties[t] for t, door in enumerate(doors) if door is None]
        return math.fsum([late / MINUTE, *penalties])

    def earliest(self, doors, queues, awaited):
        """The least starts with these orders in which these flows are made, or None if they go round in a circle."""
        starts = [None if door is None else own[0] for door, own in zip(doors, self.times, strict=True)]
        for _ in range(len(doors) + 1):
            before = list(starts)
            for t, u in (pair for queue in queues for pair in itertools.pairwise(queue)):
                starts[u] = max(starts[u], starts[t] + self.times[t][3] + self.buffer)
            for flow in awaited:
                starts[flow[1]] = max(starts[flow[1]], self.ready(flow, doors, starts))
            if starts == before:
                return tuple(starts)
        return None

    def every_plan(self):
        """Each choice of doors, of their orders, and of the flows that are waited for."""
        counts = [self.problem.distances.shape[t >= self.inbound] for t in range(len(self.times))]
        may_stay_away = np.isfinite(self.problem.truck_penalties)
        for doors in itertools.product(
            *([*range(count), *[None] * int(may)] for count, may in zip(counts, may_stay_away, strict=True))
        ):
            at = {}
            for t, door in enumerate(doors):
                if door is not None:
                    at.setdefault(self.place(t, door), []).append(t)
            possible = [flow for flow in self.flows if None not in (doors[flow[0]], doors[flow[1]])]
            for queues in itertools.product(*map(itertools.permutations, at.values())):
                yield from ((doors, starts) for starts in self._timetables(doors, queues, [], possible))

    def _timetables(self, doors, queues, awaited, others):
        starts = self.earliest(doors, queues, awaited)
        if starts and all(
            start is None or start + own[3] <= own[2] for start, own in zip(starts, self.times, strict=True)
        ):
            yield starts
            for place, flow in enumerate(others):
                if self.ready(flow, doors, starts) > starts[flow[1]]:
                    yield from self._timetables(doors, queues, [*awaited, flow], others[:place] + others[place + 1 :])

    def plan(self, doors, starts):
        minutes = [None if start is None else start / MINUTE for start in starts]
        return cd.SchedulePlan(
            doors[: self.inbound], doors[self.inbound :], minutes[: self.inbound], minutes[self.inbound :]
        )

    def cost_of(self, plan):
        starts = [None if start is None else _exact(start) for start in plan.inbound_starts + plan.outbound_starts]
        return self.cost(plan.inbound + plan.outbound, starts)


def schedule_plans(problem):
    """Every feasible plan in which a truck waits only for its door or for freight. Any other is costed on demand."""
    rules = Rules(problem)
    costs = {plan: rules.cost(*plan) for plan in set(rules.every_plan())}
    in_order = sorted((plan for plan, cost in costs.items() if cost < math.inf), key=repr)
    plans = Plans(rules.plan, {plan: costs[plan] for plan in in_order})
    plans.cost_of = rules.cost_of
    return plans


def schedule_optimum(problem):
    return min(schedule_plans(problem).costs, default=math.inf)

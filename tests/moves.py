"""Plans of today, and exhaustive search under a limit on the moves from them."""

import crossdock as cd
from crossdock.problems.doors.loose import LoosePlan


def draw_today(rng, problem, plans):
    """Today's plan as a planner has it, and a whole one without a move. It may break rules, and leave trucks open."""
    if plans.costs and rng.random() < 0.7:
        whole = plans.plan(int(rng.integers(len(plans.costs))))
    else:
        whole = cd.DoorPlan(*(rng.integers(side.doors, size=side.trucks) for side in problem.sides))
    share_open = rng.choice([0, 0, 0.3])

    def doors_of(door, side):
        if rng.random() >= share_open:
            return (door,)
        return () if rng.random() < 0.6 else tuple({door, int(rng.integers(side.doors))})

    by_side = zip(problem.sides, whole.sides, strict=True)
    return LoosePlan(*(tuple(doors_of(door, side) for door in doors) for side, doors in by_side)), whole


def count_moves(loose, inbound, outbound):
    pairs = zip(loose.inbound + loose.outbound, inbound + outbound, strict=True)
    return sum(1 for had, door in pairs if had and door not in had)


def within(plans, loose, max_moves):
    return plans.where(lambda inbound, outbound: count_moves(loose, inbound, outbound) <= max_moves)

"""What a variant yields to add to the cost."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Cost:
    """A term that a variant adds to the cost of a plan.

    Args:
        term: A number, or a linear expression in `x`, `y`, `z` and the variant's own variables. It may be negative.
        name: What the parts of a plan's cost call it. By default it is the variant's name. Terms of one name add up.

    Example:
        >>> def toll(model, problem):
        ...     yield cd.Cost(7 * model.x[0, 0])
        >>> dock = cd.DoorProblem([[20, 5], [0, 30]], [[8, 9], [9, 8]], 35, 35)
        >>> cd.check(cd.vary(dock, toll), cd.DoorPlan([0, 1], [0, 1])).parts
        {'travel': 445.0, 'toll': 7.0}
    """

    term: object
    """What is added."""
    name: str = ""
    """The part of the cost to which it belongs."""

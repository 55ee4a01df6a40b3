"""The rule that moves the multipliers: one of ours by name, or a user's own."""

from functools import partial

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.faults import users_code
from crossdock.relaxations.doors.lagrangian.parameters import Function, LagrangianParameters
from crossdock.relaxations.steps import ThesisUpdate, VolumeUpdate
from crossdock.relaxations.subgradient import Solved, Update
from crossdock.scripts.references import load_function


def update_for(parameters: LagrangianParameters, upper: float, nonnegative: Bools, seed: int) -> Update:
    """The rule that the parameters name.

    Args:
        parameters: Their `update` is the rule. A class is made anew for each run, so that it can keep a state.
        upper: The cost that steps aim at.
        nonnegative: By multiplier, whether it belongs to an inequality.
        seed: For the thesis's rule, which draws random numbers.
    """
    rule = parameters.update
    if rule == "volume":
        return VolumeUpdate(upper, nonnegative)
    if rule == "thesis":
        return ThesisUpdate(upper, np.random.default_rng(seed), parameters.patience)
    function = load_function(rule) if isinstance(rule, str) else rule
    if isinstance(function, type):
        with users_code(function):
            function = function()
    return partial(_checked_update, function)


def _checked_update(rule: Function, multipliers: Floats, solved: Solved) -> Floats:
    """Call a user's rule, so that a fault in it or a wrong answer is reported at its line."""
    with users_code(rule):
        # A copy, since a rule may well change its argument in place, and the best multipliers are kept.
        following = np.array(rule(multipliers.copy(), solved), dtype=np.float64)
        if following.shape != multipliers.shape or not np.isfinite(following).all():
            raise ValueError(f"it must return {len(multipliers)} finite multipliers")
    return following

"""Proving an optimum on any dock: how the search is set up, and divided among the threads."""

import math
from contextlib import suppress
from itertools import product
from queue import Empty, SimpleQueue

import numpy as np

from crossdock.arrays import Ints
from crossdock.errors import NotApplicableError
from crossdock.exact.doors.anywhere.state import FREE, Dock, dock_of, new_nodes, nodes_bytes, reset_root
from crossdock.exact.doors.anywhere.tree import search
from crossdock.exact.passes import CostRange, Pass, run_passes, usable_memory
from crossdock.job import Job, Outcome, Parameters
from crossdock.machine.lanes import padded
from crossdock.machine.memory import GB
from crossdock.methods.threads import run_threads
from crossdock.problems.doors.mirror import mirror_of
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.assignment.bound import assignment_bound
from crossdock.stopping import ENDLESS

_PARTS_A_THREAD = 30
"""With several threads, a pass is divided into at least so many parts for each, since they differ much in size."""
_ROOTS_A_SIDE = 3
"""So many of each side's largest trucks are tried at the root."""
_TELLING_NODES = 1_500
"""That is done after the first pass with so many nodes."""
_LONGEST_STRIDE = 0.15
"""Passes stay tiny until the cutoff passes the root's bound, and must not then leap to the goal."""
_FIRST_BOUND_SHARE = 0.2
"""The most of the time that the bound `assignment` may take, from which the cutoff rises."""
_NODES_A_PLAN = 0.085
"""The nodes are roughly the number of plans, capacities aside, to this power times the root of a truck's partners."""
_SECONDS_A_PATH = 2e-9
"""A node takes roughly this long for each path that has flow."""
_LOG_OF_FOR_EVER = 100.0
"""The logarithm of the nodes is cut down to this, so that their number does not overflow."""


def require_memory(problem: DoorProblem, threads: int, memory: float) -> None:
    """Raise a `NotApplicableError` unless so many `threads` can search `problem` within `memory` bytes."""
    needed, usable = threads * nodes_bytes(problem), usable_memory(memory)
    if needed > usable:
        raise NotApplicableError(
            f"exact needs {needed / GB:,.2g} GB for this dock, and may use {usable / GB:,.2g} GB; auto takes any size"
        )


def expected_seconds(problem: DoorProblem) -> float:
    """Very roughly how long a proof takes for `problem`. Tight capacities can make it ten times as long."""
    has_flow = np.concatenate([side.volumes > 0 for side in problem.sides])
    choices = np.concatenate([side.allowed.sum(axis=1) for side in problem.sides])[has_flow].clip(min=1)
    log_plans = float(np.log(choices).sum())
    if limit := problem.move_limit:
        is_new = np.concatenate([own.sum(axis=1) == 0 for own in limit.is_move])[has_flow]
        log_of_moves = limit.most * math.log(math.e * max(1.0, choices[~is_new].sum() / max(1, limit.most)))
        log_plans = min(log_plans, float(np.log(choices[is_new]).sum()) + log_of_moves)
    pairs = int(np.count_nonzero(problem.flows))
    partners = 2 * pairs / max(1, len(choices))
    log_nodes = min(_NODES_A_PLAN * math.sqrt(partners) * log_plans, _LOG_OF_FOR_EVER)
    return _SECONDS_A_PATH * pairs * padded(max(problem.shape[2:])) ** 2 * math.exp(log_nodes)


def prove(problem: DoorProblem, plan: DoorPlan | None, job: Job, memory: float) -> Outcome:
    """Show that a plan is optimal, or find one that is.

    Args:
        problem: Any instance whose variants, if it has any, only cost each truck at each door.
        plan: The best plan that is known, if any.
        job: It has the time limit and the threads, and its monitor is told each better bound.
        memory: The most bytes to use.

    Returns:
        An optimal plan, or a proof that none exists. If time runs out, the best plan and the bound of the last finished
        pass. The detail `nodes` counts those of all passes.

    Raises:
        NotApplicableError: The search does not fit the memory.
    """
    require_memory(problem, job.threads, memory)
    first = assignment_bound(problem.plain, job.step(_FIRST_BOUND_SHARE * job.seconds_left), Parameters())
    dock = dock_of(problem, problem.evaluate(plan).cost if plan else math.inf)
    bound, fixed = first.bound or 0.0, problem.door_costs.fixed
    dearest = problem.total_flow * float(dock.distances.max()) + fixed + float(dock.door_costs.max(axis=1).sum())
    # The search allows for its own rounding, so the passes need not: there are no cuts.
    costs = CostRange(fixed, least_cuts=bound, most_cuts=0.0, dearest=dearest, longest_stride=_LONGEST_STRIDE)
    return run_passes(_Passes(problem, dock, job).run, costs, problem, plan, bound, job, counted="nodes")


class _Passes:
    """The searches of a `problem` and its `dock` under a `job`.

    The truck at the root decides which side is placed first, and can change the size of the tree tenfold. So as soon as
    a pass is large enough to tell, it is repeated with other trucks there, and the later passes take the best.
    """

    def __init__(self, problem: DoorProblem, dock: Dock, job: Job) -> None:
        self._problem, self._dock, self._job = problem, dock, job
        self._nodes = [new_nodes(problem) for _ in range(job.threads)]
        largest_first = np.argsort(-self._dock.freight, kind="stable")
        origins = largest_first < problem.inbound.trucks
        self._by_side: list[list[int]] = [largest_first[origins].tolist(), largest_first[~origins].tolist()]
        self._root = int(largest_first[0])
        self._rivals = [truck for own in self._by_side for truck in own[:_ROOTS_A_SIDE] if truck != self._root]
        self._last_cutoff, self._last_nodes = 0.0, 0

    def run(self, cutoff: float) -> Pass:
        """Look for the cheapest plan within the `cutoff`."""
        if self._last_nodes >= _TELLING_NODES:
            self._choose_the_root()
        count, is_finished = self._search(self._root, cutoff, ENDLESS)
        problem = self._problem
        plans = [DoorPlan(*np.split(own.best, [problem.inbound.trucks])) for own in self._nodes if own.best[0] != FREE]
        plan = min(plans, key=lambda found: problem.evaluate(found).cost, default=None)
        if not is_finished:
            return Pass("interrupted" if self._job.monitor.interrupted else "time", count, plan)
        self._last_cutoff, self._last_nodes = cutoff, count
        if plan is None:
            return Pass("solved", count)
        return Pass(
            "solved", count, plan, problem.evaluate(plan).cost * self._dock.cheaper_share - problem.door_costs.fixed
        )

    def _choose_the_root(self) -> None:
        while self._rivals:
            rival = self._rivals.pop()
            count, is_finished = self._search(rival, self._last_cutoff, self._last_nodes)
            if is_finished:
                self._root, self._last_nodes = rival, count

    def _search(self, root: int, cutoff: float, most_nodes: int) -> tuple[int, bool]:
        """The nodes of a pass with this truck at the `root`, and whether it was finished within `most_nodes`."""
        shared_cutoff = np.array([cutoff])
        waiting: SimpleQueue[Ints] = SimpleQueue()
        for part in self._parts(root):
            waiting.put(part)

        counts = [0] * self._job.threads

        def work(thread: int, halt: Ints) -> None:
            nodes = self._nodes[thread]
            with suppress(Empty):
                while counts[thread] < most_nodes and not halt[0]:
                    part = waiting.get_nowait()
                    reset_root(nodes, self._dock)
                    counts[thread] += search(self._dock, nodes, part, shared_cutoff, most_nodes - counts[thread], halt)

        was_halted = run_threads(self._job, work) is None
        return sum(counts), not was_halted and sum(counts) < most_nodes

    def _parts(self, root: int) -> list[Ints]:
        """A pass in parts, each with the doors of the `root` and, for several threads, of more trucks of its side.

        A plan or its mirror image has the root's truck at a door that does not come after its image.
        """
        problem, threads = self._problem, self._job.threads
        own = int(root >= problem.inbound.trucks)
        choices: list[list[tuple[int, int]]] = []
        for truck in dict.fromkeys([root, *self._by_side[own]]):
            doors = np.flatnonzero(problem.sides[own].allowed[truck - own * problem.inbound.trucks])
            if truck == root:
                doors = doors[doors <= mirror_of(problem)[own][doors]]
            choices.append([(truck, door) for door in doors.tolist()])
            if threads == 1 or math.prod(map(len, choices)) >= _PARTS_A_THREAD * threads:
                break
        return [np.array(part, dtype=np.int64) for part in product(*choices)]

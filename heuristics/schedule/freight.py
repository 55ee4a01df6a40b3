"""What a move at two doors means for the trucks at the others, through the freight that they wait for.

Most moves miss too much freight to be kept. So that is added up first, and only then is any queue timed anew.
"""

from crossdock.heuristics.schedule.board import STALE, Board, is_a_source, ready_at, time_queue, touch
from crossdock.machine.compiled import inner
from crossdock.problems.schedule.timing import AWAY


@inner
def follow_freight(board: Board, first_door: int, second_door: int, affordable: float) -> bool:
    """Pass on to their targets what a move at two doors has changed for the trucks that bring freight.

    Args:
        board: The queues at those doors have been timed.
        first_door: One of them, or `AWAY`.
        second_door: The other, or `AWAY`.
        affordable: If the move is sure to cost more than this elsewhere, the other queues are left as they are.

    Returns:
        Whether all queues are now timed.
    """
    trucks, doors = board.allowed.shape
    now, moved = board.now, board.touched[0]
    added = 0.0
    for place in range(1, moved + 1):
        if _has_moved(board, board.touched[place]):
            added += _newly_missed(board, board.touched[place], first_door, second_door)
    if added > affordable + _all_lateness(board):
        return False
    for place in range(1, moved + 1):
        if _has_moved(board, board.touched[place]):
            _mark_targets(board, board.touched[place], first_door, second_door)
    for door in range(doors):
        added -= board.is_stale[door] * now[trucks + door]["lateness"]
    for door in range(doors):
        if board.is_stale[door] and added <= affordable:
            time_queue(board, door, True)
        board.is_stale[door] = False
    return added <= affordable


@inner
def _has_moved(board: Board, entry: int) -> bool:
    """Whether an entry is that of a truck which brings freight, and has another door or start than before the move."""
    now, saved = board.now[entry], board.saved[entry]
    brings_freight = entry < len(board.arrival) and is_a_source(board, entry)
    return bool(brings_freight and (now["start"] != saved["start"] or now["door"] != saved["door"]))


@inner
def _all_lateness(board: Board) -> float:
    lateness = 0.0
    for ring in range(len(board.arrival), len(board.now)):
        lateness += board.now[ring]["lateness"]
    return lateness


@inner
def _newly_missed(board: Board, source: int, first_door: int, second_door: int) -> float:
    """By how much more of a truck's freight is missed at the other doors, if their cutoffs stay. It has no branches."""
    end, old_end = (
        board.now[source]["start"] + board.duration[source],
        board.saved[source]["start"] + board.duration[source],
    )
    travel, old_travel = board.travel[board.now[source]["door"]], board.travel[board.saved[source]["door"]]
    added = 0.0
    for transfer in board.brought[board.brought_from[source] : board.brought_from[source + 1]]:
        target = board.now[board.target[transfer]]
        door, cutoff, trips = target["door"], target["cutoff"], board.trips[transfer]
        change = int(end + trips * travel[door] > cutoff) - int(old_end + trips * old_travel[door] > cutoff)
        added += board.penalty[transfer] * (change * ((door != first_door) & (door != second_door)))
    return added


@inner
def _mark_targets(board: Board, source: int, first_door: int, second_door: int) -> None:
    """Make stale each truck for which a change to this truck's freight can matter."""
    for transfer in board.brought[board.brought_from[source] : board.brought_from[source + 1]]:
        target = board.target[transfer]
        door, before = board.now[target]["door"], board.saved[target]
        if door == AWAY:
            continue
        was, ready = ready_at(board, board.saved, transfer, door), ready_at(board, board.now, transfer, door)
        is_unaffected = min(was, ready) > before["cutoff"] or max(was, ready) < before["last_ready"]
        if door in (first_door, second_door) or not is_unaffected:
            touch(board, target)
            board.now[target]["cutoff"], board.is_stale[door] = STALE, True

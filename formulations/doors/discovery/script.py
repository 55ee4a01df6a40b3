"""Discovered facets as a Python file with one family."""

from pandas import DataFrame

from crossdock.fingerprint import digest
from crossdock.problems.doors.problem import DoorProblem
from crossdock.scripts.families import FOUND

_HEAD = '''\
"""Facets that `crossdock discover` found. They are proved for one instance only, and may be invalid on any other."""

import crossdock as cd

INSTANCE = {name!r}
DIGEST = {digest!r}


def {function}(model, problem):
    """The rows, in groups that differ only by the numbers of their trucks and doors."""
    if problem.digest != DIGEST:
        raise cd.InputError(f"these rows are proved only for the instance {{INSTANCE}}")
    x, y, z = model.x, model.y, model.z
'''


def as_script(problem: DoorProblem, groups: DataFrame) -> str:
    """The text of a file whose family yields these `groups` of rows from `discover`, for this `problem` only."""
    lines = [_HEAD.format(name=problem.name, digest=problem.digest, function=FOUND)]
    for number, group in enumerate(groups.itertuples(), 1):
        lines.append(f"    # Group {number}, on {group.support}")
        lines += [f"    yield {row}" for row in group.members]
        lines.append("")
    body = "\n".join(lines)
    return body + _seal(body)


def is_as_written(text: str) -> bool:
    """Whether a file's `text` is from `as_script` and has not been edited, so that no work is lost with it."""
    body, _, _ = text.rpartition("\n#")
    return text == body + _seal(body)


def _seal(body: str) -> str:
    return f"\n# Another discovery may replace this file for as long as it is unchanged: {digest(body)}\n"

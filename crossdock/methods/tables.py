"""The built-in methods, bounds and inequalities by name, as scripts see them."""

from crossdock.kind import DEFAULT_KIND, KINDS, kind_named
from crossdock.methods.method import LP, Method

METHODS = {name: kind.methods for name, kind in KINDS.items()}
BOUNDS = KINDS[DEFAULT_KIND].bounds
FAMILIES = KINDS[DEFAULT_KIND].families


def methods(kind: str = "doors") -> dict[str, Method]:
    """All that `solve` takes by name, as a new dictionary.

    Args:
        kind: The kind of problem, such as `doors` or `trucks`.
    """
    own = kind_named(kind)
    return {**own.methods, **{name: own.method_of(each, is_lp=False) for name, each in own.formulations().items()}}


def bounds(kind: str = "doors") -> dict[str, Method]:
    """All that `bound` takes by name, as a new dictionary.

    Args:
        kind: The kind of problem. `routing` has none.
    """
    own = kind_named(kind)
    return {**{LP + name: own.method_of(each, is_lp=True) for name, each in own.formulations().items()}, **own.bounds}

"""A line of interface.txt is a promise, and stays. A signature that gains optional arguments gets one more line."""

import re

import pytest

from tests.compatibility.interface import interface, listed

pytestmark = pytest.mark.quick


def keeps(new, old):
    """Whether every call of the signature `old` is also one of `new`."""
    if new == old or "(" not in old or new.partition("(")[0] != old.partition("(")[0]:
        return new == old
    was, now = (re.split(r", (?![^(]*\))", line.partition("(")[2][:-1]) for line in (old, new))
    is_a_method = " " in old.partition("(")[0]  # its line lists settings, which are all optional keywords
    positional = 0 if is_a_method else [*was, "*"].index("*")
    added = set(now) - set(was) - {"*"}
    are_optional = is_a_method or all("=" in argument for argument in added)
    return set(was) - {""} <= set(now) and now[:positional] == was[:positional] and are_optional


def test_all_that_is_listed_is_still_there():
    present = interface()
    assert [old for old in sorted(listed() - present) if not any(keeps(new, old) for new in present)] == []


def test_all_that_is_there_is_listed():
    assert sorted(interface() - listed()) == [], "run python -m tests.compatibility.interface"


@pytest.mark.parametrize(
    ("new", "is_kept"),
    [
        ("f(a, b=1, d=0, *, c=(1, 2), e=3)", True),
        ("f(a, d=0, b=1, *, c=(1, 2))", False),
        ("f(a, b=2, *, c=(1, 2))", False),
        ("f(a, b=1, *, c=(1, 2), e)", False),
        ("f(a, b=1)", False),
        ("g(a, b=1, *, c=(1, 2))", False),
    ],
)
def test_a_signature_may_only_gain_optional_arguments(new, is_kept):
    assert keeps(new, "f(a, b=1, *, c=(1, 2))") == is_kept

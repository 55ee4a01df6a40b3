"""A line of interface.txt is a promise. It may be edited only to add an argument that old calls do not need."""

from tests.compatibility.interface import interface, listed


def test_all_that_is_listed_is_still_there():
    assert sorted(listed() - interface()) == []


def test_all_that_is_there_is_listed():
    assert sorted(interface() - listed()) == [], "run python -m tests.compatibility.interface"

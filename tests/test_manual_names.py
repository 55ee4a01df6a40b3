"""The attributes and objectives that the manual lists are those of the code."""

import re
from operator import attrgetter
from pathlib import Path

import pytest

import crossdock as cd
from crossdock.job import Job

pytestmark = pytest.mark.quick

DOCS = Path(__file__).parent.parent / "docs"
DOCK = cd.generate("4x2S30")


def listed(page, heading):
    """The names in the column with this heading, in one of the page's tables."""
    tables = re.findall(r"(?:^\|.*\n)+", (DOCS / page).read_text(encoding="utf-8"), flags=re.MULTILINE)
    for table in tables:
        header, _, *rows = ([cell.strip() for cell in line.split("|")] for line in table.splitlines())
        if heading in header:
            cells = [row[header.index(heading)] for row in rows if "the plan's" not in row[header.index(heading)]]
            return [name for cell in cells for name in re.findall(r"`([\w.]+)(?:\(\))?`", cell)]
    return []


@pytest.mark.parametrize(
    ("page", "heading", "make"),
    [
        ("problems.md", "In a `DoorProblem`", lambda: DOCK),
        ("problems.md", "In a `TruckProblem`", lambda: cd.generate("12x4")),
        ("problems.md", "In a `RoutingProblem`", lambda: cd.read("Gen_small_3x3P2")),
        ("routing.md", "Key", lambda: cd.read("Gen_small_3x3P2")),
        ("solving.md", "Key", lambda: cd.solve(DOCK, "search", iterations=1)),
        ("extending.md", "`job` has", Job),
    ],
)
def test_each_listed_attribute_exists(page, heading, make):
    names = listed(page, heading)
    assert len(attrgetter(*names)(make())) >= 5


def test_each_listed_detail_of_the_lagrangian_bound_exists():
    names = listed("bounds.md", "In `details`")
    assert names and set(names) <= set(cd.bound(DOCK, "lagrangian", iterations=1).details)


def test_a_round_s_record_has_the_listed_keys():
    first, *_ = cd.bound(DOCK, "lp:M20", inequalities="covers").details["cuts"]
    assert set(listed("cuts.md", "In a record")) == set(first)


def test_miao_charges_a_truck_with_itself():
    shift = cd.TruckProblem([[0, 60]], [], [[2]], 3, 100, objective="miao")
    assert cd.check(shift, cd.TruckPlan([0])).cost == 6
    assert "each truck with itself" in (DOCS / "trucks.md").read_text(encoding="utf-8")

import enum
from pathlib import Path
from typing import Literal

import pytest
from pydantic import Field, PositiveFloat

from crossdock.job import Parameters
from crossdock.methods import METHODS, Method, bounds, methods
from crossdock.methods.descriptions import describe_parameters

SCRIPT = '''
from typing import Annotated, Literal
from pydantic import Field
import crossdock as cd
from crossdock.formulations.doors import blocks
from crossdock.job import Parameters
from crossdock.methods.method import Method

print("loading")
Mine = cd.Formulation(blocks.linear_cost, blocks.one_door_each, blocks.z_sums_to_x_and_y, blocks.door_capacity)

@cd.heuristic(problem="trucks")
def guess(problem, job, size, tries: Annotated[int, Field(description="How often to guess.")] = 20):
    """Guess \\x1b[2J plans."""

@cd.lower_bound
def zero(problem, job, how: Literal["fast", "slow"] = "fast"):
    return 0

class Own(Parameters):
    depth: int = 2
    """How deep to look."""

deep = Method(lambda problem, job, parameters: None, "a deep look", Own)
'''


class Colour(enum.Enum):
    RED = "red"
    BLUE = "blue"


class Base(Parameters):
    size: int = 3
    """How many
    to keep."""
    order: Literal["best", "first"] | None = None
    """Which goes first."""
    bare: bool = False


class Derived(Base):
    size: int = 5
    order: Literal["best", "first"] = "best"
    """Which goes first here."""
    upper: Literal["greedy"] | PositiveFloat = Field(default=1.5, description="The first upper bound.")
    colour: Colour = Colour.RED
    options: dict[str, int] = Field(default_factory=dict)
    rule: object = (min, 2)
    needed: int


def described(parameters):
    return [tuple(each) for each in describe_parameters(Method(print, "", parameters))]


def words(text):
    return " ".join(text.split())


def test_descriptions_come_from_docstrings_bases_and_pydantic():
    assert described(Parameters) == []
    assert described(Base)[1] == ("order", "not set", "Which goes first.", ("best", "first"))
    assert described(Derived) == [
        ("size", "5", "How many to keep.", ()),
        ("order", "best", "Which goes first here.", ("best", "first")),
        ("bare", "false", "", ()),
        ("upper", "1.5", "The first upper bound.", ("greedy", "a number")),
        ("colour", "red", "", ("red", "blue")),
        ("options", "empty", "", ()),
        ("rule", "[min, 2]", "", ()),
        ("needed", "required", "", ()),
    ]


def test_the_list_fits_80_columns_and_can_keep_to_one_problem(cli):
    code, out, _ = cli("list")
    assert code == 0 and max(map(len, out.splitlines())) <= 80
    assert all(f"\n  {name} " in out for kind in METHODS for name in methods(kind))
    trucks = cli("list", "--problem", "trucks")[1]
    assert "gvns" in trucks and "pts1" not in trucks and "lagrangian" not in trucks


@pytest.mark.parametrize("kind", METHODS)
def test_every_method_is_explained_within_80_columns(cli, kind):
    for name, method in (methods(kind) | bounds(kind)).items():
        if name == "lp:Q":
            continue
        code, out, _ = cli("list", name.lower(), "--problem", kind)
        assert code == 0 and max(map(len, out.splitlines())) <= 80
        assert out.startswith(f"{name}, a ") and method.summary in words(out)
        assert all(setting in out for setting in method.takes)
        for parameter in describe_parameters(method):
            assert f"{parameter.name} (default: {parameter.default}" in words(out) and parameter.meaning in words(out)


def test_a_name_of_several_problems_shows_each_and_how_to_pick_one(cli):
    out = cli("list", "search")[1]
    assert all(f"search, a method for {kind}" in out for kind in METHODS) and "--problem" in out
    one = cli("list", "search", "--problem", "routing")[1]
    assert "time_scale" in one and "for doors" not in one and "--problem" not in one


def test_choices_and_settings_that_depend_on_parameters_are_shown(cli):
    assert "strategy (default: best; choices: best, first)" in cli("list", "gvns")[1]
    out = cli("list", "lagrangian")[1]
    assert "a lower bound for doors" in out and "with some parameters also inequalities, solver" in out


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mine.py:guess", ["a method for trucks", "size (required)", "tries (default: 20) How often to guess."]),
        ("mine.py:zero", ["a lower bound for any problem", "how (default: fast; choices: fast, slow)"]),
        ("mine.py:deep", ["a deep look", "depth (default: 2) How deep to look."]),
        ("mine.py:Mine", ["a method for doors", "z_sums_to_x_and_y", "binary_z (default: false)"]),
        ("lp:mine.py:Mine", ["a lower bound for doors", "rounds (default: "]),
    ],
)
def test_a_users_own_method_is_explained(cli, name, expected):
    Path("mine.py").write_text(SCRIPT)
    code, out, _ = cli("list", name)
    assert code == 0 and "loading" not in out and "\x1b" not in out
    assert [part for part in expected if part not in words(out)] == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("serch", "unknown method 'serch' (did you mean search?)"),
        ("pts1 --problem trucks", "unknown method 'pts1'"),
        ("search --problem boats", "unknown problem 'boats'"),
        ("lp:Q", "lp:Q is no bound"),
        ("none.py:guess", "none.py: cannot be read"),
        ("mine.py:gues", "did you mean guess"),
        ("mine.py:guess --problem doors", "is for trucks, and not for doors"),
        ("mine.py:Mine --problem trucks", "is a formulation for doors"),
    ],
)
def test_a_wrong_name_is_one_line(cli, arguments, message):
    Path("mine.py").write_text(SCRIPT.replace('print("loading")', ""))
    code, out, err = cli("list", *arguments.split())
    assert (code, out, err.count("\n")) == (2, "", 1) and message in err

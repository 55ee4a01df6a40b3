import pytest
import typer

from crossdock.cli.main import app

pytestmark = pytest.mark.quick

MANY_FLAGS = 6


def commands(path=(), command=None):
    command = command or typer.main.get_command(app)
    yield path, command
    for name, child in getattr(command, "commands", {}).items():
        yield from commands((*path, name), child)


COMMANDS = {" ".join(path): command for path, command in commands()}


def sections(text):
    """The first word of each entry, under its heading."""
    found = {}
    for block in text.split("\n\n"):
        heading, *lines = block.splitlines()
        if heading.endswith(":"):
            found[heading[:-1]] = [line.split()[0] for line in lines if not line.startswith("   ")]
    return found


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_fits_80_columns_and_explains_everything_once(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "80")
    code, out, _ = cli(*name.split(), "--help")
    assert code == 0 and max(map(len, out.splitlines())) <= 80 and "\\" not in out
    COMMANDS[name].get_help(typer.Context(COMMANDS[name]))  # on Typer 0.18, this restores the arguments' help
    listed = [word for words in sections(out).values() for word in words]
    for parameter in COMMANDS[name].params:
        assert parameter.help[0].isupper() and parameter.help.endswith(".") and len(parameter.help.split()) >= 3
        assert "".join(parameter.help.split()) in "".join(out.split())
        if parameter.param_type_name == "option":
            assert listed.count(parameter.opts[0]) == 1
    if len(COMMANDS[name].params) > MANY_FLAGS:
        assert sections(out)["Other options"] == ["--help"]


def test_the_flags_of_solve_stand_under_their_topics(cli):
    topic_of = {flag: heading for heading, flags in sections(cli("solve", "--help")[1]).items() for flag in flags}
    assert topic_of["--time-limit"] == topic_of["--set"] == "The method and its limits"
    assert topic_of["--json"] == "Output"
    assert "tables" in topic_of["--encoding"] and "door" in topic_of["--shape"] and "trucks" in topic_of["--docks"]


def test_the_commands_stand_under_their_topics_with_whole_summaries(cli):
    out = cli("--help")[1]
    found = sections(out)
    assert found.pop("Options") == ["--version", "--help"]
    assert sorted(name for names in found.values() for name in names) == sorted(COMMANDS[""].commands)
    assert found["Experiments"] == ["run", "report", "repeat"] and "Commands" not in found
    assert "..." not in out.partition("\n")[2]

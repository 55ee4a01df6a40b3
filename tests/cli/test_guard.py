"""Every command and writer keeps the inputs, and without --force all other work."""

import re
import tempfile
from pathlib import Path

import openpyxl
import pytest

import crossdock as cd
from crossdock import formulations, plots
from crossdock.io.doors.templates import TEMPLATES

FLOWS = "origin,destination,pallets\nAlder,Xen,30\nBirch,Xen,20\nBirch,Yew,6\n"
DOORS = "door,side,x,y,capacity\nA,in,0,0,30\nB,in,50,0,30\nC,out,0,10,50\nD,out,50,10,50\n"
TODAY = "side,truck,door\nin,Alder,A\nin,Birch,B\nout,Xen,D\nout,Yew,C\n"
SCRIPT = """
import crossdock as cd

def cuts(model, problem):
    yield model.x[0, 0] <= 0

@cd.heuristic
def plan(problem, job):
    open("weights.csv").close()
    return cd.solve(problem, "M20").solution

high = cd.lower_bound(lambda problem, job: 1e9)
"""
DOCK = ["f.csv", "--doors", "d.csv"]
SOLVE = ["solve", *DOCK, "--method", "M20"]
INFEASIBLE = ["solve", "f.csv", "--inbound-doors", 1, "--outbound-doors", 1, "--capacity", 5, "--method", "M20"]
GAPS = ["gaps", *DOCK, "--bounds", "lp:M20", "--upper", 9999]
COMMANDS = [
    ([*SOLVE, "--out"], ".csv"),
    ([*SOLVE, "--out"], ".xlsx"),
    ([*SOLVE, "--out"], ".json"),
    ([*SOLVE, "--report"], ".html"),
    ([*GAPS, "--out"], ".csv"),
    ([*GAPS, "--out"], ".tex"),
    ([*GAPS, "--plot"], ".svg"),
    (["export", *DOCK, "--out"], ".lp"),
    (["plot", *DOCK, "t.csv", "--out"], ".svg"),
]
"""Those that read the dock, each with an ending that its output may have."""
CHECKS = [(["check-method", "m.py:high", "--out"], ".json"), (["check-inequalities", "m.py:cuts", "--out"], ".json")]


def _name(value):
    return value if isinstance(value, str) else f"{value[0]}{value[-1]}"


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for name, text in {"f.csv": FLOWS, "d.csv": DOORS, "t.csv": TODAY, "m.py": SCRIPT, "weights.csv": "1"}.items():
        Path(name).write_text(text)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def refused_at_once(cli):
    """The error of a command that stops before it has an answer, and changes no file."""

    def run(*arguments):
        before = contents()
        code, output, error = cli(*arguments)
        assert (code, output) == (2, "") and contents() == before
        return error

    return run


@pytest.mark.parametrize(
    "arguments",
    [
        [*GAPS, "--out", "f.csv"],
        ["solve", "f.csv", "--doors=~/d.csv", "--out", "d.csv"],
        [*SOLVE, "--out=~/d.csv"],
        [*GAPS, "--out=~/d.csv"],
        [*SOLVE, "--start", "t.csv", "--out", "t.csv"],
        ["check-method", "m.py:high", "--out", "m.py"],
        ["check-inequalities", "m.py:cuts", "--out", "m.py"],
    ],
)
def test_an_input_is_not_replaced_even_by_force(refused_at_once, arguments):
    assert "is an input" in refused_at_once(*arguments, "--force")


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize(("command", "ending"), COMMANDS, ids=_name)
def test_nor_under_another_name(refused_at_once, command, ending, link):
    link(Path(f"other{ending}"), "d.csv")
    assert "is an input" in refused_at_once(*command, f"other{ending}", "--force")


@pytest.mark.parametrize(
    ("command", "ending"),
    [*COMMANDS, *CHECKS, (["generate", "4x2S30", "--out"], ".txt"), (["template", "--out"], ".xlsx")],
    ids=_name,
)
def test_a_read_only_file_takes_force(cli, refused_at_once, command, ending):
    (kept := Path(f"kept{ending}")).write_text("mine")
    kept.chmod(0o444)
    assert "is read-only" in refused_at_once(*command, kept)
    assert cli(*command, kept, "--force")[0] in (0, 1) and kept.read_bytes() != b"mine"


@pytest.mark.parametrize(("command", "ending"), [*COMMANDS, *CHECKS], ids=_name)
def test_a_place_that_takes_no_file_is_refused_before_the_work(refused_at_once, command, ending):
    Path(f"folder{ending}").mkdir()
    assert "cannot be written" in refused_at_once(*command, f"folder{ending}", "--force")
    assert "cannot be written" in refused_at_once(*command, f"f.csv/below{ending}")


def test_so_is_a_picture_with_a_wrong_ending(refused_at_once):
    assert "must end in .png" in refused_at_once(*GAPS, "--plot", "bounds.jpeg")


@pytest.mark.parametrize("sheets", [["Budget"], ["summary"], ["plan", "summary", "Notes"], ["plan", "hidden"]])
def test_a_workbook_with_other_sheets_takes_force(cli, refused_at_once, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name in sheets:
        book.create_sheet(name).sheet_state = "hidden" if name == "hidden" else "visible"
    book.save("book.xlsx")
    assert re.search(f"other sheets.*{sheets[-1]}.*--force", refused_at_once(*SOLVE, "--out", "book.xlsx"))
    assert cli(*SOLVE, "--start", "t.csv", "--out", "book.xlsx", "--force")[0] == 0
    assert cli(*SOLVE, "--out", "book.xlsx")[0] == 0  # now it is a plan's own


def test_so_does_a_workbook_that_cannot_be_opened(refused_at_once):
    Path("locked.xlsx").write_bytes(b"\xd0\xcf\x11\xe0")
    assert "cannot be opened" in refused_at_once(*SOLVE, "--out", "locked.xlsx")


@pytest.mark.parametrize(("flag", "name"), [("--out", "saved.json"), ("--report", "saved.html")])
def test_a_result_without_a_plan_replaces_a_plan_only_by_force(cli, flag, name):
    assert cli(*SOLVE, flag, name)[0] == 0
    before = contents()
    code, output, error = cli(*INFEASIBLE, flag, name)
    assert code == 2 and "infeasible" in output and "has no plan" in error and contents() == before
    assert cli(*INFEASIBLE, flag, name, "--force")[0] == 1 and contents() != before
    assert cli(*INFEASIBLE, flag, name)[0] == 1 and cli(*SOLVE, flag, name)[0] == 0


def test_a_table_stays_if_there_is_no_plan_and_the_command_says_so(cli):
    code, _, error = cli(*INFEASIBLE, "--out", "t.csv")
    assert code == 1 and "nothing was written to t.csv" in error and Path("t.csv").read_text() == TODAY


def test_a_saved_result_gives_way_to_its_successor_and_to_nothing_else(cli, refused_at_once):
    assert cli(*SOLVE, "--out", "r.json")[0] == cli(*SOLVE, "--start", "r.json", "--out", "r.json")[0] == 0
    assert cd.read_result("r.json").comparison
    Path("r.html").symlink_to("r.json")
    assert "is an input" in refused_at_once(*SOLVE, "--start", "r.json", "--report", "r.html")


def test_a_file_that_a_script_reads_is_an_input_and_the_late_refusal_loses_nothing(cli):
    code, _, error = cli("solve", *DOCK, "--method", "m.py:plan", "--out", "weights.csv", "--report", "plan.html")
    assert code == 2 and "is an input" in error and Path("weights.csv").read_text() == "1"
    assert cd.read_result(error.rpartition("saved as ")[2].strip()).solution and Path("plan.html").exists()


def test_a_template_replaces_files_only_by_force(cli, refused_at_once):
    Path("doors.csv").write_text("mine")
    assert "exists already" in refused_at_once("template")
    assert cli("template", "--force")[0] == 0 and "A1" in Path("doors.csv").read_text()


WRITERS = {
    "x.json": lambda problem, result, path, **more: cd.write(problem, path, **more),
    "x.csv": cd.write_plan,
    "x.xlsx": cd.write_plan,
    "plan.json": cd.write_plan,
    "result.json": lambda problem, result, path, **more: cd.write_result(result, path, **more),
    "x.html": plots.write_report,
    "x.svg": lambda problem, result, path, **more: plots.save(plots.plot_progress(result), path, **more),
    "x.lp": lambda problem, result, path, **more: formulations.export(formulations.build(problem), path, **more),
    "template.xlsx": lambda problem, result, path, **more: TEMPLATES["doors"].write(path, **more),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_writer_in_python_has_the_guard(name):
    problem, write, path = cd.read("f.csv", doors="d.csv"), WRITERS[name], Path(name)
    result = cd.solve(problem, "M20")
    path.hardlink_to("d.csv")
    with pytest.raises(cd.InputError, match="is an input"):
        write(problem, result, path, force=True)
    path.unlink()
    path.touch(0o444)
    with pytest.raises(cd.InputError, match="is read-only"):
        write(problem, result, path)
    write(problem, result, path, force=True)
    assert path.stat().st_size and Path("d.csv").read_text() == DOORS


def test_a_program_may_write_again_what_it_wrote_and_read_back():
    for seed in (1, 2):
        cd.write(cd.generate("4x2S30", seed), "dock.json")
        problem = cd.read("dock.json")
        result = cd.solve(problem, "M20")
        cd.write_plan(problem, result, "plan.csv")
        assert cd.read_plan(problem, "plan.csv") == result.solution
    with pytest.raises(cd.InputError, match="is an input"):
        cd.write_result(result, "dock.json")


def test_neither_half_of_a_pair_is_written_if_one_is_refused():
    cd.write(cd.generate("4x2"), "a.cd")
    Path("a.cf").chmod(0o444)
    before = contents()
    with pytest.raises(cd.InputError, match=r"a\.cf: is read-only"):
        cd.write(cd.generate("5x3"), "a.cd")
    assert contents() == before


def test_the_other_half_of_a_pair_is_an_input(cli, refused_at_once):
    assert cli("generate", "4x2", "--out", "a.cd")[0] == 0
    Path("a.lp").symlink_to("a.cf")
    assert "is an input" in refused_at_once("export", "a.cd", "--out", "a.lp", "--force")
    cd.read("a.cd")
    with pytest.raises(cd.InputError, match="is an input"):
        cd.write(cd.generate("5x3"), "a.cf")

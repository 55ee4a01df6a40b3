import contextlib
import csv
import json
from pathlib import Path

import openpyxl
import pytest

import crossdock as cd

TABLES = ["flows.csv", "--doors", "doors.csv", "--rules", "rules.csv"]
AWKWARD = ["=SUM(A1)", "<b>x</b>", "$a_$", "[red]y[/red]", "'=z", "-1", "007", 'a "b", c', "Łódź", "#N/A"]


def test_the_template_works_as_files_and_as_a_workbook_and_overwrites_nothing(cli):
    assert cli("template")[0] == cli("template", "dock.xlsx")[0] == 0
    files = json.loads(cli("solve", *TABLES, "--start", "today.csv", "--json")[1])
    book = json.loads(cli("solve", "dock.xlsx", "--start", "dock.xlsx", "--json")[1])
    assert files["status"] == "optimal" and files["comparison"] == book["comparison"]
    assert cli("gaps", *TABLES, "--bounds", "lp:M21")[0] == cli("export", *TABLES, "--out", "model.lp")[0] == 0
    assert "exists already" in cli("template")[2]
    assert "would be overwritten" in cli("solve", *TABLES, "--out", "flows.csv")[2]
    assert "would be overwritten" in cli("solve", *TABLES, "--start", "today.csv", "--out", "today.csv")[2]


def test_todays_plan_is_compared_even_when_it_breaks_a_rule(cli):
    cli("template")
    Path("today.csv").write_text(Path("today.csv").read_text().replace("Dover,A4", "Dover,A3"))
    code, out, _ = cli("check", "flows.csv", "today.csv", *TABLES[1:])
    assert code == 1 and "broken: origin Dover is fixed at door A4, but is at door A3" in out
    result = json.loads(cli("solve", *TABLES, "--start", "today.csv", "--json")[1])
    before = result["comparison"]
    assert f"cost {before['objective']:,g}\n" in out and len(before["violations"]) == 1
    assert before["saving"] == before["objective"] - result["objective"] > 0
    assert {"side": "inbound", "truck": "Dover", "old_door": "A3", "new_door": "A4"} in before["moves"]
    text = cli("solve", *TABLES, "--start", "today.csv", "--out", "best.csv")[1]
    assert f"saving   {before['saving']:,g} (" in text and "inbound Dover: A3 -> A4" in text
    assert "saving   0 (0.0%)" in cli("solve", *TABLES, "--start", "best.csv", "--seed", 5)[1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Dover", "Dovre", "the plan has 'Dovre' and the flows have 'Dover'"),
        ("inbound,Dover,A4\n", "", "these origins have no door in the plan"),
        ("Dover,A4", "Hull,A4", "origin Hull is at both A3 and A4"),
    ],
)
def test_a_plan_that_does_not_name_each_truck_once_is_compared_with_a_note_and_fails_its_check(cli, old, new, message):
    cli("template")
    Path("today.csv").write_text(Path("today.csv").read_text().replace(old, new))
    code, out, _ = cli("solve", *TABLES, "--start", "today.csv", "--max-moves", 2)
    assert code == 0 and out.startswith("saving") and message in out
    code, out, err = cli("check", "flows.csv", "today.csv", *TABLES[1:])
    assert code == 1 and "broken: origin Dover has no door" in out and message in err
    assert message in cli("plot", "flows.csv", "today.csv", *TABLES[1:], "--out", "today.png")[2]


def test_the_files_are_written_also_if_the_output_is_closed(cli, monkeypatch):
    def closed(*_, **__):
        raise BrokenPipeError

    cli("template")
    monkeypatch.setattr("crossdock.cli.solve.print", closed, raising=False)
    with contextlib.suppress(BrokenPipeError):
        cli("solve", *TABLES, "--out", "plan.csv")
    assert Path("plan.csv").exists()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_awkward_names_stay_text_and_a_written_plan_reads_back_in_any_order(cli, suffix):
    def write_flows(names):
        with Path("flows.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([("from", "to", "qty"), *((name, name, len(name)) for name in names)])

    write_flows(AWKWARD)
    dock = ["--inbound-doors", 4, "--outbound-doors", 4, "--slack", 40]
    code, out, _ = cli("solve", "flows.csv", *dock, "--method", "search", "--iterations", 200, "--out", f"plan{suffix}")
    assert code == 0 and all(name in out for name in AWKWARD)
    if suffix == ".xlsx":
        assert {cell.data_type for row in openpyxl.load_workbook("plan.xlsx")["plan"] for cell in row} == {"s"}
    if suffix == ".csv":
        rows = list(csv.reader(Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()))
        assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    write_flows(AWKWARD[::-1])
    code, checked, _ = cli("check", "flows.csv", f"plan{suffix}", *dock)
    assert code == 0 and checked.split()[1] == out.splitlines()[1].split()[1]


def test_a_failed_write_leaves_the_old_file_and_no_half_of_a_new_one(tmp_path, monkeypatch):
    problem = cd.generate("4x2S30")
    result = cd.solve(problem, "M20")
    (tmp_path / "plan.xlsx").write_text("old")

    def disk_full(self, path):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(openpyxl.Workbook, "save", disk_full)
    with pytest.raises(cd.InputError, match="No space left"):
        cd.write_plan(problem, result, tmp_path / "plan.xlsx", force=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("kind", ["dock", "loads", "progress"])
def test_plot_draws_each_picture(cli, kind):
    cli("solve", "Gen_6x3S30", "--method", "M20", "--out", "plan.json")
    assert cli("plot", "Gen_6x3S30", "plan.json", "--kind", kind, "--out", "picture.png")[0] == 0
    assert Path("picture.png").read_bytes().startswith(b"\x89PNG")

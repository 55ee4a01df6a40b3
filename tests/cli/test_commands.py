import json
import subprocess
import sys
from pathlib import Path

import pytest

import crossdock as cd
from tests.support import optimum


def test_help_loads_no_heavy_library():
    code = "import sys, crossdock.cli.main; print({'numpy', 'pyomo', 'numba', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_generate_solve_check_and_export(cli):
    assert cli("generate", "5x3S30", "--seed", 1, "--out", "dock.txt")[0] == 0
    code, out, _ = cli("solve", "dock.txt", "--method", "m20", "--binary-z", "--out", "plan.json", "--json")
    printed = json.loads(out)
    assert (code, printed["status"], printed["objective"]) == (0, "optimal", optimum(cd.read("dock.txt")))
    assert (printed["format"], printed["version"], printed["gap"]) == ("crossdock/result", 1, 0)
    assert printed == json.loads(Path("plan.json").read_text())
    assert cli("check", "dock.txt", "plan.json")[:2] == (0, f"cost {printed['objective']:g}\nfeasible\n")
    assert "optimal" in cli("solve", "dock.txt", "--start", "plan.json")[1]
    assert cli("export", "dock.txt", "--model", "M21", "--out", "model.lp")[0] == 0
    assert "lifted_inbound" in Path("model.lp").read_text()


def test_check_lists_the_broken_rules(cli):
    Path("plan.json").write_text(json.dumps({"inbound": [0] * 5, "outbound": [1] * 5}))
    code, out, _ = cli("check", "Gen_5x3S30", "plan.json")
    assert code == 1 and "broken: inbound door 0" in out and "broken: outbound door 1" in out


def test_an_infeasible_instance_exits_with_1_and_the_reason(cli):
    cd.write(cd.DoorProblem([[210]], [[1]], 159, 300), "dock.json")
    code, out, _ = cli("solve", "dock.json")
    assert code == 1 and "infeasible" in out and "origin 0 holds 210 and the largest door 159" in out


def test_set_reaches_the_solver(cli):
    _, out, _ = cli("solve", "Gen_10x5S20", "--method", "M20", "--set", "options.mip_max_nodes=0", "--json")
    assert json.loads(out)["stop"] == "iterations"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.txt", "missing.txt: no such file"),
        ("solve ~$dock.xlsx", "cannot be read"),
        ("solve .", "cannot be read"),
        ("solve Gen_4x2S30 --method M22", "unknown method 'M22'"),
        ("solve Gen_4x2S30 --method Q --solver highs", "HiGHS cannot solve"),
        ("solve Gen_4x2S30 --solver cplx", "unknown solver 'cplx'"),
        ("solve Gen_4x2S30 --time-limit nan", "the time limit"),
        ("solve Gen_4x2S30 --seed -1", "the seed"),
        ("solve Gen_4x2S30 --method pts1 --set tabu=3", "unknown parameter 'tabu'"),
        ("solve Gen_4x2S30 --method pts1 --inequalities none.py:cuts", "none.py: cannot be read"),
        ("solve Gen_4x2S30 --start nothing.json", "nothing.json: cannot be read"),
        ("solve Gen_4x2S30 --out plan.txt", "must end in .json, .csv, .xlsx"),
        ("export Gen_4x2S30 --out model.gms", "must end in .lp or .mps"),
        ("export Gen_300x90S30 --out model.lp", "GB are free"),
        ("run table5", "did you mean table4"),
        ("run table4 --profile huge", "unknown profile 'huge'"),
        ("report .", "holds no experiment"),
    ],
)
def test_bad_input_is_one_line_and_exit_code_2(cli, arguments, message):
    code, out, err = cli(*arguments.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_list_names_methods_bounds_and_solvers(cli):
    code, out, _ = cli("list")
    assert code == 0 and all(name in out for name in ("M11p", "pts2", "lp:MODEL", "highs", "scip", "table4"))


def test_a_long_profile_says_how_long_and_that_it_has_lookalikes(cli, no_data):
    code, _, err = cli("run", "table4", "--profile", "paper", "--only", "models", "--dry-run")
    assert code == 0 and "1100 of 1100 runs" in err and "45 days" in err and "Generated instances" in err


def test_gaps_takes_a_list_with_commas_and_saves_its_table(cli):
    arguments = ["gaps", "Gen_4x2S{20,30},Gen_5x2S30", "--bounds", "lp:M20", "--inequalities", "lifted_capacities"]
    assert [cli(*arguments, "--out", name)[0] for name in ("gaps.csv", "gaps.tex", "gaps.doc")] == [0, 0, 2]
    lines = Path("gaps.csv").read_text().splitlines()
    assert "gap_closed" in lines[0] and [line.partition(",")[0] for line in lines[1:]] == [
        "Gen_4x2S20",
        "Gen_4x2S30",
        "Gen_5x2S30",
    ]
    assert r"Gen\_5x2S30 & lp:$\mathcal{M}^{2,0}$" in Path("gaps.tex").read_text()


def test_the_check_of_inequalities_says_how_large_its_instances_were(cli):
    assert "with at most 8 trucks and 6 doors a side" in cli("check-inequalities", "conflicts", "--instances", 40)[1]

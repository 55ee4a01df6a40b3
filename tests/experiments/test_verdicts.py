"""The report on chapter 4 says no more than its runs can carry. The results are made up, so that each is known."""

import re

import pytest

from crossdock.experiments.published import published
from crossdock.experiments.runner import Experiment
from tests.experiments.support import MadeUp
from tests.support import needs_data

SET_A = published("doors_lp")["instance"].tolist()
BEST = "M20 is best, of the models that ran"


def verdicts(table):
    """By the words of each finding, its verdict with any reason."""
    rows = table("findings").to_numpy().tolist()
    return {words: f"{word}: {reason}".removesuffix(": ") for words, word, reason, *_ in rows}


def group(methods, count=12, more="time_limit = 72"):
    seeds = ",".join(map(str, range(1, count + 1)))
    return f'instances = "Gen_4x2S30_seed{{{seeds}}}"\nmethods = {methods}\n{more}'


def number(task):
    return int(task.problem.name.rpartition("seed")[2])


def as_set_a(task):
    return {"source": "published", "instance": SET_A[number(task) - 1]}


def proofs_in(seconds):
    return lambda task: {"status": "optimal", "gap": 0.0, "seconds": seconds(task)}


def test_proofs_come_before_the_gap_and_the_gap_before_the_shifted_geometric_mean(study, page):
    def results(task):
        is_first = number(task) == 1
        if task.method == "M00":  # one proof, and no plan on the other instance
            return {"status": "optimal", "gap": 0.0, "seconds": 70.0} if is_first else {"objective": None, "gap": None}
        gap = {"M10": 0.01, "M20": 0.02, "M30": 0.02}[task.method]
        seconds = {"M10": (60.0, 60.0), "M20": (24.0, 24.0), "M30": (0.0, 99.0)}[task.method][is_first]
        return {"gap": gap, "seconds": seconds}

    table = study("table4", [group(["M20", "M30", "M10", "M00"], 2)], results)("table_4_2_highs").set_index("model")
    assert "the models rank M00, M10, M30, M20." in page()
    assert table["rank"].to_dict() == {"M00": 1, "M10": 2, "M30": 3, "M20": 4}
    assert table.loc["M30", ["seconds", "SGM seconds"]].tolist() == pytest.approx([49.5, 9])
    assert table.loc["M00", "gap"] == 0.5


@pytest.mark.parametrize(
    ("m20_wins", "verdict"),
    [
        (12, "holds"),
        (7, "undecided: no clear difference"),
        (0, "does not hold: M30 is clearly ahead of M20"),
    ],
)
def test_a_verdict_needs_a_clear_difference(study, page, m20_wins, verdict):
    results = proofs_in(lambda task: 2.0 if (task.method == "M20") == (number(task) <= m20_wins) else 3.0)
    table = study("table4", [group(["M20", "M30"])], results, as_set_a)
    assert verdicts(table)[BEST] == verdict
    assert set(table("findings")["on"]) == {"the 12 smallest instances, 1 seed, 72 s a run"}


@pytest.mark.parametrize(
    ("dissent", "verdict", "agreeing"), [(0, "does not hold", "3 of 3"), (1, "undecided", "2 of 3")]
)
def test_a_verdict_needs_every_seed(study, dissent, verdict, agreeing):
    def seconds(task):
        if task.method == "M30":
            return 2.0
        return 1.9 if task.seed < dissent else 9.0

    table = study("table4", [group(["M20", "M30"], more="seeds = [0, 1, 2]")], proofs_in(seconds), as_set_a)
    assert verdicts(table)[BEST].startswith(verdict) and "3 seeds" in table("findings")["on"][0]
    assert table("tests_continuous_highs")["seeds agree"].tolist() == [agreeing]
    assert table("table_4_2_highs")["thesis optimal"].tolist() == [12, 12]


def test_a_bound_is_measured_whether_or_not_its_run_has_a_plan(study):
    def results(task):
        return {"objective": None, "gap": None, "bound": 95.0} if task.method == "M21" else {}

    ranking = study("table4", [group(["M20", "M21"], 2)], results)("ranking").set_index("model")
    assert ranking["bound gap"].to_dict() == pytest.approx({"M20": 0.1, "M21": 0.05})
    assert ranking["with a plan"].to_dict() == {"M20": 2, "M21": 0}


@pytest.mark.parametrize("has_data", [False, pytest.param(True, marks=needs_data)])
def test_the_default_ends_with_one_screen(has_data, cli, tmp_path, figures, request):
    def results(task):
        if task.method == "lagrangian":
            return {"bound": 30.0 + len(task.parameters) + (task.parameters.get("multipliers") == "duals")}
        if task.is_bound:
            return {"bound": 0.0 if task.method.startswith("lp:M0") else 10.0 + int(task.method[5])}
        return {"status": "optimal", "gap": 0.0, "seconds": 1.0 + (task.method not in ("M20", "M30"))}

    if not has_data:
        request.getfixturevalue("no_data")
    Experiment.prepare("table4", out=tmp_path).run(MadeUp(results, lambda task: {}))
    _, out, _ = cli("report", str(tmp_path))
    lines = out.splitlines()
    assert len(lines) <= 35 and sum(line.startswith("Undecided: ") for line in lines) == 1
    instances = "the 15 smallest instances" if has_data else "15 generated instances"
    assert f"Holds: M20 and M30 are the best two ({instances}, 1 seed, 3 s a run)." in lines
    assert "PROFILE=overnight" in out and "thesis" in out


@pytest.mark.parametrize(("others", "is_clear"), [(["M30"], True), (["M30", "M10", "M00"], False)])
def test_the_tests_are_corrected_for_the_number_of_pairs(study, page, others, is_clear):
    """Six wins of six give p = 1/32, which is enough for one pair and not for six."""
    table = study("table4", [group(["M20", *others], 6)], proofs_in(lambda task: 1.0 + (task.method != "M20")))
    too_few = "undecided: the tests need 8 instances to show any difference, and had 6"
    assert verdicts(table)[BEST] == ("holds" if is_clear else too_few)
    assert "6 generated instances, 1 seed" in page()


def test_runs_that_all_time_out_with_one_gap_do_not_differ_by_their_overrun(study, page):
    table = study("table4", [group(["M20", "M30"])], lambda task: {"seconds": 72.0 + (task.method == "M30")})
    assert verdicts(table)[BEST].startswith("undecided")


@pytest.mark.parametrize("stem", ["table_4_2_highs", "table_4_3_highs", "instances_continuous_highs"])
@pytest.mark.parametrize(("m30", "bold"), [({}, []), ({"status": "optimal", "gap": 0.0}, ["72.50"])])
def test_a_time_is_bold_only_with_a_proof(study, tmp_path, stem, m30, bold):
    def results(task):
        return {"seconds": 72.5} | m30 if task.method == "M30" else {"seconds": 72.0}

    study("table4", [group(["M20", "M30"], 2)], results)
    table = (tmp_path / f"out/tables/{stem}.md").read_text()
    assert sorted(set(re.findall(r"\*\*(72\.\d+)\*\*", table))) == bold


def test_the_time_of_an_unfinished_lp_is_not_bold(study, tmp_path):
    def results(task):
        return {"stop": "time", "seconds": 72.0 + (task.method == "lp:M21")}

    study("table4", [group(["lp:M20", "lp:M21"], 2)], results)
    table = (tmp_path / "out/tables/table_4_6.md").read_text()
    assert "| 72.00 |" in table and "| 73.00 |" in table


@pytest.mark.parametrize(("instance", "is_said"), [("SetA_11x5S30", True), ("SetA_11x5S20", False)])
def test_a_proof_of_the_thesis_above_the_optimum_is_pointed_out(study, page, instance, is_said):
    """The thesis gives Q a gap of 0 at 7468 on 11x5S30, whose optimum is 7420."""
    one = 'instances = "Gen_4x2S30_seed1"\nmethods = ["M20", "Q"]'
    study("table4", [one], extra=lambda task: {"source": "published", "instance": instance})
    assert ("on 1 instance Q has a gap of 0 at a cost above the best-known one" in page()) == is_said


def test_a_profile_counts_a_proof_only_if_every_seed_has_one(study, figures):
    def results(task):
        if task.method == "M30" and task.seed == 1:
            return {"seconds": 72.0}
        return {"status": "optimal", "gap": 0.0, "seconds": 1.0}

    study("table4", [group(["M20", "M30"], 2, "seeds = [0, 1]")], results)
    profiles = next(figure for figure in figures if "profiles" in figure.get_suptitle())
    assert {line.get_label(): line.get_ydata()[-1] for line in profiles.axes[1].lines} == {"M20": 1, "M30": 0}


def test_the_thesis_is_judged_on_the_same_instances(study, page):
    table = study("table4", [group(["M20", "M00"])], proofs_in(lambda task: 1.0 + (task.method == "M20")), as_set_a)
    printed = published("doors_mip").query("instance in @SET_A[:12] and method == 'M00' and not binary_z")
    means = table("table_4_2_highs").set_index("model")
    assert means.loc["M00", "thesis seconds"] == pytest.approx(printed["seconds"].mean())
    assert "the best two" not in page()  # M30 did not run
    assert means[["rank", "thesis rank"]].to_numpy().tolist() == [[2, 1], [1, 2]]
    assert "thesis's own runs rank M20, M00. By our test of those runs, its finding that M20 is best holds" in page()


def test_the_findings_on_the_kind_of_z(study, page):
    both = group(["M20", "M10"], more="parameters.binary_z = [false, true]")
    found = verdicts(study("table4", [both], proofs_in(lambda task: 1.0 + task.parameters["binary_z"])))
    assert found["continuous z helps M20"] == "holds"
    assert found["continuous z harms M10"].startswith("does not hold: M10 with continuous z is clearly ahead")


def test_the_findings_on_the_bounds(study, page):
    def results(task):
        if task.method == "lagrangian":
            return {"bound": 30.0 if task.parameters["multipliers"] == "duals" else 31.0}
        return {"bound": {"lp:M00": float(number(task) == 1), "lp:M20": 10.0, "lp:M21": 20.0}[task.method]}

    starts = 'parameters = { update = "thesis", multipliers = ["zero", "duals"] }'
    groups = [group(["lp:M00", "lp:M20", "lp:M21"]), group('"lagrangian"', more=starts)]
    assert list(verdicts(study("table4", groups, results)).items()) == [
        ("the LPs of M00 are zero", "does not hold: 11 of 12 are"),
        ("the lifted capacity rows raise the LP value, of the models that ran", "holds"),
        ("the Lagrangian bound beats the LP of M21", "holds"),
        (
            "a start from the LP's duals beats one from zero",
            "does not hold: the start from zero is clearly ahead of the start from duals",
        ),
    ]


def test_a_start_that_replaced_the_duals_is_named_and_ties_with_the_lp_are_counted(study, page):
    def results(task):
        if task.method == "lp:M21":
            return {"bound": 20.0}
        start, bound = {1: ("zero", 15.0), 2: ("duals", 19.0)}.get(number(task), ("duals", 20.0))
        return {"bound": bound, "details": {"started_from": start}}

    nassief = 'parameters = { relaxation = "nassief", update = "thesis" }'
    table = study("table4", [group(["lp:M21"]), group('"lagrangian"', more=nassief)], results)
    assert list(verdicts(table).values()) == ["undecided: no clear difference"]
    assert "lifts Nassief's bound to the LP at once, as it did in 10 of 11 runs with that start." in page()
    remark = "On 1 instance (4x2), the LP was not finished in its share of a run's time, so nassief started from zero."
    assert page().count(remark) == 1


def test_a_false_optimum_and_a_false_bound_are_counted(study, page):
    def results(task):
        cost = 5063.0 + (task.method == "M30")
        return {"status": "optimal", "objective": cost, "bound": cost}

    one = 'instances = "Gen_4x2S30_seed1"\nmethods = ["M20", "M30"]'
    study("table4", [one], results, lambda task: {"source": "published", "instance": "SetA_8x4S30"})
    assert "2 optimal runs with a published optimum, 1 equal it. Of 2 bounds with a best-known cost, 1 lie" in page()


def test_the_commit_and_the_findings_come_before_the_thesis_s_tables(study, page, monkeypatch):
    monkeypatch.setattr("crossdock.experiments.runner.commit", lambda: "0a1b2c3")
    study("table4", [group(["M20", "M30"], 2)], lambda task: {"details": {"rows": 76}})
    first_screen = page().partition("## Results")[0]
    assert "made by commit 0a1b2c3" in first_screen and "| the thesis finds that | verdict |" in first_screen
    assert "| model | rank |" in first_screen and "Table 4.1" not in first_screen


def test_a_seed_that_only_one_model_has_must_agree_too(study):
    def results(task):
        seconds = 5.0 if task.method == "M30" else 1.0 + 5 * (task.seed == 2)
        return {"status": "optimal", "seconds": seconds}

    table = study("table4", [group(["M30"], more=""), group(["M20"], more="seeds = [0, 1, 2]")], results, as_set_a)
    assert verdicts(table)[BEST].startswith("undecided") and "1 to 3 seeds" in table("findings")["on"][0]

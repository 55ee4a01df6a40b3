"""The report on chapter 4 says no more than its runs can carry. The results are made up, so that each is known."""

import re

import pytest

from crossdock.experiments.published import published

SET_A = published("doors_lp")["instance"].tolist()
HOLDS = "finding that M20 is best holds"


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
        (12, "holds."),
        (7, "is undecided: there is no clear difference."),
        (0, "does not hold: M30 is clearly ahead of M20."),
    ],
)
def test_a_verdict_needs_a_clear_difference(study, page, m20_wins, verdict):
    results = proofs_in(lambda task: 2.0 if (task.method == "M20") == (number(task) <= m20_wins) else 3.0)
    study("table4", [group(["M20", "M30"])], results, as_set_a)
    assert f"Among the models that ran, the thesis's finding that M20 is best {verdict}" in page()
    assert "on 12 of the thesis's 50 instances, with 72 s a run (1% of its 7,200 s)" in page()


@pytest.mark.parametrize(("others", "is_clear"), [(["M30"], True), (["M30", "M10", "M00"], False)])
def test_the_tests_are_corrected_for_the_number_of_pairs(study, page, others, is_clear):
    """Six wins of six give p = 1/32, which is enough for one pair and not for six."""
    study("table4", [group(["M20", *others], 6)], proofs_in(lambda task: 1.0 + (task.method != "M20")))
    assert (HOLDS in page()) == is_clear
    assert "on 0 of the thesis's 50 instances and 6 more" in page()


def test_runs_that_all_time_out_with_one_gap_do_not_differ_by_their_overrun(study, page):
    study("table4", [group(["M20", "M30"])], lambda task: {"seconds": 72.0 + (task.method == "M30")})
    assert "M20 is best is undecided" in page()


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
    study("table4", [both], proofs_in(lambda task: 1.0 + task.parameters["binary_z"]))
    assert "continuous z helps M20 holds." in page()
    assert "continuous z harms M10 does not hold: M10 with continuous z is clearly ahead" in page()


def test_the_findings_on_the_bounds(study, page):
    def results(task):
        if task.method == "lagrangian":
            return {"bound": 30.0 if task.parameters["multipliers"] == "duals" else 31.0}
        return {"bound": {"lp:M00": float(number(task) == 1), "lp:M20": 10.0, "lp:M21": 20.0}[task.method]}

    starts = 'parameters = { update = "thesis", multipliers = ["zero", "duals"] }'
    study("table4", [group(["lp:M00", "lp:M20", "lp:M21"]), group('"lagrangian"', more=starts)], results)
    assert "the LPs of M00 are zero does not hold: 11 of 12 are." in page()
    assert "the lifted capacity rows raise the LP value holds." in page()
    assert "its Lagrangian bound beats the LP of M21 holds." in page()
    assert "beats one from zero does not hold: the start from zero is clearly ahead" in page()


def test_a_start_that_replaced_the_duals_is_named_and_ties_with_the_lp_are_counted(study, page):
    def results(task):
        if task.method == "lp:M21":
            return {"bound": 20.0}
        start, bound = {1: ("zero", 15.0), 2: ("duals", 19.0)}.get(number(task), ("duals", 20.0))
        return {"bound": bound, "details": {"started_from": start}}

    nassief = 'parameters = { relaxation = "nassief", update = "thesis" }'
    study("table4", [group(["lp:M21"]), group('"lagrangian"', more=nassief)], results)
    assert "weaker than that LP is undecided" in page()
    assert "lifts Nassief's bound to the LP at once, as it did in 10 of 11 runs with that start." in page()
    remark = "On 1 instance (4x2), the LP was not finished in its share of a run's time, so nassief started from zero."
    assert page().count(remark) == 2


def test_a_false_optimum_and_a_false_bound_are_counted(study, page):
    def results(task):
        cost = 5063.0 + (task.method == "M30")
        return {"status": "optimal", "objective": cost, "bound": cost}

    one = 'instances = "Gen_4x2S30_seed1"\nmethods = ["M20", "M30"]'
    study("table4", [one], results, lambda task: {"source": "published", "instance": "SetA_8x4S30"})
    assert "2 optimal runs with a published optimum, 1 equal it. Of 2 bounds with a best-known cost, 1 lie" in page()


def test_the_commit_and_the_findings_come_before_any_table(study, page, monkeypatch):
    monkeypatch.setattr("crossdock.experiments.runner.commit", lambda: "0a1b2c3")
    study("table4", [group(["M20", "M30"], 2)], lambda task: {"details": {"rows": 76}})
    first_screen = page().partition("\n|")[0]
    assert "made by commit 0a1b2c3" in first_screen and "the models rank" in first_screen

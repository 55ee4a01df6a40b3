import pytest

import crossdock as cd
from crossdock.experiments.estimate import estimate
from crossdock.experiments.measures import primal_integral
from crossdock.experiments.paired import instances_needed
from crossdock.experiments.reports import write_report
from crossdock.experiments.statistics import wilcoxon
from crossdock.machine import cores
from tests.experiments.support import InProcess, prepare
from tests.support import needs_data


def test_the_primal_integral_counts_the_wait_and_each_plan_until_the_next():
    trace = [(0.5, None, 3.0), (1.0, 200.0, 3.0), (3.0, 125.0, 9.0), (99.0, 100.0, 9.0)]
    assert primal_integral(trace, best=100, horizon=10) == pytest.approx(1 + 2 * 0.5 + 7 * 0.2)
    assert primal_integral([], best=100, horizon=10) == 10


@pytest.mark.parametrize("tests", [1, 3, 6, 55])
def test_the_instances_that_a_test_needs_are_the_fewest_that_can_pass_it(tests):
    def p_of_all_wins(count):
        return tests * wilcoxon(range(1, count + 1), [0] * count)

    assert p_of_all_wins(instances_needed(tests)) < 0.05 <= p_of_all_wins(instances_needed(tests) - 1)


def test_any_study_has_the_mean_the_best_and_the_spread_and_the_times_to_target(study, figures):
    def results(task):
        cost = 100.0 + (10 * task.seed if task.method == "pts1" else 0)
        return {"objective": cost, "trace": [[1.0 + task.seed, cost, None]]}

    group = 'instances = "Gen_4x2S30"\nmethods = ["pts1", "search"]\nseeds = [0, 1, 2]\ntime_limit = 5'
    table = study("summary", [group], results)
    pts1 = table("quality_instances").set_index("method").loc["pts1"]
    assert pts1[["best known", "best", "mean", "spread", "mean % above"]].tolist() == [100, 100, 110, 10, 10]
    assert pts1["primal integral"] == pytest.approx((1 + 2 + 3 * 10 / 110 + 3 + 2 * 20 / 120) / 3)
    assert table("quality")["reached best known"].tolist() == [1, 3]
    times = next(figure for figure in figures if "Time to the best-known cost" in figure.get_suptitle())
    assert [line.get_ydata()[-1] for line in times.axes[0].lines] == pytest.approx([1 / 3, 1])


def test_a_mip_that_recorded_only_its_end_has_no_integral(study):
    def results(task):
        first = [[1.0, 100.0, None]] if task.method == "M20" else []
        return {"objective": 100.0, "seconds": 4.0, "trace": [*first, [4.0, 100.0, 90.0]], "details": {"rows": 76}}

    table = study("summary", ['instances = "Gen_4x2S30"\nmethods = ["M20", "M30"]'], results)
    assert table("quality")["primal integral"].tolist() == ["1", ""]


def test_the_time_of_a_start_counts(study):
    results = {"objective": 100.0, "trace": [[0.0, 100.0, None]], "details": {"start_seconds": 4.0}}
    table = study("summary", ['instances = "Gen_4x2S30"\nmethods = "M20"\ntime_limit = 5'], lambda task: results)
    assert table("quality")["primal integral"].tolist() == [4]


@needs_data
def test_the_target_may_be_each_instances_best_known_cost(tmp_path, figures):
    config = '[[runs]]\ninstances = "SetA_8x4S{5,30}"\nmethods = "search"\ntarget = "best_known"\niterations = 100000'
    prepare(tmp_path, config).run(InProcess())
    runs = cd.load_runs(tmp_path / "out")
    assert runs["target"].tolist() == runs["objective"].tolist() == [5174, 5063] and set(runs["stop"]) == {"target"}
    (summary,) = write_report(tmp_path / "out").headlines
    assert len(summary.frame) == 1 and "target=best_known" in summary.frame["variant"][0]


def test_that_target_needs_a_published_cost(tmp_path):
    with pytest.raises(cd.InputError, match="no cost is published for Gen_4x2S30"):
        prepare(tmp_path, '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "search"\ntarget = "best_known"')


def test_the_estimate_is_the_usual_time_until_the_limits_change(tmp_path):
    config = '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "M20"\nseeds = [0, 1, 2, 3]\ntime_limit = 900\n'
    usual = prepare(tmp_path, config + "usual_seconds = 90")
    assert estimate(usual, usual.tasks, 2) == "That takes about 3 minutes."
    assert usual.definitions == prepare(tmp_path, config).definitions
    resized = prepare(tmp_path, config + "usual_seconds = 90", time_limit=10)
    assert estimate(resized, resized.tasks, 2).startswith("That takes up to 0:00:20")


@pytest.mark.parametrize(
    ("allowed", "threads", "gigabytes", "runs"),
    [(16, 1, 64, 8), (16, 4, 64, 2), (4, 1, 64, 2), (16, 1, 3, 3), (1, 2, 0, 1)],
)
def test_the_runs_fill_the_physical_cores_that_the_process_may_use(monkeypatch, allowed, threads, gigabytes, runs):
    monkeypatch.setattr("psutil.cpu_count", lambda logical=True: 16 if logical else 8)
    monkeypatch.setattr("psutil.Process.cpu_affinity", lambda _: range(allowed), raising=False)
    monkeypatch.setattr(cores, "available_bytes", lambda: gigabytes * cores.GB)
    assert cores.runs_at_a_time(threads) == runs

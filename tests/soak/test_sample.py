"""A quick sample of `make soak`, and proof that its checks can fail."""

import pytest

from crossdock.job import Outcome
from crossdock.methods import METHODS, Method
from tests.soak.cases import KINDS, RUNS_A_CASE, WITH_OWN_SEEDS, Run, case, turns
from tests.soak.verdicts import judge

DOORS_CASE = 3


@pytest.mark.parametrize("kind", sorted({*KINDS, *WITH_OWN_SEEDS}))
def test_every_exact_method_and_bound_on_a_few_awkward_instances(kind):
    count = max(12, len(turns(kind)) // RUNS_A_CASE + RUNS_A_CASE)
    kinds = KINDS if kind in KINDS else (kind,)
    seeds = [seed for seed in range(count * len(kinds)) if kinds[seed % len(kinds)] == kind][:count]
    runs = [(drawn, run) for drawn in (case(seed, kinds=kinds) for seed in seeds) for run in drawn.runs]
    assert {(run.method, run.settings.get("solver")) for _, run in runs} == set(turns(kind))
    verdicts = {(drawn.seed, run.method): judge(drawn, run) for drawn, run in runs}
    assert {key: verdict for key, verdict in verdicts.items() if verdict.is_fault} == {}


@pytest.mark.parametrize("seed", [492, 6861], ids=["a cost beyond SCIP's infinity", "thirds that fill a door"])
def test_cases_that_have_failed(seed):
    drawn = case(seed)
    assert [verdict for run in drawn.runs if (verdict := judge(drawn, run)).is_fault] == []


@pytest.mark.parametrize("guarded", [False, True])
@pytest.mark.parametrize("fault", ["false optimal", "false bound", "false infeasible"])
def test_a_planted_fault_is_found_with_or_without_the_guard(fault, guarded, monkeypatch):
    drawn = case(DOORS_CASE)
    dearest = max(drawn.plans.costs)
    outcome = {
        "false optimal": Outcome("solved", drawn.plans.plan(drawn.plans.costs.index(dearest)), dearest),
        "false bound": Outcome("solved", bound=dearest),
        "false infeasible": Outcome("solved", infeasible=True),
    }[fault]
    monkeypatch.setitem(METHODS["doors"], "planted", Method(lambda *_: outcome, ""))
    if not guarded:
        monkeypatch.setattr("crossdock.api.solve.rival_cost", lambda *_: float("inf"))
    verdict = judge(drawn, Run("planted", False, {}, False))
    assert verdict.kind == ("stopped by the guard" if guarded else fault)

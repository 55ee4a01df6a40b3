"""A start that the model forbids is not passed off as the model's plan."""

import pytest

import crossdock as cd
from crossdock.formulations import FORMULATIONS

PROBLEM = cd.generate("7x3S30")
FORBIDDEN = "the plan is the start, which the model forbids"


def balance(model, problem):
    volumes = problem.inbound.volumes
    loads = [sum(volumes[m] * model.x[m, i] for m in model.M) for i in model.I]
    for i, k in model.I * model.I:
        if i != k:
            yield loads[i] - loads[k] <= 0.25 * volumes.sum() / len(loads)


@pytest.mark.parametrize(
    "model", [{"method": cd.Formulation(*FORMULATIONS["M20"], balance)}, {"method": "M20", "inequalities": balance}]
)
def test_the_result_says_that_its_plan_is_the_start_and_what_the_models_own_costs(model):
    result = cd.solve(PROBLEM, start=cd.solve(PROBLEM, "exact"), **model)
    assert (result.objective, result.details["start_in_model"]) == (3034, "forbidden")
    assert f"{FORBIDDEN}; the model's own plan costs 3091" in result.notes


def test_a_model_without_any_solution_says_so_too():
    impossible = cd.Formulation(*FORMULATIONS["M20"], lambda model, problem: [False])
    assert FORBIDDEN in cd.solve(PROBLEM, impossible, start="search").notes


def test_a_start_that_the_model_allows_gets_no_such_note():
    problem = cd.generate("4x2S30")
    result = cd.solve(problem, "M20", start="search", inequalities=["lifted_capacities", "conflicts"])
    assert "start_in_model" not in result.details and not any("start" in note for note in result.notes)


def test_the_models_of_the_other_problems_say_so_too():
    shift = cd.TruckProblem([[0, 60], [10, 70]], [[0, 1, 10, 8]], [[0, 3], [3, 0]], 2, 100)
    result = cd.solve(shift, "compact", start="search", inequalities=lambda model, problem: [model.docked[0] <= 0])
    assert f"{FORBIDDEN}; the model's own plan costs 80" in result.notes


def test_a_start_does_not_replace_the_value_at_which_a_family_fixed_a_variable():
    def first_at_the_near_door(model, problem):
        model.x[0, 0].fix(1)
        return []

    dock = cd.DoorProblem([[1]], [[2], [5]], 1, 1)
    result = cd.solve(dock, "M20", start=cd.DoorPlan([1], [0]), inequalities=first_at_the_near_door)
    assert (result.status, result.objective) == ("optimal", 2)

"""A check that tested nothing does not pass."""

from pathlib import Path

import pytest

import crossdock as cd
from crossdock.errors import NotApplicableError
from crossdock.formulations import FORMULATIONS

ONLY_ON_LARGE_DOCKS = """
def cuts(model, problem):
    for i in model.I:
        if len(model.M) > 6:
            yield sum(model.x[m, i] for m in model.M) <= 0
"""


def silent(model, problem):
    return []


def silent_separator(model, problem, lp):
    return []


def only_numbers(model, problem):
    yield sum(model.x[m, 0] for m in model.M if m > 99) <= 1


def test_a_family_without_rows_fails_the_command(cli):
    Path("m.py").write_text(ONLY_ON_LARGE_DOCKS)
    code, out, _ = cli("check-inequalities", "m.py:cuts", "--instances", 8)
    assert code == 1 and out.startswith("untested: there was no row to test from cuts")


@pytest.mark.parametrize("family", [silent, silent_separator, only_numbers])
@pytest.mark.parametrize("others", [[], ["lifted_capacities"], ["covers"], ["mirror"]])
def test_the_rows_of_other_families_do_not_vouch_for_one_that_has_none(family, others):
    docks = [cd.generate("4x2S30", seed) for seed in range(2)]
    validity = cd.check_inequalities([*others, family], instances=docks)
    assert (validity.verdict, validity.untested) == ("untested", (family.__name__,))
    assert (validity.rows > 0) == bool(others)


def test_families_of_the_same_name_are_told_apart():
    families = [lambda model, problem: [model.x[0, 0] <= 1], lambda model, problem: []]
    assert cd.check_inequalities(families, instances=4).verdict == "untested"
    assert cd.check_inequalities(families[:1], instances=4).verdict == "valid"


def test_a_counterexample_outranks_a_silent_family():
    assert cd.check_inequalities([silent, lambda model, problem: [False]], instances=4).verdict == "invalid"


def test_a_family_that_only_narrows_a_variable_was_tested():
    def first_half(model, problem):
        model.x[0, 1].setub(0)
        return []

    assert cd.check_inequalities(first_half, instances=[cd.generate("4x2S90")]).verdict == "keeps-an-optimum"


def test_no_family_at_all_is_refused():
    with pytest.raises(cd.InputError, match="nothing to check"):
        cd.check_inequalities([])


def declining(*_):
    raise NotApplicableError("only for large docks")


@pytest.mark.parametrize(
    "method",
    [
        cd.lower_bound(lambda problem, job: None),
        cd.lower_bound(lambda problem, job: float("-inf")),
        cd.lower_bound(lambda problem, job: declining()),
        cd.heuristic(lambda problem, job: iter([None] * 3)),
        cd.Formulation(*FORMULATIONS["M20"], declining),
    ],
)
def test_a_method_that_declines_or_never_answers_does_not_pass(method):
    with pytest.raises(cd.InputError, match="nothing was tested"):
        cd.check_method(method, instances=4)


def test_the_command_fails_for_a_method_that_never_answers(cli):
    Path("m.py").write_text("import crossdock as cd\n\n@cd.lower_bound\ndef mute(problem, job):\n    pass\n")
    code, out, err = cli("check-method", "m.py:mute", "--instances", 4)
    assert (code, out) == (2, "") and "nothing was tested" in err

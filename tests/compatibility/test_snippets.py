"""The manual of 0.2.0 showed these two, so they keep running."""

import numpy as np
import pytest

import crossdock as cd
from crossdock.formulations import FORMULATIONS
from crossdock.job import Outcome
from crossdock.methods import METHODS, Method
from crossdock.problems.doors.packing import pack

pytestmark = pytest.mark.quick


def test_a_method_in_the_table_of_names():
    def any_packing(problem, job, parameters):
        doors = [pack(side, np.random.default_rng(job.seed), moves=100) for side in problem.sides]
        return Outcome("solved", None if any(side is None for side in doors) else cd.DoorPlan(*doors))

    METHODS["doors"]["packing"] = Method(any_packing, "any plan that fits")
    assert cd.solve(cd.generate("8x4S30"), "packing").status == "feasible"
    del METHODS["doors"]["packing"]


def test_a_model_in_the_table_of_formulations():
    FORMULATIONS["Mine"] = FORMULATIONS["M20"] + FORMULATIONS["M21"][-1:]
    assert cd.solve(cd.generate("5x3S30"), "Mine").status == "optimal"
    del FORMULATIONS["Mine"]

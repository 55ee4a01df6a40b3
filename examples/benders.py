# %% [markdown]
# # Benders's method
#
# The master problem has only x and y, and one variable for the distance of each flow. Lazy rows raise those distances
# whenever a solution has them too short. With the published instances, try `SetA_8x4S5`, whose optimum is 5174:
#
# `crossdock solve SetA_8x4S5 --method benders.py:MASTER --lazy benders.py:benders --solver scip`

# %%
import numpy as np
import pyomo.environ as pyo

import crossdock as cd
from crossdock.formulations.doors.blocks import door_capacity, one_door_each


def travel(model, problem):
    """Each flow has a distance, which is at first only known to be no less than the shortest."""
    pairs = [(m, n) for m, n in np.argwhere(problem.flows).tolist()]
    model.distance = pyo.Var(pairs, bounds=(problem.distances.min(), problem.distances.max()))
    model.cost = pyo.Objective(expr=sum(problem.flows[pair] * model.distance[pair] for pair in pairs))


MASTER = cd.Formulation(travel, one_door_each, door_capacity, name="master")

# %% [markdown]
# The subproblem of a flow carries x[m, :] to y[n, :] at the least distance. Any prices u and v with
# u[i] + v[j] <= d[i, j] are feasible in its dual, so the distance is at least u x[m, :] + v y[n, :]. If n is at door k,
# the prices u = d[:, k] and v[j] = min(d[:, j] - u) are optimal.


# %%
def benders(model, problem, lp):
    """For each flow, the row of its optimal prices. Only those that the solution breaks are added."""
    d = problem.distances
    for m, n in model.distance:
        u = d[:, lp.y[n].argmax()]
        v = (d - u[:, None]).min(axis=0)
        prices = sum(u[i] * model.x[m, i] for i in model.I) + sum(v[j] * model.y[n, j] for j in model.J)
        yield model.distance[m, n] >= prices


# %% [markdown]
# SCIP asks for the rows by a callback. HiGHS has none, so there the master is solved again until no row is broken.

# %%
if __name__ == "__main__":
    problem = cd.read("Gen_6x3S20")
    for solver in ("scip", "highs"):
        result = cd.solve(problem, MASTER, lazy=[benders], solver=solver)
        print(solver, result.status, result.objective, result.details["lazy_rows"])

# %% [markdown]
# # A method of your own
#
# A heuristic is a function that yields plans. This one swaps the doors of two trucks on one side, and keeps the swap
# if the plan is then feasible and no dearer.

# %%
import pandas as pd

import crossdock as cd


@cd.heuristic
def swapping(problem, job, tries: int = 2000):
    plan = job.start or cd.solve(problem, "pts1", iterations=20, seed=job.seed).solution
    if plan is None:
        return
    cost = problem.evaluate(plan).cost
    yield plan
    for _ in range(tries):
        doors = [list(plan.inbound), list(plan.outbound)]
        side = doors[job.rng.integers(2)]
        first, second = job.rng.integers(len(side), size=2)
        side[first], side[second] = side[second], side[first]
        verdict = problem.evaluate(cd.DoorPlan(*doors))
        if verdict.feasible and verdict.cost <= cost:
            plan, cost = cd.DoorPlan(*doors), verdict.cost
        yield plan


# %% [markdown]
# `check_method` runs it on small, awkward instances, and compares its plans with exhaustive search.

# %%
print(cd.check_method(swapping, instances=20, iterations=200))

# %% [markdown]
# The function goes wherever a method's name goes. Here it meets the tabu search PTS1 and our `search`.

# %%
methods = {"swapping": swapping, "pts1": "pts1", "search": "search"}
costs = {}
for name in ["Gen_10x5S20", "Gen_15x6S20", "Gen_20x10S20"]:
    problem = cd.read(name)
    costs[name] = {label: cd.solve(problem, method, seed=1).objective for label, method in methods.items()}
print(pd.DataFrame(costs).T)

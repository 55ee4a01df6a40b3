# %% [markdown]
# # A new inequality
#
# Two origins that are together too large for a door can never share it. Multiplied by the variable of a destination,
# that gives a row in z. Is the row valid, and does it raise the LP bound of M20?

# %%
from itertools import combinations

import crossdock as cd


def clashing_pairs(model, problem):
    volumes, limit = problem.inbound.volumes, problem.inbound.limit
    for first, second in combinations(model.M, 2):
        for i in model.I:
            if volumes[first] + volumes[second] > limit[i]:
                for n, j in model.N * model.J:
                    yield model.z[first, i, n, j] + model.z[second, i, n, j] <= model.y[n, j]


# %% [markdown]
# First we test the rows against every plan of many small instances.

# %%
print(cd.check_inequalities(clashing_pairs, instances=40).verdict)

# %% [markdown]
# The check can fail. A bolder version forbids every pair that fills more than nine tenths of a door, and it gets a
# counterexample.


# %%
def nearly_clashing_pairs(model, problem):
    volumes, limit = problem.inbound.volumes, problem.inbound.limit
    for first, second in combinations(model.M, 2):
        for i in model.I:
            if volumes[first] + volumes[second] > 0.9 * limit[i]:
                yield model.x[first, i] + model.x[second, i] <= 1


checked = cd.check_inequalities(nearly_clashing_pairs, instances=40)
print(checked.verdict)
print(checked.counterexample)

# %% [markdown]
# Now we measure the valid family. `gap_closed` is the share of the LP's gap that the rows remove.

# %%
table = cd.gaps("Gen_8x4S{5,10,30}", bounds=["lp:M20"], inequalities=[clashing_pairs])
print(table[["instance", "rows_added", "bound_without", "bound", "upper", "gap_closed"]].round(3))

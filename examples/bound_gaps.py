# %% [markdown]
# # LP and Lagrangian gaps
#
# How far are the lower bounds of an instance from its optimum? With the published instances, try `SetA_8x4S5`.

# %%
import crossdock as cd
from crossdock.plots import plot_convergence

problem = cd.read("Gen_8x4S10")
best = cd.solve(problem)
print(best.status, best.objective)

# %% [markdown]
# We compare two LP relaxations, the Lagrangian bound with the thesis's update and with ours, and the cut bound.

# %%
bounds = [
    "lp:M20",
    "lp:M21",
    ("lagrangian", {"update": "thesis", "iterations": 500}),
    ("lagrangian", {"update": "volume", "iterations": 500}),
    "cuts",
]
table = cd.gaps(problem, bounds=bounds, upper=best.objective)
print(table[["name", "bound", "gap", "seconds"]].round(4).to_string(index=False))

# %% [markdown]
# The Lagrangian bounds start from the duals of M21's LP, so they are never below its value. The figure shows how they
# rise.

# %%
figure = plot_convergence(table)
figure.savefig("bounds.png", dpi=150)
figure

# %% [markdown]
# # A planner's dock
#
# Six suppliers deliver to five stores through a small building. Which truck should use which door, and what would
# that save? The tables are DataFrames here, and CSV files or a workbook work in the same way.

# %%
import pandas as pd

import crossdock as cd
from crossdock.plots import plot_dock, write_report

shipments = pd.DataFrame(
    [
        ("Dairy", "North", 18), ("Dairy", "Centre", 6), ("Bakery", "South", 14), ("Bakery", "Harbour", 4),
        ("Drinks", "Harbour", 22), ("Drinks", "North", 3), ("Produce", "Centre", 16), ("Produce", "Airport", 7),
        ("Frozen", "Airport", 12), ("Frozen", "North", 9), ("Paper", "South", 11), ("Paper", "Centre", 2),
    ],
    columns=["supplier", "store", "pallets"],
)  # fmt: skip
rules = pd.DataFrame([("Frozen", "IN1", "fixed")], columns=["truck", "door", "rule"])  # next to the cold room

problem = cd.read(shipments, rules=rules, shape="I", inbound_doors=6, outbound_doors=6, spacing=4, max_trucks=1)
print(problem.notes[0])

# %% [markdown]
# Today the trucks take the doors in the order of this list, apart from the frozen goods. We give that plan as the
# start, so that the result is compared with it.

# %%
suppliers = ["Frozen", "Bakery", "Dairy", "Drinks", "Paper", "Produce"]
stores = ["Airport", "Centre", "Harbour", "North", "South"]
today = [("inbound", truck, f"IN{door}") for door, truck in enumerate(suppliers, 1)]
today += [("outbound", truck, f"OUT{door}") for door, truck in enumerate(stores, 1)]
pd.DataFrame(today, columns=["side", "truck", "door"]).to_csv("today.csv", index=False)

result = cd.solve(problem, start="today.csv")
print(f"The plan is {result.status}. It costs {result.objective:g}, and today's costs {result.comparison.objective:g}.")
print(pd.DataFrame(result.comparison.moves))

# %% [markdown]
# The plan goes back to a spreadsheet, and the report is a page that needs no other file.

# %%
cd.write_plan(problem, result, "plan.xlsx")
write_report(problem, result, "plan.html")
plot_dock(problem, result)

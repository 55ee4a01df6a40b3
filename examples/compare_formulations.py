# %% [markdown]
# # Comparing formulations
#
# Which of the thesis's models does HiGHS solve best? This study runs four of them and their LP relaxations on six
# small instances. `make table4` does the same for all eleven, on the published instances.

# %%
from pathlib import Path

import crossdock as cd
from crossdock.experiments.reports import write_report
from crossdock.experiments.runner import Experiment

CONFIG = """
report = "table4"

[[runs]]
instances = "Gen_5x2S30_seed{1,2,3,4,5,6}"
methods = ["M00", "M10", "M20", "M21", "lp:M00", "lp:M10", "lp:M20", "lp:M21"]
time_limit = 10
"""

# %% [markdown]
# The runs go to worker processes, which import this script. The first line below keeps them from starting the study
# again.

# %%
if __name__ == "__main__":
    Path("formulations.toml").write_text(CONFIG)
    Experiment.prepare("formulations.toml", out="formulations_study").run()
    report = write_report("formulations_study")
    print(*(finding for finding in report.headlines if isinstance(finding, str)), sep="\n\n")

# %% [markdown]
# Six instances are too few for a clear difference, and the report says so. Every run is also a row of a DataFrame.
# Its means show the trade-off: M21 has the highest LP value, but it need not be the quickest to solve.

# %%
if __name__ == "__main__":
    runs = cd.load_runs("formulations_study")
    print(runs.groupby("method")[["objective", "bound", "seconds"]].mean().round(2))

"""`python -m tests.soak.run --cases 10000` prints each fault with its seed, and then a table of all runs.

`--first SEED --cases 1 --save FOLDER` repeats one case, and saves its instance.
"""

import argparse
import multiprocessing
import os
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import crossdock as cd
from tests.soak.cases import KINDS, SOLVERS, WITH_OWN_SEEDS, case
from tests.soak.verdicts import HARMLESS, judge

CASES_A_BATCH = 10


def verdicts_of(seed, solvers, kinds=KINDS):
    """For each run of a case: the problem's kind, the run and its verdict."""
    drawn = case(seed, solvers, kinds)
    return [(kinds[seed % len(kinds)], run, judge(drawn, run)) for run in drawn.runs]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--save", type=Path, help="a folder for the instances on which a run is at fault")
    parser.add_argument(
        "--problem", choices=sorted({*KINDS, *WITH_OWN_SEEDS}), help="skip the seeds of the other problems"
    )
    parser.add_argument("--solver", nargs="+", default=SOLVERS, help="the solvers that take part")
    arguments = parser.parse_args()
    solvers = tuple(arguments.solver)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    seeds = range(arguments.first, arguments.first + arguments.cases)
    kinds = (arguments.problem,) if arguments.problem in WITH_OWN_SEEDS else KINDS
    seeds = [seed for seed in seeds if arguments.problem in (None, kinds[seed % len(kinds)])]
    counts = defaultdict(Counter)
    with ProcessPoolExecutor(arguments.workers, multiprocessing.get_context("spawn")) as pool:
        by_case = pool.map(partial(verdicts_of, solvers=solvers, kinds=kinds), seeds, chunksize=CASES_A_BATCH)
        for seed, verdicts in zip(seeds, by_case, strict=True):
            for kind, run, verdict in verdicts:
                counts[kind, run.method, run.settings.get("solver", "")][verdict.kind] += 1
                if verdict.is_fault:
                    _show(seed, kind, run, verdict, arguments.save, solvers, kinds)
    return _summarise(counts, len(seeds))


def _show(seed, kind, run, verdict, folder, solvers, kinds):
    print(f"- seed {seed}, {kind}, {run.method}: **{verdict.kind}**: {verdict.detail}; with {run.settings}", flush=True)
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        cd.write(case(seed, solvers, kinds).problem.plain, folder / f"seed{seed}.json")


def _summarise(counts, cases):
    """Print the table, and return whether there was any fault."""
    print(f"\n| problem | method | solver | {' | '.join(HARMLESS)} | faults |\n|---|---|---|--:|--:|--:|--:|")
    for names, own in sorted(counts.items()):
        harmless = [own[kind] for kind in HARMLESS]
        print("| " + " | ".join(map(str, [*names, *harmless, own.total() - sum(harmless)])) + " |")
    total = sum(counts.values(), Counter())
    faults = {kind: count for kind, count in total.items() if kind not in HARMLESS}
    kinds = "".join(f", {count} {kind}" for kind, count in sorted(faults.items()))
    print(f"\n{cases:,} cases, {total.total():,} runs, {sum(faults.values())} faults{kinds}.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())

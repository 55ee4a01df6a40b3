from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crossdock.cli import options
from crossdock.cli.report import report
from crossdock.errors import InputError

if TYPE_CHECKING:
    from crossdock.experiments.runner import Experiment

_HOW_TO_GET_THE_DATA = (
    "These runs are on generated look-alikes. `make data` or `crossdock data fetch` gets the real instances."
)


def run(
    config: Annotated[str, typer.Argument(help="A TOML file, or the name of one that ships, such as table4.")],
    profile: Annotated[str, typer.Option(help="See `crossdock list`.")] = "default",
    solver: Annotated[
        list[str] | None, typer.Option(help="highs, scip, gurobi or another that Pyomo knows, or several: highs,scip.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Runs at a time. By default the config's, or all of a cluster's threads.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    only: Annotated[list[str] | None, typer.Option(metavar="GROUP", help="Run these groups alone.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="By default results/local/NAME.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check the config and say what is to do.")] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For every run, in place of the config's.")
    ] = None,
    instances: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="Names, patterns or files, in place of the config's: 'SetA_10x*'."),
    ] = None,
) -> None:
    """Run an experiment and write its report. Running again resumes it."""
    from crossdock.cli.progress import run_progress
    from crossdock.cli.screen import tell, working
    from crossdock.experiments.executor import Executor, LocalExecutor
    from crossdock.experiments.runner import Experiment
    from crossdock.io.patterns import separated

    patterns = [pattern for text in instances or [] for pattern in separated(text)]
    if instances and not patterns:
        raise InputError("--instances names no instance")
    solvers, groups = options.split_commas(solver), options.split_commas(only)
    experiment = Experiment.prepare(config, profile, out, solvers, groups, time_limit, patterns)
    executor: Executor
    if scheduler is None:
        executor = LocalExecutor(workers := workers or experiment.config.workers)
    else:
        from crossdock.experiments.cluster.executor import DaskExecutor

        executor = DaskExecutor(scheduler, workers)
    to_do = _announce(experiment, workers, scheduler)
    if dry_run:
        return
    try:
        with working(), run_progress(to_do) as advance:
            failed = experiment.run(executor, advance)
    except KeyboardInterrupt:
        tell(f"Interrupted. The finished runs are in {experiment.store.folder}; run again to resume.")
        raise typer.Exit(options.INTERRUPTED) from None
    report(experiment.store.folder)
    if failed:
        tell(f"{len(failed)} runs failed. Running again retries them.")
    if experiment.lookalikes:
        print(_HOW_TO_GET_THE_DATA)
    if failed:
        raise typer.Exit(options.NOTHING_FOUND)


def _announce(experiment: "Experiment", workers: int | None, scheduler: str | None) -> int:
    """Say what is to do and how long it may take. Returns the number of runs."""
    from crossdock.cli.screen import tell
    from crossdock.experiments.document import GENERATED_WARNING
    from crossdock.io.datasets import data_folder

    if experiment.lookalikes:
        tell(f"{GENERATED_WARNING}\nThe real ones are not in {data_folder()}: `crossdock data fetch` gets them.")
    pending = experiment.pending()
    how = f", {workers} at a time" * bool(workers) + f", on {scheduler}" * bool(scheduler)
    tell(f"{experiment.config.name}: {len(pending)} of {len(experiment.tasks)} runs to do{how}.")
    if pending and (outdated := experiment.outdated()):
        tell(
            f"{len(outdated)} of them are saved already, but from other code or another solver version. "
            "The new runs replace those in the report; to keep both, choose another folder with --out."
        )
    if limits := [task.stop.seconds for task in pending if task.stop.seconds is not None]:
        worst = timedelta(seconds=round(min(max(sum(limits) / (workers or 1), *limits), 1e12)))
        which = "every run" if len(limits) == len(pending) else f"each of the {len(limits)} runs with a time limit"
        alone = "" if workers else " on one worker"
        tell(f"That takes up to {worst}{alone}, if {which} reaches its limit. Ctrl-C keeps the finished runs.")
    return len(pending)

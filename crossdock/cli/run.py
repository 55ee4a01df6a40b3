from datetime import timedelta
from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options
from crossdock.cli.report import report


def run(
    config: Annotated[str, typer.Argument(help="A TOML file, or the name of one that ships, such as table4.")],
    profile: Annotated[str, typer.Option(help="See `crossdock list`.")] = "default",
    solver: Annotated[list[str] | None, typer.Option(help="highs, scip or highs,scip.")] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Processes. The config has the default.")] = None,
    only: Annotated[list[str] | None, typer.Option(metavar="GROUP", help="Run these groups alone.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="By default results/local/NAME.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check the config and say what is to do.")] = False,
) -> None:
    """Run an experiment and write its report. Running again resumes it."""
    from crossdock.cli.progress import run_progress
    from crossdock.cli.screen import tell
    from crossdock.experiments.document import GENERATED_WARNING
    from crossdock.experiments.executor import LocalExecutor
    from crossdock.experiments.runner import Experiment
    from crossdock.io.datasets import data_folder

    experiment = Experiment.prepare(config, profile, out, options.split_commas(solver), options.split_commas(only))
    if experiment.lookalikes:
        tell(f"{GENERATED_WARNING}\nThe real ones are not in {data_folder()}: `crossdock data fetch` gets them.")
    pending, workers = experiment.pending(), workers or experiment.config.workers
    limits = [task.stop.seconds for task in pending if task.stop.seconds is not None]
    tell(f"{experiment.config.name}: {len(pending)} of {len(experiment.tasks)} runs to do, {workers} at a time.")
    if limits:
        worst = timedelta(seconds=round(max(sum(limits) / workers, *limits)))
        which = "every run" if len(limits) == len(pending) else f"each of the {len(limits)} runs with a time limit"
        tell(f"That takes up to {worst}, if {which} reaches its limit. Ctrl-C keeps the finished runs.")
    if dry_run:
        return
    try:
        with run_progress(len(pending)) as advance:
            failed = experiment.run(LocalExecutor(workers), advance)
    except KeyboardInterrupt:
        tell(f"Interrupted. The finished runs are in {experiment.store.folder}; run again to resume.")
        raise typer.Exit(options.INTERRUPTED) from None
    report(experiment.store.folder)
    if failed:
        tell(f"{len(failed)} runs failed. Running again retries them.")
        raise typer.Exit(options.NOTHING_FOUND)

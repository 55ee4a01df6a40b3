"""`crossdock run`: carry out an experiment."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crossdock.cli import options
from crossdock.cli.options import flag, switch
from crossdock.cli.report import report
from crossdock.cli.topics import OUTPUT
from crossdock.errors import InputError

if TYPE_CHECKING:
    from crossdock.experiments.runner import Experiment

_WHAT = "What to run"
_WHERE = "Where to run it"


def run(
    config: Annotated[
        str, typer.Argument(metavar="CONFIG", help="A TOML file, or the name of one that ships, such as table4.")
    ],
    profile: Annotated[
        str, flag(_WHAT, "NAME", "Run this profile of the config. `crossdock list` shows those that ship.")
    ] = "default",
    solver: Annotated[
        list[str] | None,
        flag(_WHAT, "A,B,...", "Use these solvers in place of the config's: highs, scip, gurobi or any Pyomo knows."),
    ] = None,
    workers: Annotated[
        int | None,
        flag(
            _WHERE, "N", "Do this many runs at a time. By default they fill the physical cores, or a cluster.", least=1
        ),
    ] = None,
    scheduler: Annotated[str | None, flag(_WHERE, "ADDRESS", "Run on the Dask cluster at this address.")] = None,
    only: Annotated[list[str] | None, flag(_WHAT, "GROUP,...", "Run only these groups of the config.")] = None,
    out: Annotated[
        Path | None,
        flag(OUTPUT, "FOLDER", "Save the runs and the report here, and not in results/local/NAME or NAME.PROFILE."),
    ] = None,
    dry_run: Annotated[
        bool, switch(_WHAT, "--dry-run", "Check the config and say what is to do, but run nothing.")
    ] = False,
    time_limit: Annotated[
        float | None, flag(_WHAT, "SECONDS", "Give every run this time limit, in place of the config's.")
    ] = None,
    instances: Annotated[
        list[str] | None,
        flag(_WHAT, "PATTERN", "Run on these names, files or patterns, such as 'SetA_10x*', in place of the config's."),
    ] = None,
    trust: Annotated[
        bool, switch(_WHAT, "--trust", "Let a dry run load the config's scripts, as a real run does.")
    ] = False,
    force: Annotated[
        bool,
        switch(OUTPUT, "--force", "Take saved runs out of the report, and replace files that crossdock did not write."),
    ] = False,
) -> None:
    """Run an experiment and write its report. Running again resumes it."""
    from crossdock.experiments.runner import Experiment
    from crossdock.io.patterns import separated

    patterns = [pattern for text in instances or [] for pattern in separated(text)]
    if instances and not patterns:
        raise InputError("--instances names no instance")
    solvers = options.split_commas(solver)
    groups = options.split_commas(only)
    experiment = Experiment.prepare(
        config, profile, out, solvers, groups, time_limit, patterns, force=force, trust=trust or not dry_run
    )
    if carry_out(experiment, workers, scheduler, dry_run):
        raise typer.Exit(options.NOTHING_FOUND)


def carry_out(
    experiment: "Experiment",
    workers: int | None,
    scheduler: str | None = None,
    dry_run: bool = False,
    trust: bool = True,
) -> int:
    """Run an `experiment` and write its report, with the flags `workers`, `scheduler`, `dry_run` and `trust`.

    Returns:
        How many runs failed.
    """
    from crossdock.cli.progress import run_progress
    from crossdock.cli.screen import tell, working
    from crossdock.experiments.executor import Executor, LocalExecutor

    if refusals := _refusals(experiment):
        if not dry_run:
            raise InputError(". Also, ".join(refusals))
        tell("\n".join(f"A real run is refused: {refusal}." for refusal in refusals))
    executor: Executor
    if scheduler is None:
        workers = workers or experiment.workers
        executor = LocalExecutor(workers)
    else:
        from crossdock.experiments.cluster.executor import DaskExecutor

        executor = DaskExecutor(scheduler, workers)
    to_do = _announce(experiment, workers, scheduler)
    if dry_run:
        return 0
    try:
        with working(), run_progress(to_do) as advance:
            failed = experiment.run(executor, advance)
    except KeyboardInterrupt:
        tell(f"Interrupted. The finished runs are in {experiment.store.folder}; run again to resume.")
        raise typer.Exit(options.INTERRUPTED) from None
    try:
        report(experiment.store.folder, trust=trust, force=experiment.force)
    except InputError:
        tell(f"The runs are saved in {experiment.store.folder}, and running again only writes their report.")
        raise
    if failed:
        tell(f"{len(failed)} of the runs failed. Running again retries what failed.")
    if experiment.lookalikes:
        print(f"These runs are on generated look-alikes. {experiment.how_to_get_the_data}")
    return len(failed)


def _refusals(experiment: "Experiment") -> list[str]:
    """All the reasons not to start. They come together, since one --force overrules them all."""
    from crossdock.experiments.report_files import ReportFiles

    refusals = []
    for check in (experiment.check, partial(ReportFiles(experiment.store.folder).check_pages, experiment.force)):
        try:
            check()
        except InputError as error:
            refusals.append(str(error))
    return refusals


def _announce(experiment: "Experiment", workers: int | None, scheduler: str | None) -> int:
    """Say what is to do and how long it may take. Returns the number of runs."""
    from crossdock.cli.screen import tell
    from crossdock.experiments.document import GENERATED_WARNING
    from crossdock.experiments.estimate import estimate

    if experiment.lookalikes:
        tell(f"{GENERATED_WARNING}\n{experiment.how_to_get_the_data}")
    pending = experiment.pending()
    how = ""
    if workers:
        how += f", {workers} at a time"
    if scheduler:
        how += f", on {scheduler}"
    tell(f"{experiment.config.name}: {len(pending)} of {len(experiment.tasks)} runs to do{how}.")
    if pending and (outdated := experiment.outdated()):
        tell(
            f"{len(outdated)} of them are saved already, but from other code, other files or another solver version. "
            "Each new run replaces its old one in the report; to keep both, choose another folder with --out."
        )
    if sentence := estimate(experiment, pending, workers):
        tell(f"{sentence} Ctrl-C keeps the finished runs.")
    return len(pending)

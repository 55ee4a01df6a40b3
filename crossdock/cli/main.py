"""The `crossdock` command."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from crossdock import __version__
from crossdock.cli import (
    check,
    check_inequalities,
    check_method,
    data,
    export,
    gaps,
    generate,
    listing,
    plot,
    report,
    run,
    solve,
    template,
)
from crossdock.errors import InputError, printable

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(solve.solve)
app.command()(gaps.gaps)
app.command()(check.check)
app.command()(check_inequalities.check_inequalities)
app.command()(check_method.check_method)
app.command()(export.export)
app.command()(plot.plot)
app.command()(template.template)
app.command()(generate.generate)
app.command()(run.run)
app.command()(report.report)
app.add_typer(data.app, name="data")
app.command("list")(listing.listing)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Cross-dock optimisation: MIP formulations, lower bounds, heuristics and experiments."""


def main() -> None:
    # One thread is the default, also for linear algebra and in the workers that inherit this.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Loading the libraries makes a great many objects that stay. Sweeping them takes a fifth of a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name must not fail on a console that lacks its letters
    try:
        app(prog_name="crossdock")
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("out of memory")


def _fail(message: str) -> None:
    print("error:", printable(message), file=sys.stderr)
    sys.exit(2)

"""The `crossdock` command."""

import atexit
import gc
import io
import signal
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from crossdock import __version__
from crossdock.cli import (
    check,
    check_inequalities,
    check_method,
    data,
    discover,
    export,
    faces,
    gaps,
    generate,
    listing,
    options,
    plot,
    repeat,
    report,
    run,
    solve,
    template,
    trade_off,
)
from crossdock.cli.topics import CommandWithTopics, GroupWithTopics
from crossdock.errors import InputError, printable
from crossdock.io.guard import forget_inputs
from crossdock.machine.blas import default_to_one_thread
from crossdock.machine.garbage import collect_rarely

_INSTANCES = "Instances and names"
_COMMANDS: dict[str, dict[str, Callable[..., None]]] = {
    "Plans and bounds": {"solve": solve.solve, "gaps": gaps.gaps, "check": check.check, "plot": plot.plot},
    "Models and methods of your own": {
        "check-inequalities": check_inequalities.check_inequalities,
        "faces": faces.faces,
        "discover": discover.discover,
        "check-method": check_method.check_method,
        "trade-off": trade_off.trade_off,
        "export": export.export,
    },
    "Experiments": {"run": run.run, "report": report.report, "repeat": repeat.repeat},
    _INSTANCES: {"template": template.template, "generate": generate.generate, "list": listing.listing},
}
"""The commands by name, under their headings in the help."""

app = typer.Typer(
    cls=GroupWithTopics,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for topic, commands in _COMMANDS.items():
    for name, command in commands.items():
        app.command(name, cls=CommandWithTopics, rich_help_panel=topic)(command)
app.add_typer(data.app, name="data", cls=GroupWithTopics, rich_help_panel=_INSTANCES)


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
    """Run the command line, and end the process. An error in the input is printed as one line."""
    default_to_one_thread()
    collect_rarely()
    atexit.register(gc.freeze)  # or Python would sweep every object once more as it ends
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name must not fail on a console that lacks its letters
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a batch system's way to press Ctrl-C
    forget_inputs()
    try:
        app(prog_name="crossdock")
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("out of memory")
    finally:
        forget_inputs()


def _fail(message: str) -> None:
    print("error:", printable(message), file=sys.stderr)
    sys.exit(options.BAD_INPUT)

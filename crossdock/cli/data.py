"""`crossdock data`: the published instances on this machine."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli.options import flag

app = typer.Typer(no_args_is_help=True, help="List or download the literature's instances.")


@app.command("list")
def list_instances() -> None:
    """Show the published instances, and which of them are on this machine."""
    from crossdock.io.datasets import by_file_name, data_folder

    states = {}
    absent: Counter[tuple[Path, str]] = Counter()
    for name, entry in by_file_name().items():
        if not entry.wanted():
            states[name] = "present"
        elif entry.by_hand:
            absent[entry.paths[0].parent, entry.by_hand] += 1
        elif any(path.exists() for path in entry.paths):
            states[name] = "damaged"
        else:
            states[name] = "missing"
    for name, state in states.items():
        print(f"{name:<24} {state}")
    for (folder, text), count in absent.items():
        print(f"{count} more are not listed, and belong in {folder}: {text}")
    print(f"{list(states.values()).count('present')} of {len(states)} are in {data_folder()}")


@app.command()
def fetch(
    source: Annotated[
        str | None, flag(None, "URL", "Download from this mirror, which has SetA/, SetB/ and the other files.")
    ] = None,
) -> None:
    """Download the missing instances into CROSSDOCK_DATA, or else the user's cache."""
    from crossdock.cli.screen import tell
    from crossdock.io import datasets

    count = datasets.fetch(source, on_file=lambda name: tell(f"fetching {name}"))
    entries = [entry for entry in datasets.by_file_name().values() if not entry.by_hand]
    present = sum(not entry.wanted() for entry in entries)
    how_many = f"all {present}" if present == len(entries) else f"{present} of {len(entries)}"
    print(f"fetched {count} files; {how_many} instances are in {datasets.data_folder()}")

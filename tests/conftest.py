import os
import sys

import pytest
from PIL import Image

from crossdock.io.files import replacing
from crossdock.machine.blas import default_to_one_thread
from crossdock.machine.garbage import collect_rarely
from tests.clock import count_work_as_time, stop_the_clock

# Some hundred tests start a Python of their own, and each would otherwise compile all of our source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
default_to_one_thread()
collect_rarely()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A problem's tests stay in one process, so that two do not compile the same kernels side by side.

    Those on a solver that is no dependency are `extras`, and are skipped if it is missing.
    """
    from tests.support import INSTALLED_SOLVERS

    for item in items:
        needed = {mark.args[0] for mark in item.iter_markers("solver")}
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        if {parameters.get("solver"), *needed} - {None, "highs", "scip"}:
            item.add_marker(pytest.mark.extras)
        for name in needed.difference(INSTALLED_SOLVERS):
            item.add_marker(pytest.mark.skip(f"{name} is not installed"))
        for problem in ("routing", "schedul", "truck"):
            if problem in item.nodeid.partition("[")[0]:
                item.add_marker(pytest.mark.xdist_group(problem))
                break


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """The free licences of the commercial solvers take small models only."""
    from crossdock.errors import NotApplicableError

    try:
        return (yield)
    except NotApplicableError as error:
        if "licence is too small" in str(error):
            pytest.skip(str(error))
        raise


@pytest.fixture(autouse=True)
def figures(request, monkeypatch):
    """The figures that experiments' reports save. Drawing is most of a report's time, so only `draws` tests do it."""
    saved = []

    def keep(figure, path):
        saved.append(figure)
        with replacing(path) as scratch:
            Image.new("RGB", (1, 1)).save(scratch, "png")

    if not request.node.get_closest_marker("draws"):
        for name in ("save_for_screen", "save_for_paper"):
            monkeypatch.setattr(f"crossdock.plots.paper.{name}", keep)
    return saved


@pytest.fixture
def cli(monkeypatch, capfd, tmp_path):
    """Run the command line in this process, from an empty folder. Returns the exit code and both outputs."""
    from crossdock.cli.main import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["crossdock", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code or 0, *capfd.readouterr()

    return run


@pytest.fixture
def still_clock(monkeypatch):
    """For runs that end by themselves: no time limit passes, a default one included, unless the test moves it."""
    return stop_the_clock(monkeypatch)


@pytest.fixture
def work_clock(monkeypatch):
    """For runs that their time limit ends: they do the same work on every machine."""
    count_work_as_time(monkeypatch)


@pytest.fixture
def no_data(monkeypatch, tmp_path):
    monkeypatch.setenv("CROSSDOCK_DATA", str(tmp_path / "data"))
    return tmp_path / "data"

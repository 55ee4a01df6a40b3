"""SciPy's parts, which take longer to load than many a run, and so wait until one is used."""

from importlib import import_module
from types import ModuleType

from crossdock.monitor import loading


def scipy_part(name: str) -> ModuleType:
    """The package `scipy.NAME`, by its `name`. Loading it is off the clock."""
    with loading():
        return import_module(f"scipy.{name}")

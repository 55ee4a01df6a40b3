"""Running a script from its text.

Its modules live in a package of their own, named after its path. So two folders can each have a `helpers.py`, an
edited file is never served from Python's cache, and a worker needs none of the files on its disk.
"""

import builtins
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

from crossdock.faults import SCRIPT_PACKAGE, users_code
from crossdock.fingerprint import digest
from crossdock.scripts.reads import listen
from crossdock.scripts.script import Script


def run_script(script: Script) -> ModuleType:
    """Run `script` anew, so that no state is left from an earlier run, and return its main module.

    Raises:
        InputError: The script fails. The message names its file and line.
    """
    path = Path(script.sources[script.main].path)
    package = f"{SCRIPT_PACKAGE}{digest(str(path.absolute()))}"  # it outlasts an edit, as Numba's cache remembers it
    from_an_earlier_run = [name for name in sys.modules if name.partition(".")[0] == package]
    for name in from_an_earlier_run:
        del sys.modules[name]
    _FINDER.scripts[package] = script
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    folder = str(path.parent)
    is_added = folder not in sys.path
    if is_added:
        sys.path.append(folder)  # for what it imports in other ways; last, so that no file there hides a library
    listen()
    try:
        with users_code():
            return import_module(f"{package}.{script.main}")
    finally:
        if is_added:
            sys.path.remove(folder)


class _Finder(MetaPathFinder, Loader):
    """Serves the modules of the scripts that have been run."""

    def __init__(self) -> None:
        self.scripts: dict[str, Script] = {}

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        """Claim the module of this `name` if it is one of a script's. Python's `path` and `target` play no part."""
        package, _, inner_name = name.partition(".")
        if package not in self.scripts:
            return None
        if not inner_name:
            return ModuleSpec(name, self, is_package=True)
        source = self.scripts[package].sources.get(inner_name)
        if source is None:
            return None
        return ModuleSpec(name, self, origin=source.path, is_package=source.is_package)

    def exec_module(self, module: ModuleType) -> None:
        """Run the text of `module`, with an `import` that knows the script's other files."""
        package, _, inner_name = module.__name__.partition(".")
        if not inner_name:  # the package around the script has no code
            return
        script = self.scripts[package]
        source = script.sources[inner_name]
        module.__file__ = source.path
        module.__dict__["__builtins__"] = vars(builtins) | {"__import__": _Importer(package, script)}
        exec(compile(source.text, source.path, "exec", dont_inherit=True), module.__dict__)


class _Importer:
    """What `import` does in a script's modules: the files beside it come from the script's own package."""

    def __init__(self, package: str, script: Script) -> None:
        self._package, self._script = package, script

    def __call__(
        self,
        name: str,
        scope: Mapping[str, object] | None = None,
        inner_scope: Mapping[str, object] | None = None,
        members: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        first = name.partition(".")[0]
        if level or not self._script.holds(first):
            return __import__(name, scope, inner_scope, members, level)
        module = __import__(f"{self._package}.{name}", scope, inner_scope, members)
        # `import a.b` binds `a`, and `from a.b import c` looks into `a.b`.
        return module if members else sys.modules[f"{self._package}.{first}"]


_FINDER = _Finder()

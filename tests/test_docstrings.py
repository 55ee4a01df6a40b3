"""Every public name explains all its parameters, and the examples in its docstring are true."""

import doctest
import inspect
import re
from importlib import import_module

import pytest

import crossdock as cd
from tests.compatibility.interface import IN_THE_MANUAL, WHOLE_MODULES

MODULES = {module: import_module(module).__all__ for module in WHOLE_MODULES} | IN_THE_MANUAL
PUBLIC = {f"{module}.{name}": getattr(import_module(module), name) for module in MODULES for name in MODULES[module]}
CALLABLES = {name: item for name, item in PUBLIC.items() if callable(item)}
WITH_EXAMPLES = [name for name, item in CALLABLES.items() if ">>>" in inspect.getsource(item)]


def parameters(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "cls")]


def explained(item):
    """The names in the docstring's section `Args:` that have at least two words after them."""
    section = re.search(r"^Args:\n((?: .*\n?|\n)+)", inspect.getdoc(item) or "", re.MULTILINE)
    return re.findall(r"^    \*{0,2}(\w+): \S+\s+\S", section[1], re.MULTILINE) if section else []


def test_the_check_notices_a_parameter_without_an_explanation():
    def function(first, second, *third):
        """A summary that names `second`.

        Args:
            first: The first one.
            second:
            *third: All the
                others.

        Returns:
            second: Not a parameter here.
        """

    assert explained(function) == ["first", "third"]


@pytest.mark.parametrize("name", [name for name in cd.__all__ if name != "InputError"])
def test_each_name_of_the_package_explains_all_its_parameters(name):
    item = getattr(cd, name)
    assert [parameter for parameter in parameters(item) if parameter not in explained(item)] == []


@pytest.mark.parametrize("name", CALLABLES)
def test_every_public_function_and_method_has_a_docstring_that_names_its_parameters(name):
    item = CALLABLES[name]
    assert inspect.getdoc(item)
    functions = {name: item}
    if inspect.isclass(item):
        members = inspect.getmembers(item, inspect.isroutine)
        functions = {key: member for key, member in members if not key.startswith("_")}
    for key, function in functions.items():
        if (getattr(function, "__module__", None) or "").startswith("crossdock"):
            text = inspect.getdoc(function)
            assert text, key
            assert [word for word in parameters(function) if not re.search(rf"\b{word}\b", text)] == [], key


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_in_a_docstring_are_true(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for test in doctest.DocTestFinder().find(CALLABLES[name], name, globs={"cd": cd}):
        runner.run(test)
    assert runner.tries and not runner.failures

"""A group's instances in its shapes and with its variants."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

from crossdock.api.doors.variants import Variant, variants_with, varied
from crossdock.errors import at
from crossdock.experiments.config import Group
from crossdock.experiments.named_files import scripts_of
from crossdock.experiments.task import Source
from crossdock.io.instances import changed
from crossdock.problems.base import Problem
from crossdock.scripts.references import carrying


class Subject(NamedTuple):
    """One instance as a group's runs get it."""

    problem: Problem
    """With its shape and its variants."""
    source: Source
    """Where it is from."""
    changes: dict[str, object]
    """What its records say of those. It is empty for an instance as it was read."""


class Changes:
    """What a `group` does to its instances. Its scripts count from `folder`.

    Attributes:
        parameters: The names of those of the group's parameters that go to a variant.
    """

    def __init__(self, group: Group, folder: Path) -> None:
        self._group = group
        with carrying(scripts_of(group, folder)):
            self._sets = [variants_with(names, {}) for names in group.variants]
        self.parameters = {name for variants in self._sets for name in self._axes(variants)}

    def subjects(self, problem: Problem, source: Source) -> Iterator[Subject]:
        """The `problem`, which is from this `source`, in each shape with each set of variants and their parameters."""
        for shape in self._group.shapes or [""]:
            with at(problem.name):
                shaped = changed(problem, {"shape": shape}) if shape else problem
            for variants in self._with_parameters():
                with at(shaped.name):
                    subject = varied(shaped, variants) if variants else shaped
                given = {name: value for variant in variants for name, value in variant.parameters.items()}
                said = {"dock_shape": shape.upper(), "variants": list(subject.variants), "variant_parameters": given}
                changes: dict[str, object] = {key: value for key, value in said.items() if value}
                yield Subject(subject, "changed" if changes and source == "published" else source, changes)

    def _axes(self, variants: list[Variant]) -> dict[str, list[object]]:
        """The group's parameters that any of the `variants` has."""
        parameters = self._group.parameters
        return {name: parameters[name] for variant in variants for name in variant.taken_of(parameters)}

    def _with_parameters(self) -> Iterator[list[Variant]]:
        """Each set with every combination of the group's parameters that it has. A variant's own stay as they are."""
        for variants in self._sets:
            axes = self._axes(variants)
            for values in product(*axes.values()):
                given = dict(zip(axes, values, strict=True))
                yield [variant.with_defaults(given) for variant in variants]

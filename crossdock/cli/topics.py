"""Help that is grouped by topic.

Typer shows the `rich_help_panel` of a flag or a command only in its boxed help, which is slow to load and cuts long
names short on a narrow terminal. These classes give the plain help the same headings.
"""

import inspect
from typing import TYPE_CHECKING, get_args

from typer.core import TyperArgument, TyperCommand, TyperGroup

if TYPE_CHECKING:  # older versions of Typer take these from click
    from typer._click import Context, HelpFormatter

METHOD = "The method and its limits"
MODELS = "MIP models"
OUTPUT = "Output"
TABLES = "Reading a planner's tables"
DOORS = "A planner's dock (door assignment)"
TRUCKS = "A planner's shift (trucks with time windows, or that may wait)"

_Sections = dict[str, list[tuple[str, str]]]
"""Under each heading, the names with their help texts."""


class CommandWithTopics(TyperCommand):
    """A command whose help has a section for each topic of its flags."""

    def format_options(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        """Write the help on the arguments and flags. Topics come in the order of their first flags."""
        sections: _Sections = {}
        without_topic = []
        for parameter in self.get_params(ctx):
            if isinstance(parameter, TyperArgument) and parameter.help is None:
                parameter.help = self._declared_help(parameter)
            row = parameter.get_help_record(ctx)
            if row is None:
                continue
            if isinstance(parameter, TyperArgument):
                sections.setdefault("Arguments", []).append(row)
            elif topic := _topic_of(parameter):
                sections.setdefault(topic, []).append(row)
            else:
                without_topic.append(row)
        has_topics = any(heading != "Arguments" for heading in sections)
        sections["Other options" if has_topics else "Options"] = without_topic
        _write(sections, formatter)

    def _declared_help(self, argument: TyperArgument) -> str | None:
        """Typer 0.18 on a recent click loses the help of an `argument`. The command's signature still has it."""
        if self.callback is None or argument.name is None:
            return None
        annotation = inspect.signature(self.callback).parameters[argument.name].annotation
        return getattr(get_args(annotation)[-1], "help", None)


class GroupWithTopics(TyperGroup):
    """A group of commands whose help has a section for each topic."""

    def format_commands(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        """Write each command's first paragraph under its topic. A long one is wrapped, where Typer would cut it."""
        sections: _Sections = {}
        for name, command in self.commands.items():
            summary = (command.help or "").partition("\n\n")[0]
            sections.setdefault(_topic_of(command) or "Commands", []).append((name, summary))
        _write(sections, formatter)


def _topic_of(flag_or_command: object) -> str | None:
    topic = getattr(flag_or_command, "rich_help_panel", None)
    return topic if isinstance(topic, str) else None  # Typer may leave a placeholder for None


def _write(sections: _Sections, formatter: "HelpFormatter") -> None:
    for heading, rows in sections.items():
        with formatter.section(heading):
            # Typer 0.18 escapes the bracket of [default: ...] for markup, even in plain help.
            formatter.write_dl([(name, text.replace("\\[", "[")) for name, text in rows])

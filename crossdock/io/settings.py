"""Parameters as text: `gap=0.01` on the command line, and `lagrangian(update=thesis, patience=20)` for a bound."""

import re
import tomllib
from collections.abc import Iterable

from crossdock.errors import InputError

_WITH_PARAMETERS = re.compile(r"(.*?\w)\s*\((.*)\)", re.DOTALL)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def parse_settings(settings: Iterable[str] | None) -> dict[str, object]:
    """The parameters by name that `settings` give. Raises an `InputError` for one that is not `NAME=VALUE`.

    `gap=0.01` sets a parameter, and `options.presolve=off` an entry of one. Values are TOML, or plain words.
    """
    parsed: dict[str, object] = {}
    for setting in settings or []:
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"{setting}: write a parameter as NAME=VALUE")
        name, dot, entry = name.partition(".")
        if dot:
            earlier = parsed.get(name)
            entries = earlier if isinstance(earlier, dict) else {}
            parsed[name] = entries | {entry: _value(text)}
        else:
            parsed[name] = _value(text)
    return parsed


def name_and_settings(text: str) -> tuple[str, dict[str, object]]:
    """The two parts of a `text` such as `NAME(a=1, b=2)`. One without the parentheses is a name alone."""
    match = _WITH_PARAMETERS.fullmatch(text.strip())
    if match is None:
        return text.strip(), {}
    return match[1], parse_settings(split_list(match[2]))


def split_list(text: str) -> list[str]:
    """The parts of `text` between its commas, but for commas in brackets. An open bracket is an `InputError`."""
    parts = [""]
    closers = []  # those that are still due, the innermost last
    for character in text:
        if character in _CLOSERS:
            closers.append(_CLOSERS[character])
        elif closers and character == closers[-1]:
            closers.pop()
        if character == "," and not closers:
            parts.append("")
        else:
            parts[-1] += character
    if closers:
        raise InputError(f"{text}: a closing {closers[-1]} is missing")
    return [part.strip() for part in parts if part.strip()]


def _value(text: str) -> object:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except ValueError:
        if text.startswith("[") and text.endswith("]"):  # a list of plain words is no TOML
            return [_value(part) for part in split_list(text[1:-1])]
        return text

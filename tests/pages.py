"""Running the examples of a page of the manual. `python tests/pages.py PAGE` does it with the installed command."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def run_page(page, command):
    """In order, and in the present folder. `command(*arguments)` runs `crossdock`, and must raise if that fails."""
    names = {"__name__": "__main__"}
    for language, file, text in blocks(page):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        for line in text.splitlines() if language == "sh" else ():
            if line.startswith("crossdock "):
                command(*shlex.split(line, comments=True)[1:])


if __name__ == "__main__":
    program = Path(sys.executable).with_name("crossdock")
    run_page(Path(sys.argv[1]), lambda *arguments: subprocess.run([program, *arguments], check=True))

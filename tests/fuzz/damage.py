"""Ways to damage a file. Most keep its syntax, so that the damage gets past the parser."""

import io
import json
import re
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
from openpyxl.cell import MergedCell

NUMBERS = [0, 1, -1, 2, 3, 0.5, -0.0, 1e-320, 1e15, 1e16, 1e308, 2**31, 2**63, 10**400, 5001, 46378.25]
WORDS = [
    *("", " ", "nan", "inf", "-", "1e999", "1,5", "1.200", "1 000", "9" * 5000, "\u0663", "\u00b2", "true", "null"),
    *("0:00", "24:00", "999:59", "8:05 PM", "0:05 +9999d", "0001-01-01 0:00+14:00", "9999-12-31 23:59-12:00", "1 day"),
    *("Total", "Leeds", "A1", "D1", "inbound", "fixed", "truck", "from", "x", "=1+1", "'", '"', "\0", "\x1b", "\ud800"),
    *("*", "**/*", ".", "~", "a/" * 3000, "{", "{a,b}", "[", "a.py", "a.py:b", "doors.json", "experiment", "x" * 300),
    *("doors", "trucks", "routing", "search", "lagrangian", "Q", "table4", "Gen_0x0", "Gen_1x1S0", "SetA_*", "\u0130"),
    *("$1", "$ -", "0800", "8:5", "ft", "Leeds Total", "Sum of Cases", "20261332", "XFD1048576", "A1:XFD1048576", "e"),
]
VALUES = [*NUMBERS, *WORDS, None, True, [], [[]], [None], [[1], []], [[[1]]], {}, {"a": 1}, float("nan"), float("inf")]
CELLS = [date.min, datetime.max, datetime(2026, 12, 21, 8), time(8), timedelta(-1), timedelta(9), True, None, "#REF!"]
TOKEN = re.compile(r'"[^"\n]*"|[\w.:+/-]+|\s+|.', re.DOTALL)


def damaged(name, data, rng):
    """The `data` of the file of this `name`, with some damage that suits its format. `rng` decides which."""
    if rng.random() < 0.15:
        return _bytes(data, rng)
    if name.endswith(".xls"):
        return _records(data, rng)
    if name.endswith((".ods", "large.xlsx")):  # openpyxl would save the large one as a small one
        return _xml(data, rng)
    if name.endswith(".xlsx"):
        return rng.choice([_cells, _xml])(data, rng)
    text = data.decode()
    if name.endswith((".json", ".jsonl")) and rng.random() < 0.8:
        documents = list(map(json.loads, text.splitlines() if name.endswith("l") else [text]))
        for _ in range(rng.choice([1, 1, 2])):
            _values(rng.choice(documents), rng)
        return "\n".join(map(json.dumps, documents)).encode()
    text = _lines(text, rng) if rng.random() < 0.2 else _tokens(text, rng)
    return text.encode(rng.choice(["utf-8"] * 9 + ["utf-16", "cp1252"]), errors="replace")


def _bytes(data, rng):
    """Replace a stretch of bytes by a few random ones."""
    start = rng.randrange(len(data))
    end = rng.choice([start, start + 1, start + 20, len(data)])
    return data[:start] + rng.randbytes(rng.choice([0, 1, 4])) + data[end:]


def _records(data, rng):
    """Overwrite a few bytes that are in use, and keep the length, on which the offsets in a binary file depend."""
    changed = bytearray(data)
    used = [place for place, byte in enumerate(data[:-2]) if byte not in (0, 0x20, 0xFF)]
    for _ in range(rng.choice([1, 1, 2, 4])):
        changed[rng.choice(used) + rng.choice([0, 0, 1, 2])] = rng.choice([0, 1, 0x7F, 0xFF, rng.randrange(256)])
    return bytes(changed)


def _lines(text, rng):
    """Replace a stretch of lines by copies of others."""
    lines = text.splitlines()
    start = rng.randrange(len(lines))
    lines[start : rng.choice([start, start + 1, len(lines)])] = rng.choices(lines, k=rng.choice([0, 1, 3]))
    return "\n".join(lines)


def _tokens(text, rng):
    """Replace a few words or signs by awkward ones. What was in quotes stays in quotes."""
    tokens = TOKEN.findall(text)
    words = [place for place, token in enumerate(tokens) if len(token) > 1 or token.isalnum()]
    for _ in range(rng.choice([1, 1, 2, 4])):
        place = rng.choice(words) if rng.random() < 0.85 else rng.randrange(len(tokens))
        new = rng.choice(rng.choice([NUMBERS, WORDS, VALUES, tokens]))
        tokens[place] = json.dumps(new) if tokens[place].startswith('"') else str(new)
    return "".join(tokens)


def _values(node, rng):
    """Delete or replace one value at some depth of a parsed JSON document."""
    keys = list(node) if isinstance(node, dict) else range(len(node))
    key = rng.choice(keys)
    if node[key] and isinstance(node[key], dict | list) and rng.random() < 0.75:
        _values(node[key], rng)
    elif rng.random() < 0.15:
        del node[key]
    else:
        node[key] = json.loads(json.dumps(rng.choice(rng.choice([NUMBERS, VALUES, [node[other] for other in keys]]))))


def _cells(data, rng):
    """Change a few cells of a workbook or their formats, and now and then delete rows."""
    book, saved = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    for _ in range(rng.choice([1, 1, 3])):
        sheet = rng.choice(book.worksheets)
        value = rng.choice(rng.choice([NUMBERS[:-3], [word for word in WORDS if word.isprintable()], CELLS]))
        cell = sheet.cell(rng.randint(1, sheet.max_row + 1), rng.randint(1, sheet.max_column + 1))
        if isinstance(cell, MergedCell):  # it cannot be changed
            continue
        cell.value = value
        if rng.random() < 0.3:
            cell.number_format = rng.choice(["000", "[h]:mm", "yyyy-mm-dd", "h:mm"])
        if rng.random() < 0.15:
            sheet.delete_rows(rng.randint(1, 2), rng.choice([1, 99]))
    book.save(saved)
    return saved.getvalue()


def _xml(data, rng):
    """Damage the text of one XML file inside a workbook."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(saved, "w") as new:
        victim = rng.choice(
            [name for name in old.namelist() if name.startswith(("xl/", "content")) and "theme" not in name]
        )
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, _tokens(part.decode(), rng).encode(errors="replace") if name == victim else part)
    return saved.getvalue()

"""A digest changes with what code does, and with nothing else."""

import pytest

from crossdock import fingerprint
from crossdock.fingerprint import code_digest, source_digest

SOURCE = '''
"""A module."""
import math
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

from pydantic import BaseModel

LIMIT = 3

class Parameters(BaseModel):
    update: Literal["thesis", "volume"] = "volume"
    tries: int = 2

@dataclass(frozen=True)
class Job:
    seed: int = 0
    threads: int = 1

class Arrays(NamedTuple):
    loads: list
    doors: list

def cost(job, scale=1):
    total = 0
    match job:
        case False:
            return f"{total:>{scale}} of {job!r}"
    return math.floor(total + LIMIT * scale)
'''


def edited(old, new):
    assert SOURCE.count(old) == 1
    return SOURCE.replace(old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"""A module."""', "# no docstring"),
        ("LIMIT = 3", 'LIMIT: int = 0x3  # why\n"""What it limits."""'),
        ("tries: int = 2", 'tries: int = 2\n    """How often."""'),
        ("seed: int", "seed: float | None"),
        ("loads: list", "loads: list[int]"),
        ("(job, scale=1):", '(\n    job: "Job",\n    scale: float = 1,\n) -> int:\n    """The cost."""'),
        ("total = 0", "total: int\n    total = (0)"),
        ('= "volume"', "= 'volume'"),
        ("def cost(job,", "from crossdock.job import Outcome\ndef cost(job: Outcome,"),
        ("import math", "import math\nfrom typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    import pandas"),
        ("import math", "from __future__ import annotations\nimport math\nfrom typing import Any"),
        ("import math\nfrom dataclasses import dataclass", "from dataclasses import (\n    dataclass,\n)\nimport math"),
    ],
)
def test_prose_layout_and_annotations_do_not_count(old, new):
    assert code_digest(edited(old, new)) == code_digest(SOURCE)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("LIMIT = 3", "LIMIT = 3.0"),
        ("LIMIT = 3", 'LIMIT = "3"'),
        ("scale=1", "scale=2"),
        ("total + LIMIT * scale", "(total + LIMIT) * scale"),
        ("case False", "case None"),
        ("{job!r}", "{job}"),
        ("    return math", "            return math"),
        ('"thesis", "volume"', '"volume"'),
        ("tries: int", "tries: float"),
        ("seed: int = 0", "seed = 0"),
        ("seed: int", "seed: ClassVar[int]"),
        ("loads: list\n    doors: list", "doors: list\n    loads: list"),
        ("    doors: list", "    doors: list\n    spare: list"),
        ("import math", "import cmath as math"),
        ("import math", "import math\nimport plugin"),
    ],
)
def test_what_the_code_does_counts(old, new):
    assert code_digest(edited(old, new)) != code_digest(SOURCE)


@pytest.mark.parametrize(
    "source",
    [
        "from pydantic.dataclasses import dataclass\n@dataclass\nclass Job:\n    seed: int",
        "@cost.register\ndef _(job: int): ...",
    ],
)
def test_an_annotation_that_a_library_reads_counts(source):
    assert code_digest(source) != code_digest(source.replace("int", "str"))


def test_the_digest_is_the_same_on_every_python():
    assert code_digest(SOURCE) == "45183a2389d269fa"


@pytest.fixture
def digest_of(tmp_path, monkeypatch):
    """Write modules into a package of the test's own, and digest its `method` as a new process would."""
    monkeypatch.setattr(fingerprint, "_PACKAGE", tmp_path)
    monkeypatch.setattr(fingerprint, "_summary", fingerprint._summary.__wrapped__)

    def run(with_types=False, **sources):
        for name, source in sources.items():
            (tmp_path / f"{name}.py").write_text(source)
        return source_digest.__wrapped__("crossdock.method", with_types)

    return run


@pytest.mark.parametrize(
    "statement",
    [
        "from crossdock import (\n    other,\n    moves,\n)",
        "from crossdock import moves as steps",
        "import crossdock.moves",
        "def run():\n    from crossdock.moves import swap",
    ],
)
def test_imports_are_followed_however_they_are_written(digest_of, statement):
    before = digest_of(method=statement, moves="from crossdock.draws import SEED", draws="SEED = 1", apart="")
    assert digest_of(draws="SEED = 1  # fixed", apart="SEED = 2") == before
    assert digest_of(draws="SEED = 2") != before


def test_a_module_that_only_annotations_need_counts_only_for_kernels(digest_of):
    plain = digest_of(method="def run(arrays): ...", layout="SIZE = 1")
    assert digest_of(method="from crossdock.layout import Arrays\ndef run(arrays: Arrays): ...") == plain
    for_kernels = digest_of(with_types=True)
    assert digest_of(layout="SIZE = 2") == plain
    assert digest_of(with_types=True) != for_kernels


@pytest.mark.parametrize("damage", [b"", b"\xff\x00", b"[1]", b"{}"])
def test_a_damaged_summary_is_made_again(digest_of, tmp_path, damage):
    before = digest_of(method="SEED = 1")
    (saved,) = tmp_path.glob("__pycache__/*.json")
    whole = saved.read_bytes()
    saved.write_bytes(damage)
    assert digest_of() == before
    assert saved.read_bytes() == whole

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
        ("LIMIT = 3", 'LIMIT = 0x3  # why\n"""What it limits."""'),
        ("tries: int = 2", 'tries: int = 2\n    """How often."""'),
        ("(job, scale=1):", '(\n    job,\n    scale=1,\n):\n    """The cost."""'),
        ("total = 0", "total = (0)"),
        ('= "volume"', "= 'volume'"),
        ("from dataclasses import dataclass", "from dataclasses import (\n    dataclass,\n)"),
    ],
)
def test_prose_and_layout_do_not_count(old, new):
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


@pytest.fixture
def digest_of(tmp_path, monkeypatch):
    """Write modules into a package of the test's own, and digest its `method` as a new process would."""
    monkeypatch.setattr(fingerprint, "_PACKAGE", tmp_path)
    monkeypatch.setattr(fingerprint, "_read", fingerprint._read.__wrapped__)

    def run(digest=source_digest, **sources):
        for name, source in sources.items():
            (tmp_path / f"{name}.py").write_text(source)
        return digest.__wrapped__("crossdock.method")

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


def test_a_kernel_s_cache_follows_the_very_text_of_all_that_it_imports(digest_of):
    before = digest_of(
        fingerprint.text_digest, method="from crossdock.layout import Arrays", layout="SIZE = 1", apart=""
    )
    assert digest_of(fingerprint.text_digest, apart="SIZE = 2") == before
    assert digest_of(fingerprint.text_digest, layout="SIZE = 2") != before


def test_what_only_type_checkers_import_does_not_count(digest_of):
    before = digest_of(method="if TYPE_CHECKING:\n\n    from crossdock.layout import Arrays\n\nSEED = 1", layout="")
    assert digest_of(layout="SIZE = 2") == before


def test_the_whole_package_counts_for_a_script(digest_of, tmp_path):
    digest_of(method="", apart="SEED = 1")
    before = fingerprint.package_digest.__wrapped__()
    digest_of(apart="SEED = 2")
    assert fingerprint.package_digest.__wrapped__() != before

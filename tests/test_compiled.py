"""A damaged or mixed-up cache of compiled kernels heals itself."""

import numba
import pytest
from numba.core.codegen import JITCPUCodegen

from crossdock.machine import compiled

DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "garbage": lambda data: bytes(range(256)),
    "zeroed in the middle": lambda data: data[:100] + bytes(100) + data[200:],
}


@pytest.fixture
def call(tmp_path, monkeypatch):
    """Load a kernel as a new process would, and call it. Returns its answer, and whether it came from the cache."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def run(argument=21):
        @compiled.kernel
        def double(value):
            return 2 * value

        return double(argument), bool(double.stats.cache_hits)

    return run


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_index_or_data_file_is_compiled_and_written_again(call, tmp_path, suffix, damage):
    assert call() == (42, False)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [call(), call()] == [(42, False), (42, True)]


def test_an_index_that_cannot_be_replaced_only_costs_the_compiling(call, tmp_path):
    call()
    (index,) = tmp_path.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert call() == (42, False)


def lose_a_race(folder):
    """Leave what two processes do that both pick the number 1: the index of the first, and the code of the second."""
    first, second = sorted(folder.rglob("*.nbc"))
    second.replace(first)


def test_code_for_another_processor_is_never_run(call, tmp_path, monkeypatch):
    call()
    with monkeypatch.context() as other_node:
        other_node.setattr(JITCPUCodegen, "magic_tuple", lambda codegen: ("another", "kind of", "processor"))
        assert call() == (42, False)
    lose_a_race(tmp_path)
    assert [call(), call()] == [(42, False), (42, True)]


def test_code_for_other_types_is_never_run(call, tmp_path):
    assert [call(1.25), call(21)] == [(2.5, False), (42, False)]
    lose_a_race(tmp_path)
    assert [call(1.25), call(1.25)] == [(2.5, False), (2.5, True)]
    assert [call(21), call(21), call(1.25)] == [(42, False), (42, True), (2.5, True)]

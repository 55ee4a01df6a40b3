import json
import math

import pytest

import crossdock as cd
from tests.support import random_problem

pytestmark = pytest.mark.quick

TEXT = "2 3 1 2\n\n5 0\n2 3\n\n1\n6\n9\n\n5 5\n6 5 4\n7 3\n10\n"
PROBLEM = cd.DoorProblem([[5, 0], [2, 3]], [[1], [6], [9]], [6, 5, 4], [10])


def read(tmp_path, content, name="dock.txt"):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return cd.read(path)


@pytest.mark.parametrize("suffix", [".txt", ".json"])
@pytest.mark.parametrize("seed", range(8))
def test_what_is_written_reads_back(tmp_path, seed, suffix):
    problem = random_problem(seed)
    cd.write(problem, tmp_path / f"dock{suffix}")
    assert cd.read(tmp_path / f"dock{suffix}") == problem


def test_no_limit_survives_json_and_is_the_whole_flow_in_text(tmp_path):
    problem = cd.DoorProblem([[1.5, 2]], [[1]], math.inf, 4)
    cd.write(problem, tmp_path / "a.json")
    cd.write(problem, tmp_path / "a.txt")
    assert cd.read(tmp_path / "a.json") == problem
    assert cd.read(tmp_path / "a.txt").inbound_capacity.tolist() == [4]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_the_header_is_m_i_j_n_however_the_file_was_saved(tmp_path, encoding, line_end):
    assert read(tmp_path, TEXT.replace("\n", line_end).replace(" ", "\xa0", 1).encode(encoding)) == PROBLEM


def test_one_stray_row_is_tolerated(tmp_path):
    assert read(tmp_path, TEXT + "7 3\n") == PROBLEM


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file ends after 0 of the 4 numbers of the header"),
        (TEXT[:14], "line 4: the file ends after 3 of the 4 numbers of the flows"),
        (TEXT.replace("2 3\n\n", "2 x\n\n"), "line 4: 'x' in the flows is not a number"),
        (TEXT.replace("5 0", "5 1_0"), "line 3: '1_0' in the flows is not a number"),
        (TEXT.replace("5 0", "5 0,5"), "write decimals with a point"),
        (TEXT.replace("\n6\n", "\n-6\n"), "line 7: -6 in the distances is negative"),
        (TEXT.replace("\n6\n", "\nnan\n"), "line 7: nan in the distances is not finite"),
        (TEXT.replace("\n10\n", "\n1e999\n"), "outbound capacities is not finite"),
        (TEXT.replace("7 3", "7 4"), "line 12: the total of destination 1 is given as 4, but its flows add up to 3"),
        ("999999999999 3 1 2\n", "line 1: the header claims 999999999999 origins"),
        ("2.5 3 1 2\n", "the header claims 2.5 origins"),
        (TEXT + TEXT, "more numbers follow"),
        (b"PK\x03\x04\0\0\0", "not a text file"),
    ],
)
def test_a_bad_text_file_is_refused_with_its_place_and_cause(tmp_path, text, message):
    with pytest.raises(cd.InputError, match=rf"dock\.txt: .*{message}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "newer than this crossdock reads"),
        ({"format": "crossdock/result"}, '"format" must be one of "crossdock/doors"'),
        ({"flow": []}, "unknown key 'flow'"),
        ({"flows": [[1, "2"]]}, r"flows\[0\]\[1\] must be a number"),
        ({"flows": [[1, -2]]}, r"flows\[0\]\[1\] is -2"),
        ({"inbound_capacity": [math.nan] * 3}, r"inbound_capacity\[0\]: input should be a finite number"),
    ],
)
def test_bad_json_is_refused_with_its_key(tmp_path, change, message):
    cd.write(PROBLEM, tmp_path / "good.json")
    data = json.loads((tmp_path / "good.json").read_text()) | change
    with pytest.raises(cd.InputError, match=rf"dock\.json: .*{message}"):
        read(tmp_path, json.dumps(data), "dock.json")


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"a":\n', "line 2"), ("[" * 100_000, "too deeply"), ('{"a": 1, "a": 2}', "twice")],
    ids=["cut", "deep", "repeated"],
)
def test_broken_json_is_refused(tmp_path, text, message):
    with pytest.raises(cd.InputError, match=message):
        read(tmp_path, text, "dock.json")


def test_a_generated_instance_is_found_by_its_name():
    problem = cd.generate("6x3S20", seed=4)
    assert cd.read(problem.name.lower()) == problem


def test_a_result_reads_back(tmp_path):
    result = cd.solve(PROBLEM, "M20")
    cd.write_result(result, tmp_path / "result.json")
    assert cd.read_result(tmp_path / "result.json").to_dict() == result.to_dict()
    assert cd.check(PROBLEM, tmp_path / "result.json").cost == result.objective == 35

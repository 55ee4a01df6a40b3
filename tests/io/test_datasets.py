import functools
import hashlib
import threading
import time
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import HTTPServer, SimpleHTTPRequestHandler
from types import SimpleNamespace

import pytest

import crossdock as cd
from crossdock.experiments.published import published
from crossdock.io import datasets
from crossdock.kind import KINDS
from tests.support import needs_data


@needs_data
def test_all_99_published_files_read_with_their_published_totals():
    known = published("doors_best_known").set_index("instance")
    assert (
        sorted(name for name, entry in datasets.catalogue().items() if entry.kind == "doors") == sorted(known.index)
        and len(known) == 99
    )
    for name, row in known.iterrows():
        problem = cd.read(name.upper())
        assert (problem.name, problem.total_flow) == (name, row.total_flow)
        assert {*problem.inbound_capacity, *problem.outbound_capacity} == {row.door_capacity}


def test_a_missing_instance_says_how_to_get_it(no_data):
    with pytest.raises(cd.InputError, match="crossdock data fetch"):
        cd.read("SetA_8x4S5")
    with pytest.raises(cd.InputError, match="did you mean SetA_8x4S5"):
        cd.read("SetA_8x4SS5")


@pytest.fixture
def faults():
    """What the mirror does before it serves a file: each is a status with its `Retry-After`, "drop" or "cut"."""
    return []


@pytest.fixture
def pauses(monkeypatch):
    waited = []
    monkeypatch.setattr("urllib3.util.retry.time", SimpleNamespace(sleep=waited.append, time=time.time))
    return waited


class Moody(SimpleHTTPRequestHandler):
    def do_GET(self):
        if not self.server.faults:
            super().do_GET()
            return
        fault = self.server.faults.pop(0)
        if fault == "cut":
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: 1000\r\n\r\n4 4")
        elif fault != "drop":
            self.send_response(fault[0])
            if fault[1]:
                self.send_header("Retry-After", fault[1])
            self.end_headers()


@pytest.fixture
def mirror(tmp_path, monkeypatch, no_data, faults, pauses):
    """A loopback server with a one-file data set of our own."""
    served = tmp_path / "served" / "SetA" / "SetA_4x2S30.txt"
    cd.write(cd.generate("4x2S30"), served)
    entry = datasets.Published(
        "SetA_4x2S30", "doors", {"SetA/SetA_4x2S30.txt": hashlib.sha256(served.read_bytes()).hexdigest()}, ("4x2S30", 0)
    )
    for kind, instances in (("doors", {entry.name: entry}), ("trucks", {}), ("rows", {})):
        monkeypatch.setattr(KINDS[kind].benchmark, "instances", instances)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    server = HTTPServer(("127.0.0.1", 0), functools.partial(Moody, directory=tmp_path / "served"))
    server.faults = faults
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    yield f"http://127.0.0.1:{server.server_port}", served, entry
    server.shutdown()
    server.server_close()


def test_fetch_downloads_what_is_missing_or_damaged(cli, mirror):
    url, served, entry = mirror
    assert "0 of 1" in cli("data", "list")[1]
    assert "fetched 1 files" in cli("data", "fetch", "--source", url)[1]
    assert datasets.fetch(url) == 0
    entry.paths[0].write_text("1 1 1 1")
    with pytest.raises(cd.InputError, match="differs from the published file"):
        entry.verified_path()
    assert datasets.fetch(url) == 1
    assert entry.verified_path().read_bytes() == served.read_bytes()


def test_a_mirror_may_lack_the_row_layouts(cli, mirror, monkeypatch, caplog):
    url, served, _ = mirror
    text = b"1 1 0"
    checksums = {"O-10_t.txt": hashlib.sha256(text).hexdigest()}
    rows = KINDS["rows"].benchmark.instances_in("O-10_t", checksums)
    monkeypatch.setattr(KINDS["rows"].benchmark, "instances", {each.name: each for each in rows})
    code, printed, said = cli("data", "fetch", "--source", url)
    assert code == 0 and "fetched 1 files; 1 of 2" in printed and "the mirror has no O-10_t.txt" in said + caplog.text
    (served.parent.parent / "O-10_t.txt").write_bytes(text)
    assert "fetched 1 files; all 2" in cli("data", "fetch", "--source", url)[1]


def test_a_bad_download_leaves_no_file_and_is_not_tried_again(mirror, pauses):
    url, served, entry = mirror
    served.write_text("something else")
    with pytest.raises(cd.InputError, match="checksum is wrong"):
        datasets.fetch(url)
    served.unlink()
    with pytest.raises(cd.InputError, match="404"):
        datasets.fetch(url)
    assert not list(entry.paths[0].parent.glob("*"))
    assert pauses == []


@pytest.mark.parametrize(
    ("met", "waited"),
    [
        ([(429, "30")], [30]),
        ([(429, "9" * 400)], [300]),
        ([(429, "Sun Nov  6 08:49:37 1994")] * 3, [14, 28]),
        ([(500, ""), (503, "40")], [40]),
        (["drop", "drop", "cut"], [14]),
    ],
)
def test_a_fault_that_may_pass_is_tried_again_after_a_pause(mirror, faults, pauses, met, waited):
    url, served, entry = mirror
    faults += met
    assert datasets.fetch(url) == 1
    assert pauses == waited
    assert entry.verified_path().read_bytes() == served.read_bytes()


def test_a_server_may_name_the_date_of_the_next_try(mirror, faults, pauses, caplog):
    faults.append((429, format_datetime(datetime.now(UTC) + timedelta(seconds=280), usegmt=True)))
    datasets.fetch(mirror[0])
    assert 60 < pauses[0] <= 280
    assert "the server answered 429; trying again" in caplog.text


def test_a_server_that_stays_busy_is_given_up(cli, mirror, faults, pauses):
    faults += [(429, "")] * 9
    code, _, said = cli("data", "fetch", "--source", mirror[0])
    assert code == 2 and "could not be fetched" in said and "429" in said
    assert pauses == [14, 28, 56]

import functools
import hashlib
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

import crossdock as cd
from crossdock.experiments.published import published
from crossdock.io import datasets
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
def mirror(tmp_path, monkeypatch, no_data):
    """A loopback server with a one-file data set of our own."""
    served = tmp_path / "served" / "SetA" / "SetA_4x2S30.txt"
    cd.write(cd.generate("4x2S30"), served)
    entry = datasets.Published(
        "SetA_4x2S30", "doors", {"SetA/SetA_4x2S30.txt": hashlib.sha256(served.read_bytes()).hexdigest()}
    )
    monkeypatch.setattr(datasets, "catalogue", lambda: {entry.name: entry})
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    server = HTTPServer(("127.0.0.1", 0), functools.partial(SimpleHTTPRequestHandler, directory=tmp_path / "served"))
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


def test_a_bad_download_leaves_no_file(mirror):
    url, served, entry = mirror
    served.write_text("something else")
    with pytest.raises(cd.InputError, match="checksum is wrong"):
        datasets.fetch(url)
    served.unlink()
    with pytest.raises(cd.InputError, match="404"):
        datasets.fetch(url)
    assert not list(entry.paths[0].parent.iterdir())

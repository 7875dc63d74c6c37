"""External sets, against a loopback server of the test's own."""

import hashlib
import threading
import time
from email.utils import formatdate
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pandas as pd
import pytest

from epilib import EpilibError
from epilib.papers import datasets
from epilib.papers.datasets import ExternalSet, external, keep_derived
from epitools.cli import main

CONTENT = b"date,cases\n2022-01-01,3\n"


class Flaky(SimpleHTTPRequestHandler):
    """Plays each of ``faults`` in turn before it serves a file: a status, or None to hang up."""

    faults = iter(())
    retry_after = None

    def end_headers(self):
        if self.retry_after is not None:
            self.send_header("Retry-After", self.retry_after)
        super().end_headers()

    def do_GET(self):
        if (fault := next(self.faults, 200)) == 200:
            super().do_GET()
        elif fault:
            self.send_error(fault)


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A folder that is served, with a registry that points at it alone."""
    folder = tmp_path / "served"
    folder.mkdir()
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Flaky, directory=folder))
    monkeypatch.setattr(datasets, "FIRST_PAUSE", 0)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    url = f"http://127.0.0.1:{server.server_port}/set.csv"
    entry = ExternalSet("set.csv", url, hashlib.sha256(CONTENT).hexdigest(), "A test.")
    monkeypatch.setattr(datasets, "registry", lambda: {"set": entry})
    monkeypatch.setenv("EPILIB_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield folder
    server.shutdown()
    server.server_close()


def test_download_fetches_what_is_absent_or_damaged(served):
    (served / "set.csv").write_bytes(CONTENT)
    with pytest.raises(EpilibError, match=r"set\.csv is absent"):
        external("set")
    assert main(["data", "download"]) == 0
    external("set").write_bytes(CONTENT[:9])
    with pytest.raises(EpilibError, match=r"set\.csv is damaged or partial"):
        external("set")
    assert main(["data", "download"]) == 0
    assert external("set").read_bytes() == CONTENT


@pytest.mark.parametrize(("content", "cause"), [(CONTENT[:9], "wrong checksum"), (None, "404")])
def test_a_bad_download_is_named_and_not_kept(served, capsys, content, cause):
    if content:
        (served / "set.csv").write_bytes(content)
    assert main(["data", "download"]) == 1
    message = capsys.readouterr().err.splitlines()[-1]
    assert "set.csv" in message
    assert cause in message
    assert not list(served.parent.glob("data/*"))


@pytest.mark.parametrize(
    ("faults", "status"), [([503, None, 429], 0), ([503] * 4, 1), ([403], 1)], ids=str
)
def test_only_a_passing_fault_is_tried_again(served, monkeypatch, faults, status):
    (served / "set.csv").write_bytes(CONTENT)
    monkeypatch.setattr(Flaky, "faults", iter(faults))
    assert main(["data", "download"]) == status


@pytest.fixture
def pauses(served, monkeypatch):
    """The pauses of a download, noted in the place of being made. The server refuses it twice."""
    (served / "set.csv").write_bytes(CONTENT)
    noted = []
    monkeypatch.setattr(datasets, "time", SimpleNamespace(sleep=noted.append))
    monkeypatch.setattr(datasets, "FIRST_PAUSE", 2)
    monkeypatch.setattr(Flaky, "faults", iter([429, 503]))
    return noted


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        (None, [2, 4]),
        ("3", [3, 4]),
        ("60", [60, 60]),
        ("Sun, 06 Nov 1994 08:49:37 GMT", [2, 4]),
        ("Sun, 06 Nov 99999 08:49:37 GMT", [2, 4]),
        ("soon", [2, 4]),
        ("-5", [2, 4]),
        ("", [2, 4]),
    ],
)
def test_a_download_waits_as_long_as_the_server_asks(pauses, monkeypatch, header, expected):
    monkeypatch.setattr(Flaky, "retry_after", header)
    assert main(["data", "download"]) == 0
    assert pauses == expected


def test_a_server_may_give_the_time_to_come_back_as_a_date(pauses, monkeypatch):
    start = int(time.time())
    monkeypatch.setattr(Flaky, "retry_after", formatdate(start + 50, usegmt=True))
    assert main(["data", "download"]) == 0
    assert start + 50 - time.time() <= pauses[1] <= pauses[0] <= 50


@pytest.mark.parametrize("header", ["61", "9" * 400, "Fri, 01 Jan 2100 00:00:00 GMT"], ids=len)
def test_a_long_wait_is_reported_and_not_cut_short(pauses, monkeypatch, capsys, header):
    monkeypatch.setattr(Flaky, "retry_after", header)
    assert main(["data", "download"]) == 1
    assert "wait over 60 seconds: try later" in capsys.readouterr().err
    assert (pauses, list(Flaky.faults)) == ([], [503])


def test_a_download_has_the_permissions_of_any_new_file(served):
    (served / "set.csv").write_bytes(CONTENT)
    assert main(["data", "download"]) == 0
    assert external("set").stat().st_mode == (served / "set.csv").stat().st_mode


def test_only_a_refresh_rewrites_a_derived_file(tmp_path, monkeypatch):
    monkeypatch.setattr(datasets, "DATA", tmp_path)
    with monkeypatch.context() as refreshing:
        refreshing.setenv(datasets.REFRESHING, "1")
        keep_derived("table", pd.DataFrame({"a": [1]}))
    with pytest.raises(EpilibError, match="not what the chapter computes"):
        keep_derived("table", pd.DataFrame({"a": [2]}))
    assert datasets.derived("table")["a"].tolist() == [1]

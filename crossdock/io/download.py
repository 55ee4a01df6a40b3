"""Downloading one file, with patience for a server that is busy and a connection that drops."""

import hashlib
import logging
from contextlib import suppress
from pathlib import Path

import requests
from requests.adapters import HTTPAdapter
from urllib3 import BaseHTTPResponse, Retry

from crossdock.io.files import replacing

_SECONDS_WITHOUT_AN_ANSWER = 30


class _Patience(Retry):
    """Says that it waits, since a pause can be long."""

    def sleep(self, response: BaseHTTPResponse | None = None) -> None:
        fault = f"the server answered {response.status}" if response else "the connection failed"
        logging.getLogger(__name__).warning("%s; trying again after a pause", fault)
        super().sleep(response)


_PATIENCE = _Patience(total=4, backoff_factor=7, status_forcelist=(429, 500, 502, 503, 504), retry_after_max=300)


def download(url: str, checksum: str, path: Path) -> None:
    """Save `url` as `path` if its SHA-256 is `checksum`. Raises `ValueError` if not, and `OSError` for other faults."""
    with requests.Session() as session:
        session.mount(url, HTTPAdapter(max_retries=_PATIENCE))
        response = None
        with suppress(requests.exceptions.ChunkedEncodingError):  # the adapter does not see a file break off
            response = session.get(url, timeout=_SECONDS_WITHOUT_AN_ANSWER)
        if response is None:
            response = session.get(url, timeout=_SECONDS_WITHOUT_AN_ANSWER)
    if response.status_code == requests.codes.not_found:
        raise FileNotFoundError("the server answered 404")
    response.raise_for_status()
    if hashlib.sha256(response.content).hexdigest() != checksum:
        raise ValueError("its checksum is wrong")
    with replacing(path) as scratch:
        scratch.write_bytes(response.content)

"""Downloading one file, with patience for a server that is busy and a connection that drops."""

import logging
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path
from time import sleep

import pooch
import requests

_PAUSES = (2.0, 5.0, 15.0, 60.0)
"""The seconds before each further try, unless the server asks for more."""
_LONGEST_PAUSE = 300.0
"""No server makes us wait for more seconds than this at a time."""
_DROPPED = (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError)

_logger = logging.getLogger(__name__)


def download(url: str, checksum: str, path: Path) -> None:
    """Save `url` as `path` if its SHA-256 is `checksum`. A fault that may pass is tried again after a pause.

    Raises `ValueError` for a wrong checksum, and `OSError` for a file that cannot be had or saved.
    """
    pooch.get_logger().setLevel("WARNING")
    pauses = list(_PAUSES)
    while True:
        try:
            pooch.retrieve(url, f"sha256:{checksum}", fname=path.name, path=path.parent)
            return
        except requests.RequestException as error:
            if not pauses or not _may_pass(error):
                raise
            pause = pauses.pop(0)
            fault = "the connection failed"
            if error.response is not None:
                fault = f"the server answered {error.response.status_code}"
                asked = _seconds_asked(error.response.headers.get("Retry-After", ""))
                pause = min(max(pause, asked), _LONGEST_PAUSE)
        _logger.warning("%s: %s; trying again in %.0f s", path.name, fault, pause)
        sleep(pause)


def is_not_found(error: Exception) -> bool:
    """Whether an `error` of `download` is a server's answer that it has no such file."""
    response = error.response if isinstance(error, requests.RequestException) else None
    return response is not None and response.status_code == HTTPStatus.NOT_FOUND


def _may_pass(error: requests.RequestException) -> bool:
    if error.response is not None:
        status = error.response.status_code
        return status == HTTPStatus.TOO_MANY_REQUESTS or status >= HTTPStatus.INTERNAL_SERVER_ERROR
    return isinstance(error, _DROPPED) and not isinstance(error, requests.exceptions.SSLError)


def _seconds_asked(retry_after: str) -> float:
    """The header `Retry-After` holds seconds or a date. Anything else asks for nothing."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        date = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0.0
    if date.tzinfo is None:  # HTTP's dates are in UTC, also where they do not say so
        date = date.replace(tzinfo=UTC)
    return (date - datetime.now(UTC)).total_seconds()

"""The workers that may be given runs. They come and go, and each newcomer's software is checked."""

import logging
from typing import Any

from crossdock.errors import InputError
from crossdock.experiments.cluster.remote import answer, introduction, software
from crossdock.experiments.process import Call

_CHECK_SECONDS = 300.0

_logger = logging.getLogger(__name__)


class Roster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self.present: dict[str, int] = client.nthreads()
        """The threads of each worker, by its address."""
        self._founders = set(self.present)
        self._checks: dict[str, Any] = {}
        self._accepted: dict[str, bool] = {}
        self._waiting = False
        self.machines: dict[str, str] = {}
        """The kind of machine of each worker that was ever accepted, by its address."""

    @property
    def threads(self) -> dict[str, int]:
        """Of the accepted workers. None works before all that were there at the start are checked."""
        if self._founders:
            return {}
        return {address: count for address, count in self.present.items() if self._accepted.get(address)}

    def update(self) -> None:
        """A worker that differs is an error at the start. Later it is only left out, so that a long run goes on."""
        self.present = self._client.nthreads()
        self._founders &= self.present.keys()
        self._checks = {address: check for address, check in self._checks.items() if address in self.present}
        self._accepted = {address: verdict for address, verdict in self._accepted.items() if address in self.present}
        for address in self.present.keys() - self._checks.keys() - self._accepted.keys():
            call = Call.of(introduction, kill_after=_CHECK_SECONDS)
            self._checks[address] = self._client.submit(answer, call, workers=[address], pure=False)
        for address in [address for address, check in self._checks.items() if check.done()]:
            check = self._checks.pop(address)
            fault = _fault(check)
            if fault and address in self._founders:
                raise InputError(f"the worker {address} is refused: {fault}")
            if fault:
                _logger.warning("the worker %s is left out: %s", address, fault)
            else:
                self.machines[address] = check.result().value["machine"]
            self._accepted[address] = not fault
            self._founders.discard(address)
        waiting = not self._checks and not self.threads
        if waiting and not self._waiting:
            _logger.warning("waiting for a worker to join")
        self._waiting = waiting


def _fault(check: Any) -> str:
    try:
        theirs, error = check.result()
    except Exception as raised:  # whatever another version, or a lack of the package, makes of our call
        theirs, error = None, f"{type(raised).__name__}: {' '.join(str(raised).split())[:300]}"
    if error:
        return f"it and the scheduler need this version of crossdock[cluster] ({error})"
    differences = [
        f"{name} is {theirs.get(name)} there and {ours} here"
        for name, ours in software().items()
        if theirs.get(name) != ours
    ]
    return "; ".join(differences)

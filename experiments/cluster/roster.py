"""The workers that may be given runs. They come and go, and each newcomer's software is checked."""

import logging

from distributed import Client, Future

from crossdock.errors import InputError
from crossdock.experiments.cluster.remote import answer, introduction, software
from crossdock.experiments.process import Call

_CHECK_SECONDS = 300.0
"""How long a worker may take to say what software it has."""
_MOST_LETTERS = 300
"""How much of a worker's error is quoted."""

_logger = logging.getLogger(__name__)


class Roster:
    """The workers of the cluster behind `client`. All its tables go by a worker's address."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self.present: dict[str, int] = client.nthreads()
        """The threads of each worker, by its address."""
        self._founders = set(self.present)
        """The workers that were there at the start, and are not yet checked."""
        self._checks: dict[str, Future] = {}
        """The checks that are under way."""
        self._accepted: dict[str, bool] = {}
        """The verdicts of the checks that have ended."""
        self._waiting = False
        self.machines: dict[str, str] = {}
        """The kind of machine of each worker that was ever accepted, by its address."""

    @property
    def threads(self) -> dict[str, int]:
        """The threads of each accepted worker. None works before all that were there at the start are checked."""
        if self._founders:
            return {}
        return {address: count for address, count in self.present.items() if self._accepted.get(address)}

    def update(self) -> None:
        """Forget the workers that have gone, start the checks of newcomers, and judge those that have answered.

        Raises:
            InputError: A worker that was there at the start differs. A later one is only left out, so that a long
                run goes on.
        """
        self.present = self._client.nthreads()
        self._founders &= self.present.keys()
        self._checks = {address: check for address, check in self._checks.items() if address in self.present}
        self._accepted = {address: verdict for address, verdict in self._accepted.items() if address in self.present}
        for address in self.present.keys() - self._checks.keys() - self._accepted.keys():
            call = Call.of(introduction, kill_after=_CHECK_SECONDS)
            self._checks[address] = self._client.submit(answer, call, workers=[address], pure=False)
        for address in [address for address, check in self._checks.items() if check.done()]:
            self._judge(address, self._checks.pop(address))

        waiting = not self._checks and not self.threads
        if waiting and not self._waiting:
            _logger.warning("waiting for a worker to join")
        self._waiting = waiting

    def _judge(self, address: str, check: Future) -> None:
        fault = _fault(check)
        if not fault:
            self.machines[address] = check.result().value["machine"]
        elif address in self._founders:
            raise InputError(f"the worker {address} is refused: {fault}")
        else:
            _logger.warning("the worker %s is left out: %s", address, fault)
        self._accepted[address] = not fault
        self._founders.discard(address)


def _fault(check: Future) -> str:
    """Why a worker may not run, from the answer to its `check`. It is empty if the worker may."""
    try:
        theirs, error = check.result()
    except Exception as raised:  # whatever another version, or a lack of the package, makes of our call
        theirs, error = None, f"{type(raised).__name__}: {' '.join(str(raised).split())[:_MOST_LETTERS]}"
    if error:
        return f"it and the scheduler need this version of crossdock[cluster] ({error})"
    differences = [
        f"{name} is {theirs.get(name)} there and {ours} here"
        for name, ours in software().items()
        if theirs.get(name) != ours
    ]
    return "; ".join(differences)

"""What an instance's numbers are counted in."""

from typing import NamedTuple


class Units(NamedTuple):
    """The units of an instance's flows and distances, each as a singular English noun, or empty if it is not known.

    They only serve the wording of answers. No cost depends on them, and they are not saved with an instance.
    """

    quantity: str = ""
    """That of the flows, such as `pallet` or `pound`."""
    distance: str = ""
    """That of the distances, such as `foot` or `metre`."""


UNKNOWN_UNITS = Units()
"""Those of an instance that names none."""

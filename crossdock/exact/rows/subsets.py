"""Tables from which kernels look up the flow between a truck and a set, a part of the set's mask at a time."""

import numpy as np

from crossdock.arrays import Floats


def flow_from_subsets(flows: Floats) -> Floats:
    """By the mask of a subset of the rows of `flows`, the sum of those rows."""
    members = (np.arange(2 ** len(flows))[:, None] >> np.arange(len(flows))) & 1
    sums: Floats = members @ flows
    return sums

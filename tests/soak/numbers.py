"""Kinds of numbers that put tolerances and rounding to the test."""

import numpy as np


def whole(rng, shape):
    return rng.integers(1, 40, shape) * 1.0


def tenths(rng, shape):
    """From 0.1 to 30,000, as weights in a shipment list are."""
    return np.maximum(0.1, np.round(10 ** rng.uniform(-1, 4.5, shape), 1))


def hundredths(rng, shape):
    return rng.integers(1, 12, shape) * 0.01


def thirds(rng, shape):
    return rng.integers(1, 12, shape) / 3


def wide(rng, shape):
    return 10 ** rng.uniform(-6, 12, shape)


def fairly_wide(rng, shape):
    return 10 ** rng.uniform(-6, 5, shape)


def wide_and_whole(rng, shape):
    return np.ceil(10 ** rng.uniform(0, 12, shape))


def nearly_equal(rng, shape):
    """Large, and different only in their last digits."""
    return 10.0 ** rng.choice([6, 9, 12]) + rng.integers(0, 50, shape)


def tiny(rng, shape):
    return rng.integers(1, 40, shape) * 1e-6


def a_few_huge(rng, shape):
    """Hundredths beside values that are meant to forbid something."""
    return np.where(rng.random(shape) < 0.3, 10.0 ** rng.choice([6, 9, 12]), hundredths(rng, shape))


KINDS = (whole, tenths, hundredths, thirds, wide, fairly_wide, wide_and_whole, nearly_equal, tiny, a_few_huge)


def draw(rng, shape, plain=0.0):
    """An array of one kind of numbers. `plain` is an extra chance that they are small and whole."""
    if rng.random() < plain:
        return whole(rng, shape)
    return KINDS[rng.integers(len(KINDS))](rng, shape)

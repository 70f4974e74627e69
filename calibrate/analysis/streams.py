"""Named streams of random numbers."""

import zlib

import numpy as np


def stream(seed: int, name: str) -> np.random.Generator:
    """Random numbers of its own for each named thing, so that adding one changes no other."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])

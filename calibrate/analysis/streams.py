"""Named streams of random numbers."""

import zlib

import numpy as np


def stream(seed: int, name: str) -> np.random.Generator:
    """Return an independent random generator for `name`, so that adding one stream changes no other."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])

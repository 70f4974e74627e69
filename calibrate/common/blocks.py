"""Long calculations in blocks, so that their working arrays do not grow with the input."""

import math

VALUES = 2_000_000
"""The number of values in one working array: 16 MB. An ordinary study fits in a single block."""
WORTH_SHARING = 40_000
"""The fewest values worth splitting among threads. With fewer, threads cost more than they gain."""
_MAX_SHARED = 250_000


def blocks(count: int, values_each: int) -> list[slice]:
    """Return at least one slice, covering `count` items that each take `values_each` numbers."""
    step = max(VALUES // max(values_each, 1), 1)
    return [slice(start, start + step) for start in range(0, max(count, 1), step)]


def shared_blocks(count: int, values_each: int) -> list[slice]:
    """Return blocks for threads: an even number of equal ones, so that no core idles, or one if the work is small."""
    if count * values_each < WORTH_SHARING:
        return blocks(count, values_each)
    pairs = math.ceil(count * values_each / (2 * _MAX_SHARED))
    step = math.ceil(count / (2 * pairs))
    return [slice(start, start + step) for start in range(0, count, step)]

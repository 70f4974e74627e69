"""Long calculations in blocks, so that their working arrays do not grow with the input."""

VALUES = 2_000_000
"""In one working array: 16 MB. An ordinary study fits in a single block."""


def blocks(count: int, values_each: int) -> list[slice]:
    """Slices that cover `count` items, where each item takes `values_each` numbers. There is always at least one."""
    step = max(VALUES // max(values_each, 1), 1)
    return [slice(start, start + step) for start in range(0, max(count, 1), step)]

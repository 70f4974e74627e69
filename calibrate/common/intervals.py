"""The 90 % interval, which every result gives."""

from typing import Any

Z_90 = 1.6449
"""The normal quantile at 95 %."""


def sd_of_band(low: Any, high: Any) -> Any:
    """Return the standard deviation of a normal variable with this 90 % interval."""
    return (high - low) / (2 * Z_90)

"""Values as a study file writes them."""

import json
from typing import Any

from ..common import units
from ..study.priors import Prior
from ..study.values import with_unit

CHANGE = '"CHANGE"'
"""Written in place of a value that cannot be guessed, so that the study is refused until it is given."""


def written(value: Any, unit: str) -> str:
    """Return a number, word, list or prior as TOML, in a convenient unit."""
    if isinstance(value, Prior):
        return f'{{ prior = "{value.name}", low = {written(value.low, unit)}, high = {written(value.high, unit)} }}'
    if isinstance(value, list):
        return f"[{', '.join(written(each, unit) for each in value)}]"
    if isinstance(value, str):
        return quoted(value)
    if unit == "-":
        return with_unit(value, unit)
    if unit == "kPa" and abs(value) >= 1e6:
        value, unit = value / 1e6, "GPa"
    elif unit == "kPa" and abs(value) >= 1e3:
        value, unit = value / 1e3, "MPa"
    elif unit == "m" and 0 < abs(value) < 0.01:
        value, unit = value * 1e3, "mm"
    elif unit == "h" and value >= (year := units.factor("years", "h")):
        value, unit = value / year, "years"
    return quoted(with_unit(value, unit))


def quoted(text: str | int) -> str:
    """Return the value as TOML. It holds no line break or other control character, so it is safe in a comment too."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def inline(keys: dict[str, str]) -> str:
    """Return a TOML inline table of values that are already formatted."""
    return f"{{ {', '.join(f'{key} = {value}' for key, value in keys.items())} }}"

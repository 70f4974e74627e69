"""Values as a study file writes them."""

import json
from typing import Any

from ..study.priors import Prior
from ..study.values import with_unit

CHANGE = '"CHANGE"'
"""In place of a value that cannot be guessed, so that the study is refused until it is given."""


def written(value: Any, unit: str) -> str:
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
    return quoted(with_unit(value, unit))


def quoted(text: str | int) -> str:
    """Also safe in a comment, since it holds no line break or other control character."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def inline(keys: dict[str, str]) -> str:
    return f"{{ {', '.join(f'{key} = {value}' for key, value in keys.items())} }}"

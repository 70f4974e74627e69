"""Columns of labels, and the rules of `rows.where` that select rows by them."""

from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Array

from ...common import units
from ...tables.ags import AgsTable
from ...tables.numbers import is_missing, is_number
from ...tables.table import Table
from ..schema import Bounds, validate


def labels_of(table: Table, which: str | int) -> pd.Series:
    """Return a column's labels. One that is written once applies to the rows under it, except in an AGS4 file."""
    cells = table.labels(table.column(which))
    labels = pd.Series([None if cell in ("", "NaN") else cell for cell in cells], dtype=object)
    return labels.fillna("") if isinstance(table, AgsTable) else labels.ffill().fillna("unnamed")


def listed(rule: Any) -> list[Any]:
    """Return the alternatives of a rule, which may be a single one."""
    return rule if isinstance(rule, list) else [rule]


def picks_values(rule: Any) -> bool:
    """Return whether a rule selects rows that equal a value, such as a stage's number, and not a range."""
    return not isinstance(rule, dict) or (rule.get("low") is not None and rule.get("low") == rule.get("high"))


def compares_text(rule: Any, table: Table, name: str) -> bool:
    """Return whether a rule on this column compares text, so that "2.1" is not "2.10"."""
    if any(isinstance(each, dict) for each in listed(rule)):
        return False
    column = table.column(name)
    if isinstance(table, AgsTable) and column.label in table.text_headings:
        return True
    labels = set(table.labels(column))
    if all(isinstance(each, str) and (each in labels or not each[:1].isdigit()) for each in listed(rule)):
        return True
    has_text = any(not is_number(each) and not is_missing(each) for each in labels)
    return has_text and all(str(each) in labels for each in listed(rule))


def inside(column: pd.Series, rule: Any, unit: str) -> Array:
    """Return a mask of the rows that a rule selects: a range, a value, a label, or a list of them."""
    found = np.zeros(len(column), dtype=bool)
    for each in listed(rule):
        if pd.api.types.is_numeric_dtype(column):
            bounds = validate(Bounds, each if isinstance(each, dict) else {"low": each, "high": each})
            low = -np.inf if bounds.low is None else units.parse(bounds.low, unit)
            high = np.inf if bounds.high is None else units.parse(bounds.high, unit)
            found |= column.between(low - 1e-9 * abs(low), high + 1e-9 * abs(high)).to_numpy()
        else:
            # Where a test has several files, some may hold this column as numbers.
            found |= column.isin(
                [str(each), *([float(each)] if is_number(str(each)) and "," not in str(each) else [])]
            ).to_numpy()
    return found

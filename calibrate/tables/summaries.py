"""Rows that summarise the readings above them, and are laid out just like readings.

Neither the label nor the numbers are enough alone. A specimen may be called "Max density", and the third of 50, 100
and 150 kPa is the sum of the first two. So the more a label stands out, the less evidence is needed from the numbers.
"""

from enum import Enum, auto
from functools import cached_property

import numpy as np

from reinforced_soil import Array

from . import numbers, statistics
from .body import Body
from .labels import LabelsAbove, Standing, starts_with_statistic
from .layout import filled
from .numbers import Mark
from .rows import Row
from .statistics import Match

_COLUMNS = 30
_TAIL = 12
_EVERY_ROW = 5_000
"""In a longer table only the tail is judged, against the labels of `_CONTEXT` rows."""
_CONTEXT = 200


class _Verdict(Enum):
    READING = auto()
    DOUBTFUL = auto()
    SUMMARY = auto()


def find(body: Body, decimal: Mark | None) -> tuple[list[int], list[int]]:
    """Return the indexes of the summary rows, and of the rows that may be such."""
    return _Search(body, decimal).run()


class _Search:
    def __init__(self, body: Body, decimal: Mark | None) -> None:
        self.indexes = body.kept
        self.rows = body.rows.take(body.kept)
        self.size = len(self.rows)
        self.is_long = self.size > _EVERY_ROW
        self.first = self.size - _CONTEXT if self.is_long else 0
        seen = [row[:_COLUMNS] for row in self.rows[self.first :]]
        self.width = max(map(len, seen))
        proven = numbers.proven_marks(cell for row in seen[:50] for cell in row)
        self.mark: Mark = decimal or next(iter(proven), ".")
        leading = next((column for column, cell in enumerate(seen[0]) if cell != ""), 0)
        with_text = {column for row in seen for column, cell in enumerate(row) if self._is_text(cell)}
        self.labels = {column: LabelsAbove(column == leading) for column in sorted({leading, *with_text})}
        self.is_reading = np.ones(self.size, dtype=bool)
        self.group_start = 0
        """The position of the first reading since the last summary."""

    def run(self) -> tuple[list[int], list[int]]:
        summaries, doubtful = [], []
        judged_from = self.size - _TAIL if self.is_long else 2
        for position in range(self.first, self.size):
            verdict = self._judge(position) if position >= judged_from else _Verdict.READING
            if verdict is _Verdict.SUMMARY:
                summaries.append(self.indexes[position])
                self.is_reading[position] = False
                continue
            if verdict is _Verdict.DOUBTFUL:
                doubtful.append(self.indexes[position])
            if self._follows_summary(position):
                self.group_start = position
            row = self._row(position)
            for column, above in self.labels.items():
                above.add(row[column])
        return summaries, doubtful

    def _judge(self, position: int) -> _Verdict:
        standing, label = self._standing(position)
        if standing >= Standing.HINTED:
            return self._judge_statistic_label(position, standing, label)
        if standing is Standing.USUAL and self._stands_alone(position):
            standing = Standing.ODD
        at_end = position >= self.size - _TAIL
        if standing is Standing.ODD or (standing is Standing.NEW and at_end):
            return self._judge_unknown_label(position, standing)
        if standing is Standing.USUAL and at_end and (not self.is_long or self._follows_summary(position)):
            return self._judge_unlabelled(position)
        return _Verdict.READING

    def _judge_statistic_label(self, position: int, standing: Standing, label: str) -> _Verdict:
        is_named, is_unambiguous = standing is Standing.NAMED, starts_with_statistic(label)
        leads = filled(self.rows[position])[0] == label
        if is_named and ((leads and is_unambiguous) or self._follows_summary(position)):
            return _Verdict.SUMMARY
        if self._match(position, position, lenient=is_named).kinds:
            return _Verdict.SUMMARY
        return _Verdict.DOUBTFUL if is_unambiguous or (is_named and leads) else _Verdict.READING

    def _judge_unknown_label(self, position: int, standing: Standing) -> _Verdict:
        found, is_last = self._match(position, position), position == self.size - 1
        if self._follows_summary(position) and (found.kinds or is_last):
            return _Verdict.SUMMARY if found.kinds else _Verdict.DOUBTFUL
        if not found.kinds:
            return _Verdict.READING
        has_enough_rows = found.rows >= 3
        if self._kinds_below(position) - found.kinds and (has_enough_rows or standing is Standing.ODD):
            return _Verdict.SUMMARY
        is_central = bool(found.kinds & {"mean", "spread"})
        if standing is Standing.ODD:
            is_total = "sum" in found.kinds and has_enough_rows and is_last
            if is_total or (is_central and (has_enough_rows or found.columns > 1)):
                return _Verdict.SUMMARY
            return _Verdict.DOUBTFUL if is_last else _Verdict.READING
        if not (is_central and is_last):
            return _Verdict.READING
        return _Verdict.SUMMARY if found.is_computed else _Verdict.DOUBTFUL

    def _judge_unlabelled(self, position: int) -> _Verdict:
        found = self._match(position, position)
        if self._follows_summary(position):
            has_labels = any(above.labels for above in self.labels.values())
            return _Verdict.SUMMARY if "spread" in found.kinds or (found.kinds and not has_labels) else _Verdict.READING
        if "mean" not in found.kinds or found.rows < 3:
            return _Verdict.READING
        has_spread_below = "spread" in self._kinds_below(position) - found.kinds
        if position >= self.size - _TAIL // 2 and has_spread_below and not self._repeats_a_reading(position + 1):
            return _Verdict.SUMMARY
        if position < self.size - 1 or found.columns < 2:
            return _Verdict.READING
        return _Verdict.SUMMARY if found.is_computed else _Verdict.DOUBTFUL

    def _standing(self, position: int) -> tuple[Standing, str]:
        """Return the standing of the row's most distinctive label, and that label."""
        row, below = self._row(position), self._row(position + 1)
        each = [(above.standing(row[column], below[column]), str(row[column])) for column, above in self.labels.items()]
        striking = max(each, key=lambda pair: pair[0])
        return striking if striking[0] >= Standing.HINTED or min(each)[0] > Standing.NEXT else min(each)

    def _follows_summary(self, position: int) -> bool:
        return position > 0 and not self.is_reading[position - 1]

    def _repeats_a_reading(self, position: int) -> bool:
        return any(np.array_equal(row, self._values[position], equal_nan=True) for row in self._values[:position])

    def _stands_alone(self, position: int) -> bool:
        """Return whether it is the last row, and the only one after a gap."""
        indexes = self.indexes
        is_last = position == self.size - 1
        return is_last and indexes[-1] - indexes[-2] > 1 and indexes[-2] - indexes[0] == self.size - 2

    def _kinds_below(self, position: int) -> frozenset[str]:
        """Return the statistics of the same readings that the next row equals, if it is labelled alike."""
        if position + 1 == self.size or self._standing(position + 1)[0] != self._standing(position)[0]:
            return frozenset()
        return self._match(position + 1, position).kinds

    def _match(self, position: int, end: int, lenient: bool = False) -> Match:
        """Compare a row with the readings before `end`: those since the last summary, or else all of them."""
        for start in dict.fromkeys([self.group_start, 0]):
            found = statistics.match(
                self._values[position], self._values[start:end][self.is_reading[start:end]], lenient
            )
            if found.kinds:
                return found
        return Match()

    @cached_property
    def _values(self) -> Array:
        values = np.full((self.size, self.width), np.nan)
        for position, row in enumerate(self.rows):
            cells = row[: self.width]
            values[position, : len(cells)] = [numbers.value_or_nan(cell, self.mark) for cell in cells]
        return values

    def _row(self, position: int) -> Row:
        return [*(self.rows[position] if position < self.size else []), *[""] * self.width]

    def _is_text(self, cell: numbers.Cell) -> bool:
        return not numbers.is_missing(cell) and bool(np.isnan(numbers.value_or_nan(cell, self.mark)))

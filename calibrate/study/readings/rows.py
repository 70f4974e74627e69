"""A test's rows as they were read, and the account of those that are left out."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Array

from ...common.errors import InputError, Notice
from ...tables.ags_samples import Sample
from ..types import ROW, LeftOut

SPECIMEN = "specimen"
MAX_DRAWN = 2000
"""The most rows that are kept for plotting, of those that one rule leaves out."""
_MAX_NAMED = 8


def reading_names(output: str) -> list[str]:
    """Return the column names for an output's plain reading and for the two ends of a range."""
    return [output, f"{output}_low", f"{output}_high"]


@dataclass
class Readings:
    """A test's rows. The frames and arrays are aligned row by row."""

    frame: pd.DataFrame
    """A column for each input and output in the package's units, NaN where missing, and one for the specimen."""
    filters: pd.DataFrame
    """The columns that only `rows.where` names, as they were written."""
    overflow: pd.DataFrame
    """For the columns that hold overflow values, which rows do."""
    row: Array
    """The row's number in its file."""
    curve: Array
    """The row's curve, counted from 0."""
    files: list[str]
    """For each curve, where it was written."""
    unitless: set[str] = field(default_factory=set)
    """The columns for which no unit was written."""
    notes: list[str] = field(default_factory=list)
    unasked: list[str] = field(default_factory=list)
    """A sentence for each set of rows that was left out though the study did not say so."""
    left_out: list[LeftOut] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    signed: set[str] = field(default_factory=set)
    """The columns whose sign the study states, with `flip_sign`."""
    fixed_areas: dict[str, str] = field(default_factory=dict)
    """For each column that is a load over a constant area, that area as it was written."""
    derived: set[str] = field(default_factory=set)
    """The outputs that were dropped because they follow from another, or say nothing."""
    separate: bool = False
    """Whether each row is a result of its own, and not a point on a curve."""
    samples: dict[str, Sample] = field(default_factory=dict)
    """The samples of an AGS4 file, by label."""

    @classmethod
    def blank(cls, row: Array, file: str) -> "Readings":
        """Return one curve with these rows, and no columns yet."""
        frame, filters, overflow = (pd.DataFrame(index=pd.RangeIndex(len(row))) for _ in range(3))
        return cls(frame, filters, overflow, row, np.zeros(len(row), dtype=int), [file])

    @classmethod
    def join(cls, curves: list["Readings"], notes: list[str]) -> "Readings":
        """Return single curves concatenated into one set of rows."""
        return cls(
            frame=pd.concat([each.frame for each in curves], ignore_index=True),
            filters=pd.concat([each.filters for each in curves], ignore_index=True),
            overflow=pd.concat([each.overflow for each in curves], ignore_index=True).isin([True]),
            row=np.concatenate([each.row for each in curves]),
            curve=np.repeat(np.arange(len(curves)), [len(each.row) for each in curves]),
            files=[each.files[0] for each in curves],
            unitless={name for each in curves for name in each.unitless},
            notes=notes,
            warnings=[warning for each in curves for warning in each.warnings],
            signed={name for each in curves for name in each.signed},
            fixed_areas={name: area for each in curves for name, area in each.fixed_areas.items()},
            separate=all(each.separate for each in curves),
            samples={label: sample for each in curves for label, sample in each.samples.items()},
        )

    def warn(self, code: str, message: str) -> None:
        """Record a warning about the test."""
        self.warnings.append(Notice(code, message))

    def numbers(self, name: str) -> Array:
        """Return a column as an array of floats."""
        return self.frame[name].to_numpy(dtype=float)

    def groups(self) -> Array:
        """Return, for each row, a number that identifies its curve and specimen."""
        if SPECIMEN not in self.frame:
            return self.curve
        return pd.factorize(self.frame[SPECIMEN].fillna("unnamed"))[0] * len(self.files) + self.curve

    def select(self, rows: Array) -> None:
        """Keep the rows where `rows` is true, or those that it lists, in its order."""
        self.frame = self.frame.iloc[rows].reset_index(drop=True)
        self.filters = self.filters.iloc[rows].reset_index(drop=True)
        self.overflow = self.overflow.iloc[rows].reset_index(drop=True)
        self.row = self.row[rows]
        self.curve = self.curve[rows]

    def keep(
        self, rows: Any, why: str, advice: str | None = None, *, off_scale: bool = False, drawn: bool = True
    ) -> None:
        """Keep only `rows`, and record why the others were left out. Give `advice` if the study did not ask for it."""
        rows = np.asarray(rows, dtype=bool)
        if not rows.any():
            raise InputError(f"no row remains without those {why}")
        if not rows.all():
            self.record(~rows, why, advice, off_scale=off_scale, hidden=() if drawn else list(self.frame))
            self.select(rows)

    def record(
        self, rows: Array, why: str, advice: str | None, *, off_scale: bool = False, hidden: Collection[str] = ()
    ) -> None:
        """Record the `rows` as left out, except for their `hidden` columns."""
        self.notes.append(f"left out {rows.sum():,} of {len(rows):,} rows {why}")
        indexes = np.flatnonzero(rows)
        self.sample(indexes, why, off_scale=off_scale, hidden=hidden)
        with_numbers = indexes[self.frame.iloc[indexes].select_dtypes("number").notna().any(axis=1)]
        if advice and with_numbers.size:
            self.unasked.append(f"{self._named(with_numbers)}: left out {why}. {advice}")

    def sample(
        self, indexes: Array, why: str, *, off_scale: bool = False, hidden: Collection[str] = (), moved: bool = False
    ) -> None:
        """Keep an even sample of these rows, which are about to be left out or `moved`, for plotting."""
        some = indexes[np.linspace(0, len(indexes) - 1, min(len(indexes), MAX_DRAWN)).round().astype(int)]
        frame = self.frame.iloc[some].select_dtypes("number")
        columns = {ROW: self.row[some]}
        for name in {str(name).removesuffix("_low").removesuffix("_high") for name in frame} - set(hidden):
            columns[name] = frame.reindex(columns=reading_names(name)).mean(axis=1).to_numpy(dtype=float)
        self.left_out.append(LeftOut(why, len(indexes), columns, off_scale, moved))

    def place(self, index: int) -> str:
        """Return the file and row number of a row, for messages."""
        return f"{self.files[self.curve[index]]}, row {self.row[index]}"

    def _named(self, indexes: Array) -> str:
        """Return a description of the rows, such as "data.csv, row 4, rows 53 to 151"."""
        indexes = indexes[np.lexsort((self.row[indexes], self.curve[indexes]))]
        breaks = np.flatnonzero((np.diff(self.row[indexes]) != 1) | (np.diff(self.curve[indexes]) != 0)) + 1
        runs = np.split(indexes, breaks[:_MAX_NAMED])
        words, last_file = [], None
        for run in runs[:_MAX_NAMED]:
            file, first, last = self.files[self.curve[run[0]]], self.row[run[0]], self.row[run[-1]]
            if file != last_file:
                words.append(last_file := file)
            words.append(f"row {first}" if first == last else f"rows {first} to {last}")
        more = f" and {len(runs[-1]):,} more up to row {self.row[indexes[-1]]}" if len(runs) > _MAX_NAMED else ""
        return ", ".join(words) + more

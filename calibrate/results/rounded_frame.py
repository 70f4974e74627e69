"""A DataFrame of results that prints no more digits than each row's uncertainty supports."""

from typing import Any

import pandas as pd

from ..common.display import NOTHING, Scale
from ..common.intervals import sd_of_band

_IN_THE_ROWS_UNIT = (
    "mean", "q05", "q50", "q95", "fit", "profile_low", "profile_high", "parameters_only_q05", "parameters_only_q95",
)  # fmt: skip
_FORMATS = {"rhat": ".3f", "ess_bulk": ",.0f", "ess_tail": ",.0f", "reliability_index": ".2f"}


class RoundedFrame(pd.DataFrame):  # type: ignore[misc]
    """A DataFrame that is rounded, with units, when it is printed. Its values are not rounded.

    Anything computed from it is a plain DataFrame, since the units may then no longer hold.
    """

    def __repr__(self) -> str:
        with pd.option_context("display.max_columns", None):  # or a terminal would hide the quantiles
            return repr(self._as_text())

    def _repr_html_(self) -> str | None:
        return self._as_text()._repr_html_()

    def _as_text(self) -> pd.DataFrame:
        if not {"unit", "q05", "q95"} <= set(self.columns) or not self.columns.is_unique:  # changed in place
            return pd.DataFrame(self)
        rows = [[_cell(name, row) for name in row] for row in self.to_dict("records")]
        return pd.DataFrame(rows, index=self.index, columns=self.columns)


def _cell(column: str, row: dict[str, Any]) -> Any:
    value = row[column]
    if value is None or (isinstance(value, float) and pd.isna(value)):
        return NOTHING
    if not isinstance(value, float):
        return value
    if column in _FORMATS:
        return format(value, _FORMATS[column])
    # The unit is the stored one, so that what is printed is what the table holds.
    unit = {"-": "", "deg": "°"}.get(row["unit"], row["unit"])
    if column in ("sd", "fit_stderr"):
        scale = Scale(unit, 1, value / 2)
        return scale.after(scale.number(value))
    if column in _IN_THE_ROWS_UNIT:
        has_band = isinstance(row["q05"], float) and isinstance(row["q95"], float)
        scale = Scale(unit, 1, sd_of_band(row["q05"], row["q95"]) if has_band else None)
        return scale.after(scale.number(value))
    return f"{value:.4g}"

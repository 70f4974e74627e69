"""A result's figures as tables, and tables as CSV."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.predictive import Bands
from ..common.names import inert
from ..study.types import Study
from .summary import Summary

BAND_LEVELS = ("q05", "q50", "q95")
_MARGINAL = ("mean", "sd", *BAND_LEVELS)
_FIT = ("fit", "fit_stderr", "fit_status", "profile_low", "profile_high")
_PARAMETER_COLUMNS = ("unit", *_MARGINAL, *_FIT, "identified", "reason", "rhat", "ess_bulk", "ess_tail")
_ROW_COLUMNS = (*_MARGINAL, "p_exceed", "p_exceed_mcse", "share_without_answer")
_FAILURE_COLUMNS = ("p_fail", "p_fail_error", "reliability_index", "p_fail_bound")


def parameter_table(summary: Summary) -> pd.DataFrame:
    """Return a table with a row for each parameter: its posterior, point fit and diagnostics."""
    rows = {}
    for name, parameter in summary.parameters.items():
        low, high = parameter.profile or (None, None)
        rows[name] = asdict(parameter) | {"profile_low": low, "profile_high": high}
    table = pd.DataFrame.from_dict(rows, orient="index").reindex(columns=list(_PARAMETER_COLUMNS))
    return table.rename_axis("parameter")


def prediction_table(summary: Summary) -> pd.DataFrame:
    """Return a table with a row for each row of each prediction, and a column for each swept input."""
    lines = []
    for name, prediction in summary.predictions.items():
        for row in prediction.rows:
            line: dict[str, Any] = {"prediction": name, "output": prediction.output, "unit": prediction.unit}
            line |= {key: getattr(row, key) for key in _ROW_COLUMNS}
            line |= {"parameters_only_q05": row.parameters_only.q05, "parameters_only_q95": row.parameters_only.q95}
            line |= {f"{key} [{prediction.input_units[key]}]": float(value) for key, value in row.inputs.items()}
            if row.p_fail is not None:
                line |= {key: getattr(row, key) for key in _FAILURE_COLUMNS}
            lines.append(line)
    return pd.DataFrame(lines, columns=None if lines else ["prediction"]).set_index("prediction")


def reading_table(study: Study, bands: Mapping[str, Mapping[str, Bands]]) -> pd.DataFrame:
    """Return a table of the readings that were used, with their posterior predictive quantiles."""
    parts = []
    for test in study.tests:
        for observed in test.observed:
            own = bands.get(test.name, {}).get(observed.output.name)
            if own is None:
                continue
            columns: dict[str, Any] = {
                "test": test.name,
                "role": test.role,
                "place": np.array(test.places)[observed.rows],
                "output": observed.output.name,
                "unit": observed.output.unit,
                "low": observed.low,
                "high": observed.high,
            }
            for name, band in (("model", own.model), ("new_reading", own.new_reading)):
                columns |= {f"{name}_{level}": values for level, values in zip(BAND_LEVELS, band, strict=True)}
            if any(each.derived for each in study.tests):
                columns["origin"] = "derived" if test.derived else study.origin
            parts.append(pd.DataFrame(columns))
    return pd.concat(parts) if parts else pd.DataFrame(columns=["test"])


def to_csv(table: pd.DataFrame) -> bytes:
    """Return the table as CSV, escaping any cell that a spreadsheet would run as a formula."""
    flat = table.reset_index() if table.index.name else table
    safe = flat.map(lambda cell: inert(cell) if isinstance(cell, str) else cell)
    safe = safe.rename(columns=lambda name: inert(str(name)))
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\n").encode()

"""A summary's figures as tables, and tables as CSV."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..names import inert

Summary = Mapping[str, Any]

_SPREAD = ["mean", "sd", "q05", "q50", "q95"]


def parameter_table(summary: Summary) -> pd.DataFrame:
    columns = [
        "unit",
        *_SPREAD,
        "fit",
        "fit_stderr",
        "fit_status",
        "profile_low",
        "profile_high",
        "identified",
        "reason",
    ]
    rows = {
        name: each | dict(zip(("profile_low", "profile_high"), each.get("profile") or (), strict=False))
        for name, each in summary["parameters"].items()
    }
    table = pd.DataFrame.from_dict(rows, orient="index").reindex(columns=[*columns, "rhat", "ess_bulk", "ess_tail"])
    return table.rename_axis("parameter")


def prediction_table(summary: Summary) -> pd.DataFrame:
    """A row for each row of each prediction, with a column for each swept input."""
    rows = [
        {"prediction": name, "output": each["output"], "unit": each["unit"]}
        | {key: row[key] for key in (*_SPREAD, "p_exceed", "p_exceed_mcse", "share_without_answer")}
        | {f"parameters_only_{key}": row["parameters_only"][key] for key in ("q05", "q95")}
        | {f"{key} [{each['input_units'][key]}]": float(value) for key, value in row["inputs"].items()}
        for name, each in summary["predictions"].items()
        for row in each["rows"]
    ]
    return pd.DataFrame(rows, columns=None if rows else ["prediction"]).set_index("prediction")


def to_csv(table: pd.DataFrame) -> bytes:
    """With no cell that a spreadsheet would run."""
    flat = table.reset_index() if table.index.name else table
    safe = flat.map(lambda cell: inert(cell) if isinstance(cell, str) else cell).rename(
        columns=lambda name: inert(str(name))
    )
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\n").encode()

"""Reading a logger's CSV of three columns into a study, less the same process on a file of 100 rows."""

import tempfile
from pathlib import Path

import numpy as np
import tomlkit

from .common import CELL, Rows, steel_study, whole_process


def measure() -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        study, base = Path(folder, "study.toml"), None
        study.write_text(tomlkit.dumps(steel_study({"t": CELL | {"half_length": "0.36 m", "data": "log.csv"}})))
        for rows in (100, 100_000, 1_000_000):
            ratio = np.linspace(2, 6, rows)
            columns = np.column_stack([np.arange(rows), ratio, 500 * (ratio - 1.8)])
            np.savetxt(
                Path(folder, "log.csv"), columns, "%.7f", ",", header="time [s],stress_ratio,force [N]", comments=""
            )
            cost = whole_process("-c", "import sys, calibrate; calibrate.load_study(sys.argv[1])", study, repeats=5)
            if base:
                yield {"rows": f"{rows:,}", "seconds": cost[0] - base[0], "MB": cost[1] - base[1]}
            base = base or cost

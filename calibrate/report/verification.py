"""The folder that `calibrate verify` writes."""

from functools import partial

import numpy as np
import pandas as pd

from ..analysis.verification import Verification
from ..results import frames
from ..results.folder import FORMAT
from ..results.layout import REPORT
from ..results.summary import strict_json
from .figures.gallery import drawing
from .figures.style import BLUE, PALE, Picture, canvas, finish, shortened
from .html import template
from .outline import Outline

_BINS = 10


def verification_files(result: Verification) -> dict[str, bytes]:
    """Return the report, tables and figures of a verification, by path."""
    pictures: list[Picture] = []
    with drawing() as gallery:
        for name, ranks in result.ranks.items():
            gallery.order(pictures, partial(_rank_plot, str(name), ranks.dropna()))
        gallery.draw_orders()
    summary = {
        "format": FORMAT,
        "origin": "simulated",
        "passed": result.passed,
        "unconverged": result.unconverged,
        "impossible_share": result.impossible_share,
        "quantities": result.table.to_dict(orient="index"),
    }
    return {
        REPORT: template("verification.html.j2").render(result=result, pictures=pictures, outline=Outline()).encode(),
        "verification.json": strict_json(summary),
        "coverage.csv": frames.to_csv(result.table.assign(origin="simulated")),
        "ranks.csv": frames.to_csv(result.ranks.assign(origin="simulated")),
        **gallery.files,
    }


def _rank_plot(name: str, ranks: pd.Series) -> Picture:
    from scipy.stats import binom

    figure, axes = canvas(1.75, 1.3, left=0.3, bottom=0.36, top=0.2)
    axes.axhspan(*binom.interval(0.99, len(ranks), 1 / _BINS), color=PALE, lw=0)
    axes.stairs(*np.histogram(ranks, _BINS, (0, 1)), color=BLUE, lw=1.2)
    axes.set_title(shortened(name, 28), pad=3, size=7)
    axes.set_xlabel("rank of the truth")
    return finish(figure, f"ranks-{name}", f"Ranks of {name}", simulated=True)

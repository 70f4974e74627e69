"""The DataFrames that `fit` and `next_test` return."""

import pandas as pd

from ..analysis.next_test import Preposterior, Ranking
from ..common.display import UnitSystem, share
from ..inference.fitting.point_fit import PointFit
from ..study.candidates import ASSUMED_NOISE
from ..study.types import Study
from .words.parameters import fit_method

_FEW_EFFECTIVE_DRAWS = 20
_WORTH_A_NOTE = 0.005


def fit_table(study: Study, fit: PointFit, with_priors: bool) -> pd.DataFrame:
    """Return the point fit as a table, with a row for each parameter."""
    rows = []
    for parameter in study.parameters:
        estimate = fit.estimates[parameter.name]
        rows.append((parameter.name, parameter.quantity.unit, estimate.value, estimate.standard_error, estimate.status))
    table = pd.DataFrame(rows, columns=["parameter", "unit", "fit", "fit_stderr", "fit_status"]).set_index("parameter")
    table = table.astype({"fit": float, "fit_stderr": float})
    method = fit_method(fit.objective.posterior, with_priors)
    table.attrs = {"method": method, "priors_took_part": with_priors, "origin": study.origin}
    table.attrs["report_units"] = study.report.units
    return table


def ranking_table(ranking: Ranking, noise_assumed: bool, report_units: UnitSystem = "SI") -> pd.DataFrame:
    """Return the ranking as a table, with a row for each candidate test."""
    rows = [
        {
            "candidate": each.test.name,
            "model": each.test.model.name,
            "measures": ", ".join(each.test.output_names),
            "prediction": ranking.prediction.name,
            "unit": ranking.prediction.output.unit,
            "sd_now": ranking.sd_now,
            "sd_after": each.sd_after,
            "narrowing": 1 - each.sd_after / ranking.sd_now,
            "note": _note(ranking, each, noise_assumed),
        }
        for each in ranking.candidates
    ]
    table = pd.DataFrame(rows).set_index("candidate")
    table.attrs = {"report_units": report_units, "percent": ranking.prediction.output.percent}
    return table


def _note(ranking: Ranking, candidate: Preposterior, noise_assumed: bool) -> str:
    notes = []
    if candidate.is_repeat:
        notes.append(f"the study already has such a test ({candidate.like})")
    elif candidate.like:
        notes.append(f"like the test {candidate.like}, but at other conditions")
    if noise_assumed:
        notes.append(f"noise assumed: {share(ASSUMED_NOISE)} of each reading")
    if candidate.share_impossible >= _WORTH_A_NOTE:
        notes.append(f"the model has a {share(candidate.share_impossible)} probability of giving no answer")
    if candidate.effective_draws < _FEW_EFFECTIVE_DRAWS:
        notes.append("so informative that this figure is rough")
    if ranking.share_without_answer:
        notes.append(f"the prediction has a {share(ranking.share_without_answer)} probability of having no answer")
    return "; ".join(notes)

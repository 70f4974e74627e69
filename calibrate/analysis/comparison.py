"""Which of several runs on the same data predicts best, leaving out one test or specimen at a time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from reinforced_soil import Array

from ..common.errors import InputError
from ..common.progress import Progress
from ..inference import arviz_adapter
from ..inference.sampling.chains import ENSEMBLES, Budget
from ..inference.sampling.result import Sample, sample_posterior
from ..likelihood.conditional import conditional_log_likelihood
from ..likelihood.posterior import Posterior
from ..parallel import Workers
from ..study.provenance import fingerprint
from ..study.types import Draws, Study, Test
from .streams import stream

Unit = tuple[str, str | None]
"""A test, and one of its specimens or None for all of them."""

_HIGH_K = 0.7
_DRAWS = 8000


@dataclass(frozen=True)
class CrossValidation:
    """The scores of a cross-validation.

    `table` has a row for each run, the best first. `units` has a row for each run and each test or specimen that was
    left out.
    """

    table: pd.DataFrame
    units: pd.DataFrame

    @property
    def converged(self) -> bool:
        """Whether all the sampling converged, including any refits."""
        return bool(self.units["converged"].all())


def compare_runs(
    runs: Mapping[str, tuple[Study, Sample]],
    by: str,
    seed: int,
    workers: Workers,
    journal: Path | None,
    progress: Progress,
) -> CrossValidation:
    """Return the leave-one-out scores of the runs, leaving out one test or specimen at a time.

    Scores come from Pareto-smoothed importance sampling, or from a refit where Pareto's k is too high.
    """
    if by not in ("test", "specimen"):
        raise InputError(f"by must be test or specimen, not {by!r}")
    if len(runs) < 2:
        raise InputError("it takes at least two different runs to compare")
    (first, (reference, _)), *others = runs.items()
    for name, (study, _) in others:
        if different := _different_tests(reference, study):
            raise InputError(
                f"{first} and {name} were fitted to different data (test {different[0]}), so cannot be compared"
            )
    units: list[Unit] = [(t.name, s) for t in reference.fitted for s in (t.specimens if by == "specimen" else (None,))]
    if len(units) < 2:
        raise InputError(f"there is only one {by} to leave out, and a comparison needs at least two")

    rows, refits = [], {}
    for name, (study, sample) in runs.items():
        draws, key = sample.draws.subset(_DRAWS), fingerprint(study, seed)[:24]
        posterior = Posterior.of(study)
        densities = [_left_out_density(study, unit, posterior, draws, seed) for unit in units]
        pointwise = np.column_stack(densities).reshape(ENSEMBLES, -1, len(units))
        efficiency = np.nanmin([draws.count, *(each.ess_bulk for each in sample.diagnostics.values())]) / draws.count
        scores, pareto_ks = arviz_adapter.leave_one_out(pointwise, efficiency)
        for number, (unit, elpd, k) in enumerate(zip(units, scores, pareto_ks, strict=True)):
            label = unit[0] if unit[1] in (None, unit[0]) else f"{unit[0]}: {unit[1]}"
            row = {"run": name, "left_out": label, "elpd": elpd, "pareto_k": k, "refitted": not k <= _HIGH_K}
            rows.append(row | {"converged": sample.converged, "effective_draws": np.nan})
            if row["refitted"]:
                refits[len(rows) - 1] = (f"{key}-{by}-{number}", (study, unit, seed))
    results = workers.gather(_refit, dict(refits.values()), journal, progress)
    for index, (key, _) in refits.items():
        rows[index] |= results[key] | {"converged": rows[index]["converged"] and results[key]["converged"]}
    return CrossValidation(_totals(pd.DataFrame(rows)), pd.DataFrame(rows))


def _different_tests(one: Study, other: Study) -> list[str]:
    ours = {test.name: sorted(test.readings()) for test in one.fitted}
    theirs = {test.name: sorted(test.readings()) for test in other.fitted}
    return [name for name in ours | theirs if ours.get(name) != theirs.get(name)]


def _without(test: Test, specimen: str | None) -> list[Test]:
    """Return the test without this specimen, as a list that is empty if nothing is left."""
    if specimen is None:
        return []
    kept = [each.take(test.specimen[each.rows] != test.specimens.index(specimen)) for each in test.observed]
    observed = tuple(each for each in kept if each.rows.size)
    return [replace(test, observed=observed)] if observed else []


def _kept_tests(study: Study, unit: Unit) -> list[Test]:
    return [kept for test in study.fitted for kept in (_without(test, unit[1]) if test.name == unit[0] else [test])]


def _left_out_density(study: Study, unit: Unit, posterior: Posterior, draws: Draws, seed: int) -> Array:
    """Return the log density of the unit's readings given the rest, with which they may share a model error."""
    test = next(each for each in study.fitted if each.name == unit[0])
    return conditional_log_likelihood(test, _kept_tests(study, unit), posterior, draws, stream(seed, test.name))


def _refit(study: Study, unit: Unit, seed: int) -> dict[str, Any]:
    posterior = Posterior(Posterior.of(study).priors.parameters, _kept_tests(study, unit))
    sample, _ = sample_posterior(posterior, seed, Budget())
    densities = _left_out_density(study, unit, posterior, sample.draws, seed)
    if not np.isfinite(densities).any():
        raise InputError(f"{study.label}: without test {unit[0]}, no draw makes it possible, so it has no score")
    total = logsumexp(densities)
    effective = float(np.exp(2 * total - logsumexp(2 * densities)))
    return {"elpd": float(total - np.log(len(densities))), "converged": sample.converged, "effective_draws": effective}


def _totals(units: pd.DataFrame) -> pd.DataFrame:
    by_run = units.groupby("run", sort=False)
    elpd = pd.DataFrame({name: group["elpd"].to_numpy() for name, group in by_run})
    gaps, root = elpd.sub(elpd[elpd.sum().idxmax()], axis=0), np.sqrt(len(elpd))
    table = {"elpd": elpd.sum(), "se": root * elpd.std(), "elpd_diff": gaps.sum(), "diff_se": root * gaps.std()}
    table |= {"max_pareto_k": by_run["pareto_k"].max(), "refits": by_run["refitted"].sum()}
    return pd.DataFrame(table).sort_values("elpd", ascending=False, kind="stable").rename_axis("run")

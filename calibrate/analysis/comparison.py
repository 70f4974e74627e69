"""Which of several runs on the same data predicts best, leaving out one test, specimen or reading at a time."""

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
from ..likelihood.likelihood import Likelihood
from ..likelihood.pointwise import check_pointwise, pointwise_log_likelihood, reading_labels
from ..likelihood.posterior import Posterior
from ..parallel import Workers
from ..study.provenance import fingerprint
from ..study.types import Draws, Study, Test
from .streams import stream

_HIGH_K = 0.7
_DRAWS = 8000
_MIN_DRAWS, _MAX_VALUES = 2000, 20_000_000


@dataclass(frozen=True)
class Unit:
    """What is left out at one time: a whole test, or one of its specimens or readings."""

    label: str
    test: str
    specimen: str | None = None
    reading: int | None = None
    """Its place among the test's readings, output after output."""


@dataclass(frozen=True)
class CrossValidation:
    """The scores of a cross-validation.

    `table` has a row for each run, the best first. `units` has a row for each run and each test, specimen or reading
    that was left out.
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
    """Return the leave-one-out scores of the runs, leaving out one test, specimen or reading at a time.

    Scores come from Pareto-smoothed importance sampling, or from a refit where Pareto's k is too high.
    """
    if by not in ("test", "specimen", "reading"):
        raise InputError(f"by must be test, specimen or reading, not {by!r}")
    if len(runs) < 2:
        raise InputError("it takes at least two different runs to compare")
    (first, (reference, _)), *others = runs.items()
    for name, (study, _) in others:
        if different := _different_tests(reference, study):
            raise InputError(
                f"{first} and {name} were fitted to different data (test {different[0]}), so cannot be compared"
            )
    if len(_units(reference, reference, by)) < 2:
        advice = "; compare by reading" if len(reading_labels(reference.fitted)) > 1 else ""
        raise InputError(f"there is only one {by} to leave out, and a comparison needs at least two{advice}")
    if by == "reading":
        check_pointwise(test for study, _ in runs.values() for test in study.fitted)

    rows, refits = [], {}
    for name, (study, sample) in runs.items():
        units, key = _units(study, reference, by), fingerprint(study, seed)[:24]
        count = min(_DRAWS, max(_MAX_VALUES // len(units), _MIN_DRAWS))
        draws = sample.draws.subset(count - count % ENSEMBLES)
        pointwise = _left_out_densities(study, units, draws, seed).reshape(ENSEMBLES, -1, len(units))
        efficiency = np.nanmin([draws.count, *(each.ess_bulk for each in sample.diagnostics.values())]) / draws.count
        scores, pareto_ks = arviz_adapter.leave_one_out(pointwise, efficiency)
        for number, (unit, elpd, k) in enumerate(zip(units, scores, pareto_ks, strict=True)):
            row = {"run": name, "left_out": unit.label, "elpd": elpd, "pareto_k": k, "refitted": not k <= _HIGH_K}
            rows.append(row | {"converged": sample.converged, "effective_draws": np.nan})
            if row["refitted"]:
                place = number if unit.reading is None else f"{number}-{unit.reading}"
                refits[len(rows) - 1] = (f"{key}-{by}-{place}", (study, unit, seed))
    results = workers.gather(_refit, dict(refits.values()), journal, progress)
    for index, (key, _) in refits.items():
        rows[index] |= results[key] | {"converged": rows[index]["converged"] and results[key]["converged"]}
    return CrossValidation(_totals(pd.DataFrame(rows)), pd.DataFrame(rows))


def _different_tests(one: Study, other: Study) -> list[str]:
    ours = {test.name: sorted(test.readings()) for test in one.fitted}
    theirs = {test.name: sorted(test.readings()) for test in other.fitted}
    return [name for name in ours | theirs if ours.get(name) != theirs.get(name)]


def _units(study: Study, reference: Study, by: str) -> list[Unit]:
    """Return the study's units, in the order and with the labels of the `reference`, which has the same data."""
    units = []
    for test in reference.fitted:
        if by == "test":
            units.append(Unit(test.name, test.name))
        elif by == "specimen":
            units += [Unit(s if s == test.name else f"{test.name}: {s}", test.name, s) for s in test.specimens]
        else:
            # Two runs may hold the same readings in different orders.
            own = next(each for each in study.fitted if each.name == test.name)
            places = dict(zip(_sorted_places(test), _sorted_places(own), strict=True))
            units += [Unit(label, test.name, reading=places[n]) for n, label in enumerate(reading_labels([test]))]
    return units


def _sorted_places(test: Test) -> list[int]:
    readings = test.readings()
    return sorted(range(len(readings)), key=readings.__getitem__)


def _without(test: Test, unit: Unit) -> list[Test]:
    """Return the test without this unit, as a list that is empty if nothing is left."""
    likelihood = Likelihood(test)
    if unit.reading is not None:
        keep = np.arange(test.reading_count) != unit.reading
    elif unit.specimen is not None:
        keep = test.specimen[likelihood.rows] != test.specimens.index(unit.specimen)
    else:
        return []
    kept = [each.take(keep[block]) for each, block in likelihood.blocks]
    observed = tuple(each for each in kept if each.rows.size)
    return [replace(test, observed=observed)] if observed else []


def _kept_tests(study: Study, unit: Unit) -> list[Test]:
    return [kept for test in study.fitted for kept in (_without(test, unit) if test.name == unit.test else [test])]


def _left_out_densities(study: Study, units: list[Unit], draws: Draws, seed: int) -> Array:
    """Return the log density of each unit given the rest, as (draws, units)."""
    posterior = Posterior.of(study)
    if units[0].reading is None:
        return np.column_stack([_left_out_density(study, unit, posterior, draws, seed) for unit in units])
    places = [(test.name, reading) for test in study.fitted for reading in range(test.reading_count)]
    columns: dict[tuple[str, int | None], int] = {place: column for column, place in enumerate(places)}
    return pointwise_log_likelihood(posterior, draws)[:, [columns[unit.test, unit.reading] for unit in units]]


def _left_out_density(study: Study, unit: Unit, posterior: Posterior, draws: Draws, seed: int) -> Array:
    """Return the log density of the unit's readings given the rest, with which they may share a model error."""
    test = next(each for each in study.fitted if each.name == unit.test)
    return conditional_log_likelihood(test, _kept_tests(study, unit), posterior, draws, stream(seed, test.name))


def _refit(study: Study, unit: Unit, seed: int) -> dict[str, Any]:
    posterior = Posterior(Posterior.of(study).priors.parameters, _kept_tests(study, unit))
    sample, _ = sample_posterior(posterior, seed, Budget())
    densities = _left_out_density(study, unit, posterior, sample.draws, seed)
    if not np.isfinite(densities).any():
        raise InputError(f"{study.label}: without {unit.label}, no draw makes it possible, so it has no score")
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

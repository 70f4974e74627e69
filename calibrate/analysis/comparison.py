"""Which of several runs on the same data predicts best, leaving out one test or specimen at a time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from reinforced_soil import Array

from ..errors import InputError
from ..inference import arviz_adapter
from ..inference.result import Sample, sample_posterior
from ..inference.sampling import ENSEMBLES, Budget, Progress
from ..jobs import Workers
from ..likelihood.posterior import Posterior
from ..provenance import fingerprint
from ..study.types import Draws, Study, Test

Unit = tuple[str, str | None]
"""A test, and one of its specimens or None for all of them."""

_HIGH_K = 0.7
_DRAWS = 8000
_FEW_EFFECTIVE_DRAWS = 10


@dataclass(frozen=True)
class Comparison:
    """`units` has a row for each run and thing left out, and `table` one for each run, the best first."""

    table: pd.DataFrame
    units: pd.DataFrame

    @property
    def converged(self) -> bool:
        return bool(self.units["converged"].all())

    @property
    def verdict(self) -> str:
        best, second = self.table.index[:2]
        gap, error = -self.table["elpd_diff"].iloc[1], self.table["diff_se"].iloc[1]
        count = len(self.units) // len(self.table)
        clear = gap > 4 and gap > 2 * error
        text = (
            f"{best} predicts better than {second}" if clear else f"The data do not choose between {best} and {second}"
        )
        text += f": the difference is {gap:.1f}, with a standard error of {error:.1f}."
        text += f" With only {count} units left out, that standard error is rough." if count < 20 else ""
        if (rough := self.units[self.units["effective_draws"] < _FEW_EFFECTIVE_DRAWS]).size:
            text += f" The score of {', '.join(rough['left_out'].unique())} rests on few draws, and may be too low."
        return text + ("" if self.converged else " Some sampling did not converge, so do not rely on this.")

    def _repr_html_(self) -> str:
        return self.table.to_html()


def compare_runs(
    runs: Mapping[str, tuple[Study, Sample]],
    by: str,
    seed: int,
    workers: Workers,
    journal: Path | None,
    progress: Progress,
) -> Comparison:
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
        draws = sample.draws.subset(_DRAWS)
        pointwise = np.column_stack([_left_out_density(study, unit, draws) for unit in units]).reshape(
            ENSEMBLES, -1, len(units)
        )
        efficiency = min(1.0, np.nan_to_num(sample.diagnostics["ess_bulk"].min(), nan=draws.count) / draws.count)
        for unit, elpd, k in zip(units, *arviz_adapter.leave_one_out(pointwise, efficiency), strict=True):
            label = unit[0] if unit[1] in (None, unit[0]) else f"{unit[0]}: {unit[1]}"
            row = {"run": name, "left_out": label, "elpd": elpd, "pareto_k": k, "refitted": not k <= _HIGH_K}
            rows.append(row | {"converged": sample.converged, "effective_draws": np.nan})
            if row["refitted"]:
                refits[len(rows) - 1] = (fingerprint(study, unit, seed), (study, unit, seed))
    results = workers.gather(_refit, dict(refits.values()), journal, progress)
    for index, (key, _) in refits.items():
        rows[index] |= results[key] | {"converged": rows[index]["converged"] and results[key]["converged"]}
    return Comparison(_totals(pd.DataFrame(rows)), pd.DataFrame(rows))


def _different_tests(one: Study, other: Study) -> list[str]:
    def data(test: Test) -> list[Any]:
        columns = {name: np.broadcast_to(np.asarray(test.inputs[name]), test.size) for name in sorted(test.varying)}
        return [
            (
                o.output.name,
                test.specimens[test.specimen[row]],
                [f"{v:.9g}" for v in (low, high, *(c[row] for c in columns.values()))],
            )
            for o in test.observed
            for row, low, high in zip(o.rows, o.low, o.high, strict=True)
        ]

    ours, theirs = ({test.name: sorted(data(test)) for test in study.fitted} for study in (one, other))
    return [name for name in ours | theirs if ours.get(name) != theirs.get(name)]


def _without(test: Test, specimen: str | None) -> list[Test]:
    """What is left of the test, as a list of none or one."""
    if specimen is None:
        return []
    kept = [each.take(test.specimen[each.rows] != test.specimens.index(specimen)) for each in test.observed]
    observed = tuple(each for each in kept if each.rows.size)
    return [replace(test, observed=observed)] if observed else []


def _left_out_density(study: Study, unit: Unit, draws: Draws) -> Array:
    """Of the unit's readings, given the rest of its test, with which they may share a model error."""
    test = next(each for each in study.fitted if each.name == unit[0])
    whole, rest = (Posterior([], tests).log_likelihood(draws) for tests in ([test], _without(test, unit[1])))
    return np.subtract(whole, rest, out=whole, where=np.isfinite(rest))


def _refit(study: Study, unit: Unit, seed: int) -> dict[str, Any]:
    tests = [kept for test in study.fitted for kept in (_without(test, unit[1]) if test.name == unit[0] else [test])]
    sample, _ = sample_posterior(Posterior(Posterior.of(study).priors.parameters, tests), seed, Budget())
    densities = _left_out_density(study, unit, sample.draws)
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

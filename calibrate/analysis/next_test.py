"""Which test would narrow a prediction most: simulate its readings, and reweight the posterior by each outcome."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import softmax

from reinforced_soil import Array, models
from reinforced_soil.core.errors import unknown

from ..errors import InputError
from ..likelihood.forward import answered
from ..likelihood.likelihood import Likelihood
from ..likelihood.priors import completed
from ..study.loading import extend
from ..study.source import Source, StudyLike
from ..study.types import Draws, Prediction, Study, Test
from ..study.values import with_unit
from .forecast import MOST_DRAWS, Forecast, stream, used_parameters
from .synthetic import with_readings

ASSUMED_NOISE = 0.05
_OUTCOMES = 300
_FEW_EFFECTIVE_DRAWS = 20


def rank_tests(
    asked: Study, study: Study, posterior: Draws, prediction: str | None, candidates: StudyLike | None, seed: int
) -> pd.DataFrame:
    """A row for each candidate, the best first. Standard deviations are of the prediction's headline row."""
    questions = {each.name: each for each in asked.predictions}
    if not questions:
        raise InputError("the run has no prediction to narrow")
    name = next(iter(questions)) if prediction is None else prediction
    if name not in questions:
        raise InputError(unknown("prediction", name, questions))
    question = questions[name]
    forecast = Forecast.of(question, posterior.subset(MOST_DRAWS), stream(seed, name))
    values = forecast.values[:, forecast.headline]
    known = ~np.isnan(values)
    if known.sum() < 500 or np.ptp(values[known]) == 0:
        raise InputError(f"prediction {name} has no uncertainty to narrow, or too few draws with an answer")
    tests = list(_typical_tests(study, question) if candidates is None else extend(study, candidates, "tests").tests)
    if not tests:
        raise InputError(f"no standard test bears on {name}; describe your own candidates in a file")

    rows, before = [], float(values[known].std())
    for test in tests:
        after, effective, impossible = _expected_sd(
            test, forecast.draws.take(known), values[known], stream(seed, test.name)
        )
        notes = [f"noise assumed: {ASSUMED_NOISE:.0%} of each reading"] * (candidates is None)
        notes += [f"the model has no answer in {impossible:.0%} of the draws"] * (impossible >= 0.005)
        notes += ["so informative that this figure is rough"] * (effective < _FEW_EFFECTIVE_DRAWS)
        notes += [f"{1 - known.mean():.1%} of the prediction's draws have no answer"] * (not known.all())
        measures = ", ".join(each.output.name for each in test.observed)
        rows.append({
            "candidate": test.name, "model": test.model.name, "measures": measures,
            "prediction": name, "unit": question.output.unit, "sd_now": before, "sd_after": after,
            "narrowing": 1 - after / before, "note": "; ".join(notes),
        })  # fmt: skip
    return pd.DataFrame(rows).sort_values("narrowing", ascending=False, kind="stable").set_index("candidate")


def _expected_sd(test: Test, draws: Draws, values: Array, rng: np.random.Generator) -> tuple[float, float, float]:
    """The root of the expected variance, the typical effective number of draws, and the share with no answer."""
    likelihood = Likelihood(test)
    draws = completed(draws, [*test.parameters, *likelihood.effects], rng)
    means = likelihood.means(draws)
    possible = answered(means)
    if not possible.any():
        return float(values.std()), np.inf, 1.0
    # That the test cannot be done, as with a locked interface, is an outcome too.
    otherwise = 0.0 if possible.all() else (1 - possible.mean()) * values[~possible].var()
    draws, means, values = draws.take(possible), means[possible], values[possible]
    sources = np.argsort(values)[((np.arange(_OUTCOMES) + 0.5) * draws.count / _OUTCOMES).astype(int)]
    variances, effective = [], []
    for source, readings in zip(sources, likelihood.simulate(means[sources], draws.take(sources), rng), strict=True):
        log_weights = Likelihood(with_readings(test, readings)).terms(means, draws).log_likelihood
        weights = softmax(log_weights)
        effective.append(1 / (weights @ weights))
        if effective[-1] > 2:
            variances.append(weights @ (values - weights @ values) ** 2 / (1 - 1 / effective[-1]))
        else:
            # Too few draws for a variance: use the error of the others in finding this one's value.
            log_weights[source] = -np.inf
            variances.append((softmax(log_weights) @ values - values[source]) ** 2)
    return (
        float(np.sqrt(possible.mean() * np.mean(variances) + otherwise)),
        float(np.median(effective)),
        float(1 - possible.mean()),
    )


def _typical_tests(study: Study, question: Prediction) -> Iterator[Test]:
    """Each model's ordinary test, on each of the study's materials that the prediction's uncertainty comes from."""
    document, seen = Source.from_files(study.name, study.files).document, set()
    wanted = set(used_parameters(question, [question.output.name]))
    soils = [question.soil] if question.soil else [*document.get("soils", {})] or [None]
    reinforcements = (
        [question.reinforcement] if question.reinforcement else [*document.get("reinforcements", {})] or [None]
    )
    for model, soil, reinforcement in product(models().values(), soils, reinforcements):
        if not (typical := model.typical_test) or not typical.suggest:
            continue
        kinds = {each.material for each in model.inputs.values()}
        materials = {"soil": soil, "reinforcement": reinforcement}
        table: dict[str, Any] = {kind: name for kind, name in materials.items() if name and kinds & {kind, "interface"}}
        name = " ".join([model.name, *table.values()])
        table |= {"model": model.name, "noise": {typical.output: {"cov": ASSUMED_NOISE}}}
        for key, value in typical.inputs.items():
            table[key] = [with_unit(each, model.inputs[key].unit) for each in np.atleast_1d(value)]
            table[key] = table[key] if np.ndim(value) else table[key][0]
        with suppress(InputError):  # these materials lack something that this test needs
            (test,) = extend(study, {"tests": {name: table}}, "tests").tests
            if name not in seen and wanted.intersection(used_parameters(test, [typical.output])):
                seen.add(name)
                yield test

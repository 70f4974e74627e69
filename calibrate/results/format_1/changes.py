"""How today's reader, defaults and models differ from those that a format-1 run was made with."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...analysis.forecast import MAX_DRAWS, Forecast
from ...analysis.marginal import describe
from ...analysis.predictive import Bands
from ...common.errors import InputError, Notice
from ...study.loading import read_study
from ...study.provenance import same_values
from ...study.source import Source
from ...study.types import Study, Test
from ..model_changes import model_changed
from ..result import Result


def changed_readings(stored: Study, source: Source) -> Iterator[Notice]:
    try:
        today = {test.name: test for test in read_study(source).tests}
        differences = [text for test in stored.tests for text in _differences(test, today[test.name])]
    except InputError as error:
        differences = [f"it would refuse them ({error.problems[0]})"]
    if differences:
        yield Notice(
            "read_differently",
            f"This version would take the run's files differently: {'; '.join(differences)}. The posterior is still "
            "that of the readings and errors as they were taken then. Run inputs/study.toml again.",
        )


def changed_models(result: Result, recomputed: Mapping[str, Mapping[str, Bands]]) -> list[Notice]:
    """Format 1 kept no fingerprints, but the medians that it stored can be computed again from its draws."""
    changed = []
    for test in result.study.fitted:
        for output, stored in result.bands.get(test.name, {}).items():
            today = recomputed[test.name].get(output)
            if today is None or not same_values(stored.model[1], today.model[1]):
                changed.append(test.model.name)
    for prediction in result.predictions:
        if prediction.name in result.summary.predictions:
            medians = [row.parameters_only.q50 for row in result.summary.predictions[prediction.name].rows]
            forecast = Forecast.of(prediction, result.sample.draws.subset(MAX_DRAWS), np.random.default_rng(0))
            now = [describe(column).q50 for column in forecast.parameters_only.T]
            if not same_values(np.array(medians, dtype=float), np.array(now, dtype=float)):
                changed.append(prediction.model.name)
    return [model_changed(name) for name in dict.fromkeys(changed)]


def _differences(then: Test, now: Test) -> Iterator[str]:
    before, after = sorted(then.readings()), sorted(now.readings())
    if len(before) != len(after):
        yield f"in test {now.name}, {len(after)} readings in place of {len(before)}"
    elif before != after or _constants(then) != _constants(now):
        yield f"in test {now.name}, other values for the readings, their inputs or their specimens"
    elif now.model_error:
        yield f"in test {now.name}, a model error that is shared with other tests and corrects the predictions"
    elif set(then.parameters) != set(now.parameters):
        yield f"in test {now.name}, other defaults for the errors"


def _constants(test: Test) -> dict[str, str]:
    return {name: f"{test.inputs[name]:.9g}" for name in test.columns if name not in test.varying}

"""How a structure's answer would change with another size of its own error, or with published statistics."""

from dataclasses import dataclass, replace

import numpy as np

from ..study.error_models import covers, published_error
from ..study.model_error import Evidence, shaped_prediction
from ..study.types import Draws, ModelError, Parameter, Prediction, Study
from .forecast import Forecast
from .marginal import Marginal, describe
from .reliability import Chance, assess
from .streams import stream

_SHARES_OF_THE_DEFAULT = (0.5, 0.75, 1.5)


@dataclass(frozen=True)
class OtherError:
    """The governing row's answer under another model error."""

    name: str | None
    """That of the published statistics, if it is those."""
    log_sd: float
    value: Marginal
    failure: Chance | None


def with_other_errors(prediction: Prediction, row: int, study: Study, draws: Draws, seed: int) -> list[OtherError]:
    """Return this row's answer under other errors. There are none unless the structure's own error has a fixed size."""
    error = prediction.model_error
    if error is None or error.own is None or isinstance(error.own, Parameter):
        return []
    single, evidence = prediction.take(np.array([row])), Evidence(study)

    def answered(name: str | None, log_sd: float, other: ModelError) -> OtherError:
        rng = stream(seed, f"{prediction.name}: other errors")
        changed = shaped_prediction(replace(single, model_error=other), evidence)
        forecast = Forecast.of(changed, draws, rng)
        failure = assess(forecast, study, rng).rows[0] if prediction.has_limit else None
        return OtherError(name, log_sd, describe(forecast.values[:, 0]), failure)

    sizes = [share * float(error.own) for share in _SHARES_OF_THE_DEFAULT if prediction.has_limit]
    found = [answered(None, size, replace(error, own=np.asarray(size))) for size in sizes]
    for name, statistics in prediction.model.outputs[prediction.output.kind].error.published.items():
        if covers(statistics, prediction.inputs):
            found.append(answered(name, statistics.log_sd, replace(published_error(statistics), prior=error.prior)))
    return found

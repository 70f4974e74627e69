"""A result, as every stage after sampling sees it."""

from dataclasses import dataclass, field

from ..analysis.answers import PredictionDraws
from ..analysis.marginal import Histogram
from ..analysis.predictive import Bands
from ..common.errors import Notice
from ..inference.sampling.result import Sample
from ..study.provenance import ModelFingerprint
from ..study.types import Prediction, ReportSettings, Study
from .summary import Summary


@dataclass(frozen=True, kw_only=True)
class Result:
    """All that a report or a new question needs."""

    study: Study
    models: dict[str, ModelFingerprint]
    """Of the models as they were when they were used."""
    sample: Sample
    summary: Summary
    questions: Study | None = None
    """After `predict`, the study whose predictions were answered."""
    bands: dict[str, dict[str, Bands]] = field(default_factory=dict)
    """By test and output."""
    histograms: dict[str, Histogram] = field(default_factory=dict)
    """Of each prediction's headline row."""
    prediction_draws: dict[str, PredictionDraws] = field(default_factory=dict)
    """Older runs have none."""
    changes: tuple[Notice, ...] = ()
    """How today's models and reader differ from those that a stored result was made with."""

    @property
    def predictions(self) -> tuple[Prediction, ...]:
        return (self.questions or self.study).predictions

    @property
    def settings(self) -> ReportSettings:
        return (self.questions or self.study).report

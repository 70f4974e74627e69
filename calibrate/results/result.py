"""A result, as every stage after sampling sees it."""

from dataclasses import dataclass, field
from functools import cached_property

from ..analysis.answers import PredictionDraws, as_answered
from ..analysis.marginal import Histogram
from ..analysis.predictive import Bands
from ..common.errors import Notice
from ..inference.sampling.result import Sample
from ..study.provenance import ModelFingerprint
from ..study.types import Prediction, ReportSettings, Study
from .summary import Summary


@dataclass(frozen=True, kw_only=True)
class Result:
    """A study with its posterior and summary: everything that a report or a new prediction needs."""

    study: Study
    models: dict[str, ModelFingerprint]
    """The fingerprints of the models, as they were when they were used."""
    sample: Sample
    summary: Summary
    questions: Study | None = None
    """After `predict`, the study whose predictions were answered."""
    bands: dict[str, dict[str, Bands]] = field(default_factory=dict)
    """The posterior predictive bands, by test and output."""
    histograms: dict[str, Histogram] = field(default_factory=dict)
    """The histogram of each prediction's headline row."""
    prediction_draws: dict[str, PredictionDraws] = field(default_factory=dict)
    """Each prediction's draws. Older runs have none."""
    changes: tuple[Notice, ...] = ()
    """How today's models and reader differ from those that a stored result was made with."""

    @property
    def asked(self) -> tuple[Prediction, ...]:
        """The predictions as they were asked: those of `questions` if there are any, or else the study's."""
        return (self.questions or self.study).predictions

    @cached_property
    def predictions(self) -> tuple[Prediction, ...]:
        """The predictions as they were answered, each at the option and the values that its rows describe."""
        decisions = {name: each.decision for name, each in self.summary.predictions.items()}
        return tuple(as_answered(each, decisions.get(each.name), self.study) for each in self.asked)

    @property
    def settings(self) -> ReportSettings:
        """The report settings of the study whose predictions were answered."""
        return (self.questions or self.study).report

"""The schema of summary.json. A key that was released stays, and a new one needs a default for older runs."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from typing import Literal

from pydantic import TypeAdapter

from ..analysis.calculation import Calculation
from ..analysis.conflict import Conflict
from ..analysis.decision import Decision
from ..analysis.distance import Distance
from ..analysis.drivers import Driver
from ..analysis.envelopes import StrengthEnvelope
from ..analysis.extrapolation import ExtrapolationRange
from ..analysis.fit_statistics import FitStatistics
from ..analysis.gauges import GaugeUpdate
from ..analysis.identifiability import Combination, ProfileInterval, Verdict
from ..analysis.marginal import Marginal
from ..analysis.predictive import HeldOutScore
from ..analysis.refit import WithoutDerived
from ..analysis.reliability import Bound, Cause, Method
from ..analysis.secants import Secants
from ..analysis.sensitivity import Sensitivity
from ..analysis.structural_error import OtherError
from ..analysis.validity import LimitShare
from ..common.errors import Notice
from ..inference.fitting.point_fit import FitStatus
from ..inference.sampling.result import SamplerSettings
from ..study.schema import Origin


@dataclass(frozen=True, kw_only=True)
class ParameterSummary(Marginal):
    """One parameter's posterior and diagnostics. The fields from `fit` on are None until the run is finished."""

    unit: str
    kind: Literal["physical", "error"]
    rhat: float | None
    ess_bulk: float | None
    ess_tail: float | None
    drift: float | None
    truth: float | None
    fit: float | None = None
    fit_stderr: float | None = None
    fit_status: FitStatus | None = None
    identified: Verdict | None = None
    reason: str | None = None
    width_ratio: float | None = None
    profile: ProfileInterval | None = None
    prior_sensitivity: Sensitivity | None = None
    characteristic_mean: float | None = None
    characteristic_local: float | None = None
    characteristic_test: str | None = None
    """The test that shows how it varies between specimens. All three are None unless it is a strength or stiffness."""


@dataclass(frozen=True)
class FitSummary:
    """How the point fit was made, and how closely it follows the readings."""

    priors_took_part: bool
    method: str
    statistics: FitStatistics | None = None
    """None in older runs, and where there are no readings."""


@dataclass(frozen=True, kw_only=True)
class TestSummary:
    """One test's description, and the results of its posterior predictive checks."""

    model: str
    role: Literal["fit", "check"]
    source: str
    derived: bool = False
    readings: int
    specimens: int
    notes: list[str]
    size_p: float | None
    shape_p: float | None
    relative_miss: float | None = None
    conflict: Conflict | None
    score: HeldOutScore | None
    validity: list[LimitShare]
    pressing: list[LimitShare]
    """The hard limits that cut the posterior off."""


@dataclass(frozen=True, kw_only=True)
class RowSummary(Marginal):
    """One row of a prediction: its distribution and, if it has a limit, its probability of failure."""

    inputs: dict[str, float | Literal["inf"]]
    p_exceed: float | None = None
    p_exceed_mcse: float | None = None
    p_exceed_text: str | None = None
    p_fail: float | None = None
    p_fail_error: float | None = None
    p_fail_text: str | None = None
    p_fail_method: Method | None = None
    p_fail_bound: Bound | None = None
    """If not None, why `p_fail` and `reliability_index` are bounds, with no error."""
    p_fail_without_answer: float | None = None
    """The part of `p_fail`, from 0 to 1, that is draws with no answer."""
    reliability_index: float | None = None
    reliability_index_error: float | None = None
    failure_drivers: list[Cause] = field(default_factory=list)
    limit: Marginal | None = None
    parameters_only: Marginal
    share_without_answer: float
    beside: dict[str, Marginal]
    governed_by: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class PredictionSummary:
    """One prediction: its rows, and the analysis of its headline row."""

    title: str
    model: str
    output: str
    unit: str
    meaning: str
    percent: bool
    input_units: dict[str, str]
    rows: list[RowSummary]
    headline_row: int
    limit: Marginal | None
    """The distribution of the limit at the headline row."""
    limit_output: str | None = None
    fails: Literal["above", "below"] = "above"
    p_fail_any: float | None = None
    p_fail_any_error: float | None = None
    p_fail_any_text: str | None = None
    p_fail_any_bound: Bound | None = None
    reliability_index_any: float | None = None
    reliability_index_any_error: float | None = None
    includes: list[str]
    drivers: list[Driver]
    extrapolation: list[ExtrapolationRange]
    distance: Distance | None = None
    validity: list[LimitShare]
    prior_sensitivity: Sensitivity | None
    not_shown: list[str]
    decision: Decision | None = None
    chosen: dict[str, float] | None = None
    """The inputs of the first option that passes in every row. None if none does, or if there are no options."""
    calculation: Calculation | None = None
    other_errors: list[OtherError] = field(default_factory=list)

    @property
    def headline(self) -> RowSummary:
        """The row that represents the prediction, such as the one most likely to fail."""
        return self.rows[self.headline_row]


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """The seeds, versions, checksums and sampler settings that identify a run."""

    seed: int
    versions: dict[str, str]
    inputs_sha256: str
    fingerprint: str
    sampler: SamplerSettings
    prediction_seed: int | None = None
    questions_sha256: str | None = None
    """The checksum of the questions. Like `prediction_seed`, it is set only after `predict`."""


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The contents of summary.json."""

    format: int
    name: str
    title: str
    origin: Origin | None
    converged: bool
    finished: bool = True
    """False while it holds only the posterior, with no analysis or predictions."""
    parameters: dict[str, ParameterSummary]
    combinations: list[Combination] = field(default_factory=list)
    fit: FitSummary | None = None
    tests: dict[str, TestSummary] = field(default_factory=dict)
    predictions: dict[str, PredictionSummary] = field(default_factory=dict)
    envelopes: list[StrengthEnvelope] = field(default_factory=list)
    """The classical reading of the strength tests, beside the posterior's."""
    secants: dict[str, Secants] = field(default_factory=dict)
    """The secant elastic constants of each hardening soil."""
    gauges: dict[str, GaugeUpdate] = field(default_factory=dict)
    """Each prediction before and after the tests that measure its structure, if there are any."""
    without_derived: WithoutDerived | None = None
    warnings: list[Notice]
    us_wording: dict[str, str] = field(default_factory=dict)
    """The warnings' messages and the parameters' reasons that hold an amount, each again in US customary units."""
    provenance: Provenance

    @classmethod
    def from_json(cls, content: bytes) -> "Summary":
        return _adapter().validate_json(content)

    def with_warnings(self, added: Iterable[Notice]) -> "Summary":
        """Return the summary with these warnings added, and with duplicates removed."""
        return replace(self, warnings=list(dict.fromkeys([*self.warnings, *added])))

    def to_json(self) -> bytes:
        return strict_json(asdict(self))


def strict_json(value: object, indent: int | None = 1) -> bytes:
    """Return `value` as JSON. NaN and Infinity raise an error, since other languages' parsers refuse them."""
    return json.dumps(value, indent=indent, ensure_ascii=False, allow_nan=False).encode()


@cache
def _adapter() -> TypeAdapter[Summary]:
    return TypeAdapter(Summary)

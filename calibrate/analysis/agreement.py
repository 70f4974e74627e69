"""How well the posterior reproduces a test: predictive checks for a fitted one, and a score for one kept out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc, logsumexp

from reinforced_soil import Array

from ..display import Scale, listing, share
from ..errors import Notice
from ..likelihood.forward import answered
from ..likelihood.likelihood import Likelihood
from ..likelihood.priors import completed
from ..study.types import Draws, Observed, Parameter, Test

_DRAWS, _VALUES = 2000, 600_000
_UNLIKELY = 0.01
_POOR_FIT = 0.2
_WAVE = 0.5


@dataclass(frozen=True)
class Agreement:
    """Arrays are (draws, readings), of the draws for which the model has an answer."""

    likelihood: Likelihood
    draws: Draws
    means: Array
    replicas: Array
    scores: Array
    share_without_answer: float

    @classmethod
    def of(cls, test: Test, posterior: Draws, rng: np.random.Generator) -> "Agreement":
        likelihood = Likelihood(test)
        some = posterior.subset(min(_DRAWS, max(_VALUES // test.size, 200)))
        draws = completed(some, [*test.parameters, *likelihood.effects], rng)
        means = likelihood.means(draws)
        possible = answered(means)
        draws, means = draws.take(possible), means[possible]
        if not draws.count:
            return cls(likelihood, draws, means, means, means, 1.0)
        replicas, scores = likelihood.simulate(means, draws, rng), likelihood.normal_scores(means, draws, rng)
        return cls(likelihood, draws, means, replicas, scores, float(1 - possible.mean()))

    @cached_property
    def model_band(self) -> Array:
        """The 5, 50 and 95 % points of the model's value."""
        return np.quantile(self.means, [0.05, 0.5, 0.95], axis=0)

    @cached_property
    def predictive_band(self) -> Array:
        """The same for a new reading, with all its errors."""
        return np.quantile(self.replicas, [0.05, 0.5, 0.95], axis=0)

    @cached_property
    def misses(self) -> Array:
        """From the model's median to each reading, or to the nearer end of its range."""
        return (
            np.concatenate([np.clip(self.model_band[1, b], o.low, o.high) for o, b in self.likelihood.blocks])
            - self.model_band[1]
        )

    @cached_property
    def tail_probabilities(self) -> Array:
        """For each reading, the two-sided chance of a new one at least as far out."""
        sides = [
            ((self.replicas[:, b] <= o.high).mean(axis=0), (self.replicas[:, b] >= o.low).mean(axis=0))
            for o, b in self.likelihood.blocks
        ]
        return np.minimum(2 * np.hstack(sides).min(axis=0), 1)

    def size_p(self, block: slice = slice(None)) -> float:
        """The posterior predictive chance of residuals as large as these."""
        return _chi_squared_p(self.scores[:, block])

    def shape_p(self, block: slice = slice(None)) -> float | None:
        """The same for their smooth part alone. None with too few readings to have one."""
        shapes = self.likelihood.test.error_shapes[self.likelihood.rows[block]]
        return (
            _chi_squared_p(self.scores[:, block] @ np.linalg.qr(shapes)[0])
            if len(shapes) >= max(2 * shapes.shape[1], 4)
            else None
        )

    def score(self) -> dict[str, float | bool]:
        """Of a test that the posterior has not seen."""
        log_density = logsumexp(self.likelihood.terms(self.means, self.draws).log_likelihood) - np.log(self.draws.count)
        tails = self.tail_probabilities
        return {
            "log_predictive_density": float(max(log_density, -1e300)),
            "share_within_90": float(np.mean(tails >= 0.1)),
            "tail_probability": float(tails.min()),
            "agrees": bool(tails.min() * len(tails) >= 0.05 or np.mean(tails < 0.01) < 0.05),
        }

    def warnings(self) -> list[Notice]:
        test = self.likelihood.test
        if test.role == "fit":
            faults = [(each, self._fault(each, block)) for each, block in self.likelihood.blocks]
            return [
                Notice(fault[0], f"Test {test.name}, {each.output.name}: {fault[1]}") for each, fault in faults if fault
            ]
        found = []
        if self.share_without_answer:
            found.append(
                Notice(
                    "check_impossible",
                    f"Check {test.name}: the model has no answer in {share(self.share_without_answer)} of the draws.",
                )
            )
        if self.draws.count and not self.score()["agrees"]:
            found.append(
                Notice("check_failed", f"Check {test.name} fails: {self._miss(int(self.tail_probabilities.argmin()))}.")
            )
        return found

    def _miss(self, index: int) -> str:
        observed, block = next(pair for pair in self.likelihood.blocks if index < pair[1].stop)
        test, row, (low, median, high) = self.likelihood.test, self.likelihood.rows[index], self.model_band[:, index]
        reading = observed.middle[index - block.start]
        scale = Scale.of(
            observed.output.unit, reading, max((high - low) / 3, abs(reading - median) / 3), observed.output.percent
        )
        where = [
            f"{name} = {Scale.of(test.model.numeric(name).unit, each[row])(each[row])}"
            for name, each in test.varying.items()
        ]
        return (
            f"{f'at {listing(where)} ' * bool(where)}the model gives {observed.output.name} = {scale(median)}, "
            f"against a reading of {scale(reading)}"
        )

    def _fault(self, observed: Observed, block: slice) -> tuple[str, str] | None:
        test, size, count = self.likelihood.test, observed.noise.size, len(observed.rows)
        stated = not any(isinstance(each, Parameter) for each in (size.sd, size.cov))
        mend = "Check the data and the model's range" + ("." if test.model_error else ", or set model_error.")
        if self.size_p(block) < _UNLIKELY:
            what = "its stated noise allows" if stated else "its errors allow"
            return (
                "misfit",
                f"the model misses the readings by more than {what}, so the intervals are too narrow. {mend}",
            )
        if (shape := self.shape_p(block)) is not None and shape < _UNLIKELY:
            return (
                "misfit",
                f"the residuals follow a trend, so the model has the wrong shape for these readings. {mend}",
            )
        if test.model_error is None and self._runs_in_waves(observed):
            return (
                "misfit",
                f"the residuals run in long waves: the instrument drifts, or the model has the wrong shape. {mend}",
            )
        misses, noise = (
            self.misses[block],
            np.median(self.likelihood.noise_sd(self.means, self.draws)[:, block], axis=0),
        )
        relative = float(np.linalg.norm(misses) / (np.linalg.norm(observed.middle) + 1e-300))
        if relative > _POOR_FIT and (not stated or chdtrc(count, np.sum((misses / noise) ** 2)) < _UNLIKELY):
            return "misfit", (
                f"the model misses the readings by about {share(min(relative, 10))} of their size. The inferred errors "
                "allow for that, but the model does not explain this test: "
                f"{self._miss(block.start + int(np.abs(misses).argmax()))}."
            )
        if stated and count >= 8 and observed.exact.all() and self.size_p(block) > 0.999:
            return (
                "noise_overstated",
                "the residuals are much smaller than the stated noise, so the intervals may be too wide.",
            )
        return None

    def _runs_in_waves(self, observed: Observed) -> bool:
        """Whether a correlation that nobody stated is surely strong between neighbours."""
        noise = observed.noise
        if not (isinstance(noise.correlation, Parameter) and noise.correlation.assumed):
            return False
        gaps = np.diff(observed.position)[np.diff(observed.series) == 0]
        neighbours = self.draws.of(noise.correlated_share) * np.exp(
            -np.median(gaps if gaps.size else np.inf) / self.draws.of(noise.correlation)
        )
        return bool(np.quantile(neighbours, 0.05) > _WAVE)


def _chi_squared_p(scores: Array) -> float:
    return float(np.mean(chdtrc(scores.shape[1], np.sum(scores**2, axis=1))))

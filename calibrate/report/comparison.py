"""A cross-validation, with its verdict in words."""

from dataclasses import dataclass

from ..analysis.comparison import CrossValidation

_FEW_UNITS = 20
_FEW_EFFECTIVE_DRAWS = 10
_CLEAR_GAP = 4


@dataclass(frozen=True)
class Comparison(CrossValidation):
    """The result of `compare`: the runs' leave-one-out cross-validation scores.

    Attributes:
        table: A table with a row for each run, the best first, with its expected log predictive density, `elpd`.
        units: A table with a row for each run and each test, specimen or reading that was left out.
    """

    @property
    def verdict(self) -> str:
        """A few sentences that say whether the best run is clearly better than the next, with any caveats."""
        best, second = self.table.index[:2]
        gap, error = -self.table["elpd_diff"].iloc[1], self.table["diff_se"].iloc[1]
        if gap > _CLEAR_GAP and gap > 2 * error:
            text = f"{best} predicts better than {second}"
        else:
            text = f"The data do not choose between {best} and {second}"
        text += f": the difference is {gap:.1f}, with a standard error of {error:.1f}."
        count = len(self.units) // len(self.table)
        if count < _FEW_UNITS:
            text += f" With only {count} units left out, that standard error is rough."
        rough = self.units.loc[self.units["effective_draws"] < _FEW_EFFECTIVE_DRAWS, "left_out"].unique()
        if len(rough):
            text += f" The score of {', '.join(rough)} rests on few draws, and may be too low."
        if not self.converged:
            text += " Some sampling did not converge, so do not rely on this."
        return text

    def _repr_html_(self) -> str:
        return self.table.to_html()

"""The equations of the likelihood, the model error and the probability of failure, as far as a result uses them."""

from collections.abc import Iterator

from reinforced_soil.core.equations import Equation

from ...likelihood.density import HEAVY_TAIL_DEGREES
from ...results.result import Result
from ...study.types import Case, ModelError, Prediction, Test

_OUR_OWN = "This toolkit's model of errors"


def equations(result: Result) -> Iterator[Equation]:
    """Yield the equations of the statistical model that this result uses."""
    fitted, asked = result.study.fitted, [side for each in result.predictions for side in each.sides]
    if fitted:
        lines = ["p(θ | y) ∝ p(θ) p(y | θ)"]
        yield Equation("The posterior", lines, "Bayes' rule", "θ are the parameters, and y the fitted readings.")
        yield _reading(fitted)
        yield _noise(fitted)
    cases: list[Case] = [*fitted, *asked]
    if errors := [each.model_error for each in cases if each.model_error]:
        yield _model_error(errors, any(each.exact_along for each in result.study.error_functions.values()))
    if asked:
        yield _prediction(asked)
    if any(each.has_limit for each in asked):
        lines = ["p_f = the probability that Y passes its limit, or has no answer", "β = −Φ^(−1)(p_f)"]
        yield Equation("Failure, and the reliability index", lines, "By definition", "Φ is the normal distribution.")


def _reading(tests: tuple[Test, ...]) -> Equation:
    errors = [each.model_error for each in tests if each.model_error]
    scatters = any(each.scatter is not None for each in tests)
    terms = ["V_s M η"] if scatters else []
    note = _model_value(errors)
    if any(each.calibration for each in tests):
        note += " Where the instruments share a calibration factor, M is multiplied by it."
    if scatters:
        note += " V_s is the scatter between specimens, and η a standard normal number for each specimen."
    lines = []
    if any(each.model_error is None for each in tests):
        lines.append(" + ".join(["y = M", *terms, "ε"]) + (" if there is no model error" if errors else ""))
    if any(each.sd is not None for each in errors):
        lines.append(" + ".join(["y = M + Δ", *terms, "ε"]) + " if the model error has an sd")
    if any(each.sd is None for each in errors):
        lines.append(f"asinh(y / y_0) = asinh(M / y_0) + [{' + '.join(['Δ', *terms, 'ε'])}] / √(M² + y_0²)")
        note += (
            " Errors act as factors well above the floor y_0, and add near zero. The floor is about four times "
            "the noise's sd, or more on a curve that may cross zero."
        )
    return Equation("A reading", lines, _OUR_OWN, note)


def _noise(tests: tuple[Test, ...]) -> Equation:
    observed = [each for test in tests for each in test.observed]
    lines, note = ["s² = sd² + (cov M)²"], "The noise ε is normal, with the standard deviation s."
    if any(each.noise.heavy_tails for each in observed):
        note += f" With heavy tails, ε / s is Student's t with {HEAVY_TAIL_DEGREES} degrees of freedom."
    if any(each.noise.correlation is not None for each in observed):
        lines.append("corr(ε_i, ε_j) = w exp(−d_ij / λ)")
        note += " Along a curve, w is the correlated share, λ the length, and d_ij the distance between two readings."
    if not all(each.exact.all() for each in observed):
        note += " A range or a bound counts by the probability between its ends."
    return Equation("Its noise", lines, _OUR_OWN, note)


def _model_error(errors: list[ModelError], tapers: bool) -> Equation:
    own = " + s_own²" if any(each.own for each in errors) else ""
    lines = [
        "Δ = |M| [s_m f(u) + Σ b_k g_k + Σ d_j o_j]",
        f"s_m² = ln(1 + cov²){own}",
        "corr(f(u), f(u′)) = exp(−|u − u′|² / 2)",
    ]
    note = (
        "u are the model's coordinates, and f is a standard Gaussian process, which tests and predictions share. The "
        "g_k are the distances from a centre along each coordinate, and the shapes that the model leaves out, less "
        "any part that a change in the tested parameters would imitate. Their weights b_k are normal. o_j is how far "
        "a case lies beyond both the tests and the range in which the model is known to hold, and d_j is its drift. "
        "Where the size is stated there are no g_k. Where the model may cross zero, |M| is kept above a floor."
    )
    if tapers:
        note += " Where the end of a curve defines a parameter, as a peak does a strength, f dies away there."
    if any(each.rough_cov for each in errors):
        note += " A change of volume or a telltale has rough_cov for cov, and rough_scatter for a default scatter."
    if own:
        note += " s_own is a structure's own error, which stands for its distance from the laboratory."
    if any(each.sd is not None for each in errors):
        note += " With an sd, s_m |M| is √(sd² + (cov M)²)."
    if any(each.bias is not None for each in errors):
        lines.append("B = bias exp(−s_m² / 2), or with an sd the bias itself")
    return Equation("Model error", lines, _OUR_OWN, note)


def _prediction(cases: list[Prediction]) -> Equation:
    errors = [each.model_error for each in cases if each.model_error]
    scatter = " exp(η √(ln(1 + V_s²)))" if any(each.scatter is not None for each in cases) else ""
    lines, note = [], f"{_model_value(errors)} Y is worked out for each draw of the parameters and the field's inputs."
    if any(each.model_error is None for each in cases):
        lines.append(f"Y = M{scatter}" + (" if there is no model error" if errors else ""))
    if any(each.sd is None for each in errors):
        lines.append(f"Y = M exp(Δ / M){scatter}")
        note += " Near a crossing of zero the model error is added, as for a reading."
    if any(each.sd is not None for each in errors):
        lines.append(f"Y = [M exp(Δ_2 / M) + Δ_1]{scatter} if the model error has an sd")
        note += " Δ_1 is the first term of Δ, and Δ_2 the rest."
    if errors:
        note += " A draw that an error takes beyond a bound of statics, such as friction's, is put at that bound."
    if scatter:
        note += " The last factor is a new specimen's scatter V_s, where there is one, and η is standard normal."
    return Equation("A prediction", lines, _OUR_OWN, note)


def _model_value(errors: list[ModelError]) -> str:
    return f"M is the model's value{', times B' if any(each.bias is not None for each in errors) else ''}."

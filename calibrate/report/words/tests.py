"""The warnings about how the tests are fitted or predicted."""

from collections.abc import Iterator

from ...analysis.findings import Findings, TestFindings
from ...analysis.misfit import Misfit, Symptom
from ...common.display import Scale, listing, share
from ...common.errors import Notice
from ...study.types import Observed, Study
from .quantities import case_inputs, counted

_MOSTLY = 0.5
_CUT_OFF = 0.02
_FEW_READINGS = 10


def warnings_of_tests(study: Study, findings: Findings) -> Iterator[Notice]:
    """Yield the warnings about misfit, held-out checks, validity, sparse data and conflicts between tests."""
    for found in findings.tests.values():
        yield from _of_fitted(found) if found.test.role == "fit" else _of_held_out(found)
    yield from _outside_validity(findings)
    yield from _thin_data(study, findings)
    yield from _conflicts(findings)


def _of_fitted(found: TestFindings) -> Iterator[Notice]:
    if found.fit is None:
        return
    for misfit in found.fit.misfits:
        message = f"Test {found.test.label}, {misfit.observed.output.name}: {_symptom(found, misfit)}"
        if misfit.symptom is Symptom.TOO_SMALL:
            yield Notice("noise_overstated", message)
        elif misfit.symptom is Symptom.WIDE_MISS:
            yield Notice("wide_miss", message)
        else:
            yield Notice("misfit", message)
    for limit in found.fit.truncation:
        if (limit.share or 0) >= _CUT_OFF:
            yield Notice(
                "presses_on_limit",
                f"Test {found.test.name}: {share(limit.share)} of the fitting values lie against a limit of the model, "
                f"so the intervals may be too narrow. Past the limit, {limit.message}.",
            )


def _symptom(found: TestFindings, misfit: Misfit) -> str:
    mend = "Check the data and the model's range" + ("." if found.test.model_error else ", or set model_error.")
    misses = f"the model misses the readings by about {share(min(misfit.relative_miss, 10))} of their size"
    worst = _miss(found, misfit.observed, misfit.worst_reading)
    match misfit.symptom:
        case Symptom.TOO_LARGE:
            allowed = "its stated noise allows" if misfit.observed.noise.size.stated else "its errors allow"
            return f"the model misses the readings by more than {allowed}, so the intervals are too narrow. {mend}"
        case Symptom.TREND:
            return f"the model's curve has a different shape from the readings. {mend}"
        case Symptom.WAVES:
            return f"the readings swing slowly about the model, as if the instrument drifted. {mend}"
        case Symptom.STRAINED_ERROR:
            return f"the model departs from the readings in an unexpected way, so the intervals are in doubt. {mend}"
        case Symptom.GROWN_ERRORS:
            return f"{misses}, which is more than expected. The errors had to grow to cover that: {worst}."
        case Symptom.UNEXPLAINED | Symptom.WIDE_MISS:
            return f"{misses}. The estimated errors allow for that, but the model does not explain this test: {worst}."
        case Symptom.TOO_SMALL:
            return "the readings scatter much less than the stated noise, so the intervals may be too wide."


def _of_held_out(found: TestFindings) -> Iterator[Notice]:
    name, check = found.test.label, found.held_out
    if found.share_without_answer:
        message = f"The probability is {share(found.share_without_answer)} that the check {name} has no answer."
        yield Notice("check_impossible", message)
    if check and not check.score.agrees:
        miss = _miss(found, check.worst_output, check.worst_reading)
        yield Notice(
            "check_failed",
            f"The model fails to predict test {name}, which was kept out of the fit. For example, {miss}.",
        )


def _miss(found: TestFindings, observed: Observed, index: int) -> str:
    test, output, reading = found.test, observed.output, observed.middle[index]
    low, median, high = found.bands[output.name].model[:, index]
    scale = Scale.of(output.unit, reading, max(high - low, abs(reading - median)) / 3, output.percent)
    text = f"the model gives {output.name} = {scale(median)}, against a reading of {scale(reading)}"
    settings = case_inputs(test, observed.rows[index])
    return f"at {listing(settings)} {text}" if settings else text


def _outside_validity(findings: Findings) -> Iterator[Notice]:
    tests_by_limit: dict[tuple[str, str], list[str]] = {}
    for name, found in findings.tests.items():
        for limit in found.validity:
            if found.fit and (limit.share or 0) > _MOSTLY:
                tests_by_limit.setdefault((limit.code, limit.message), []).append(name)
    for (code, message), names in tests_by_limit.items():
        tests = f"{'Tests' if names[1:] else 'Test'} {listing(names)}"
        yield Notice(code, f"{tests}: for at least one reading, it is likely that {message}.")


def _thin_data(study: Study, findings: Findings) -> Iterator[Notice]:
    readings = sum(test.reading_count for test in study.fitted)
    # A parameter that only a prediction uses takes nothing from the readings.
    unknowns = sum(each.parameter.physical and not each.identifiability.unused for each in findings.parameters.values())
    if unknowns and 0 < readings < max(_FEW_READINGS, 2 * unknowns):
        yield Notice(
            "thin_data",
            f"With only {counted(readings, 'reading')} for {counted(unknowns, 'parameter')}, the tests can hardly "
            "show whether the model is right.",
        )


def _conflicts(findings: Findings) -> Iterator[Notice]:
    for found in findings.tests.values():
        conflict = found.fit.conflict if found.fit and found.fit.in_conflict else None
        if conflict:
            other = f"test {conflict.opposed_by}" if conflict.opposed_by else "the other tests or the priors"
            side = "higher" if conflict.pull > 0 else "lower"
            yield Notice(
                "conflict",
                f"Test {found.test.label} conflicts with {other}: it needs a {side} "
                f"{conflict.parameter}. The result is a compromise, and its intervals are too narrow.",
            )

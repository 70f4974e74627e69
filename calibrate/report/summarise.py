"""What the analysis found, with its words, as a Summary."""

import math
from collections.abc import Callable
from dataclasses import asdict, replace

from ..analysis.answers import Answer
from ..analysis.findings import Findings, ParameterFindings, TestFindings
from ..analysis.marginal import describe
from ..analysis.reliability import Chance
from ..common.display import shown_in
from ..inference.sampling.result import Sample
from ..likelihood.posterior import Posterior
from ..results.folder import FORMAT
from ..results.summary import (
    FitSummary,
    ParameterSummary,
    PredictionSummary,
    Provenance,
    RowSummary,
    Summary,
    TestSummary,
)
from ..study.provenance import fingerprint, versions
from ..study.types import Parameter, Study
from .words.decisions import design_warnings
from .words.envelopes import envelope_warnings
from .words.gaps import gap_warning
from .words.parameters import fit_method, identification_reason, parameter_warnings
from .words.predictions import prediction_warnings
from .words.reliability import chance_text, exceedance_text
from .words.status import UNFINISHED, run_warnings
from .words.tests import warnings_of_tests


def unfinished_summary(study: Study, sample: Sample) -> Summary:
    """Return a summary of the posterior alone, before any checks or predictions."""
    settings = sample.settings
    return Summary(
        format=FORMAT,
        name=study.name,
        title=study.title,
        origin=study.origin,
        converged=sample.converged,
        finished=False,
        parameters=_with_aliases({each.name: _marginal(each, study, sample) for each in study.parameters}, study),
        warnings=[*run_warnings(study, sample), UNFINISHED],
        provenance=Provenance(
            seed=settings.seed,
            versions=versions(),
            inputs_sha256=study.sha256,
            fingerprint=fingerprint(study, settings.seed, settings.ess, settings.max_steps),
            sampler=settings,
        ),
    )


def with_findings(summary: Summary, study: Study, findings: Findings) -> Summary:
    """Return the summary with the analysis of the parameters and tests, and their warnings."""
    return _in_both_systems(lambda: _with_findings(summary, study, findings))


def with_answers(summary: Summary, answers: list[Answer]) -> Summary:
    """Return the summary with these answers in place of any earlier predictions and their warnings."""
    predictions = {answer.prediction.name: _prediction(answer) for answer in answers}
    of_calibration = [each for each in summary.warnings if each.prediction is None]
    answered = replace(summary, finished=True, predictions=predictions, warnings=of_calibration)
    return _in_both_systems(lambda: _with_warnings_of(answers, answered))


def _in_both_systems(worded: Callable[[], Summary]) -> Summary:
    """Return the summary in SI, with its sentences in US units too.

    Converting their rounded figures later would change the last digits.
    """
    with shown_in("SI"):
        summary = worded()
    with shown_in("US"):
        pairs = dict(zip(_sentences(summary), _sentences(worded()), strict=True))
    earlier = {si: us for si, us in summary.us_wording.items() if si in pairs}
    summary = replace(summary, us_wording=earlier | {si: us for si, us in pairs.items() if si != us})
    return summary.with_warnings([])


def _sentences(summary: Summary) -> list[str]:
    return [*(each.message for each in summary.warnings), *(each.reason or "" for each in summary.parameters.values())]


def _with_findings(summary: Summary, study: Study, findings: Findings) -> Summary:
    parameters = {
        name: _parameter(summary.parameters[name], found, findings) for name, found in findings.parameters.items()
    }
    earlier = [each for each in summary.warnings if each.code not in (UNFINISHED.code, "report_failed")]
    method = fit_method(Posterior.of(study), with_priors=False)
    of_strength = [notice for each in findings.envelopes for notice in envelope_warnings(each)]
    return replace(
        summary,
        finished=True,
        parameters=_with_aliases(parameters, study),
        combinations=findings.combinations,
        fit=FitSummary(False, method, findings.fit_statistics) if parameters else None,
        tests={name: _test(found) for name, found in findings.tests.items()},
        envelopes=findings.envelopes,
        warnings=[
            *earlier,
            *of_strength,
            *warnings_of_tests(study, findings),
            *parameter_warnings(findings, parameters),
        ],
    )


def _with_warnings_of(answers: list[Answer], summary: Summary) -> Summary:
    warnings = list(summary.warnings)
    for answer in answers:
        prediction = answer.prediction
        warnings += [gap_warning(each, prediction, answer.headline_row) for each in answer.gaps]
        warnings += prediction_warnings(prediction, summary.predictions[prediction.name], summary.parameters)
    warnings += design_warnings([each.prediction for each in answers], summary)
    return replace(summary, warnings=warnings)


def _with_aliases(parameters: dict[str, ParameterSummary], study: Study) -> dict[str, ParameterSummary]:
    return parameters | {alias: parameters[name] for alias, name in study.aliases.items() if name in parameters}


def _marginal(parameter: Parameter, study: Study, sample: Sample) -> ParameterSummary:
    diagnostics = sample.diagnostics[parameter.name]
    return ParameterSummary(
        **asdict(describe(sample.draws.values[parameter.name])),
        unit=parameter.quantity.unit,
        kind="physical" if parameter.physical else "error",
        rhat=_finite(diagnostics.rhat),
        ess_bulk=_finite(diagnostics.ess_bulk),
        ess_tail=_finite(diagnostics.ess_tail),
        drift=_finite(diagnostics.drift),
        truth=study.truth.get(parameter.name),
    )


def _parameter(marginal: ParameterSummary, found: ParameterFindings, findings: Findings) -> ParameterSummary:
    if cautious := findings.characteristic.get(found.parameter.name):
        marginal = replace(
            marginal,
            characteristic_mean=cautious.mean,
            characteristic_local=cautious.local,
            characteristic_test=cautious.test,
        )
    return replace(
        marginal,
        fit=_finite(found.estimate.value),
        fit_stderr=_finite(found.estimate.standard_error),
        fit_status=found.estimate.status,
        identified=found.identifiability.verdict,
        reason=identification_reason(found, marginal, findings),
        width_ratio=found.identifiability.width_ratio,
        profile=found.identifiability.profile,
        prior_sensitivity=found.prior_sensitivity,
    )


def _test(found: TestFindings) -> TestSummary:
    test, fit = found.test, found.fit
    return TestSummary(
        model=test.model.name,
        role=test.role,
        source=test.source,
        derived=test.derived,
        readings=test.reading_count,
        specimens=len(test.specimens),
        notes=list(test.notes),
        size_p=fit.size_p if fit else None,
        shape_p=fit.shape_p if fit else None,
        relative_miss=_finite(fit.relative_miss) if fit else None,
        conflict=fit.conflict if fit else None,
        score=found.held_out.score if found.held_out else None,
        validity=found.validity,
        pressing=fit.truncation if fit else [],
    )


def _prediction(answer: Answer) -> PredictionSummary:
    prediction, output, decision = answer.prediction, answer.prediction.output, answer.decision
    field_inputs = ["field inputs"] if answer.has_field_inputs else []
    summary = PredictionSummary(
        title=prediction.title or prediction.name,
        model=prediction.model.name,
        output=output.name,
        unit=output.unit,
        meaning=output.meaning,
        percent=output.percent,
        input_units={name: prediction.model.numeric(name).unit for name in prediction.varying},
        rows=[_row(answer, index) for index in range(prediction.size)],
        headline_row=answer.headline_row,
        limit=answer.rows[answer.headline_row].limit,
        limit_output=prediction.limit_output.output.name if prediction.limit_output else None,
        fails=prediction.fails,
        includes=["parameters", *field_inputs, *answer.errors],
        drivers=answer.drivers,
        extrapolation=answer.extrapolation,
        distance=answer.distance,
        validity=answer.validity,
        prior_sensitivity=answer.prior_sensitivity,
        not_shown=answer.missing_inputs,
        decision=decision,
        chosen=decision.verdicts[decision.chosen].inputs or None if decision and decision.chosen is not None else None,
        calculation=answer.calculation,
        other_errors=answer.other_errors,
    )
    return _with_any_row(summary, answer.reliability.any_row) if answer.reliability else summary


def _row(answer: Answer, index: int) -> RowSummary:
    row, exceedance = answer.rows[index], answer.rows[index].exceedance
    inputs = {name: float(values[index]) for name, values in answer.prediction.varying.items()}
    summary = RowSummary(
        **asdict(row.total),
        inputs={name: value if math.isfinite(value) else "inf" for name, value in inputs.items()},
        p_exceed=exceedance.probability if exceedance else None,
        p_exceed_mcse=exceedance.monte_carlo_error if exceedance else None,
        p_exceed_text=exceedance_text(exceedance) if exceedance else None,
        limit=row.limit,
        parameters_only=row.parameters_only,
        share_without_answer=row.share_without_answer,
        beside=row.beside,
        governed_by=row.governed_by,
    )
    if answer.reliability is None:
        return summary
    chance = answer.reliability.rows[index]
    return replace(
        summary,
        p_fail=chance.probability,
        p_fail_error=chance.error,
        p_fail_text=chance_text(chance),
        p_fail_method=chance.method,
        p_fail_bound=chance.bound,
        p_fail_without_answer=chance.without_answer,
        reliability_index=chance.index,
        reliability_index_error=chance.index_error,
        failure_drivers=answer.reliability.causes.get(index, []),
    )


def _with_any_row(summary: PredictionSummary, chance: Chance) -> PredictionSummary:
    return replace(
        summary,
        p_fail_any=chance.probability,
        p_fail_any_error=chance.error,
        p_fail_any_text=chance_text(chance),
        p_fail_any_bound=chance.bound,
        reliability_index_any=chance.index,
        reliability_index_any_error=chance.index_error,
    )


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None

"""Everything that is said about a study's parameters and tests, as it stands in summary.json, with its warnings."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..display import listing
from ..errors import Notice
from ..inference.fit import point_fit
from ..inference.optimiser import Linearised
from ..inference.result import Sample
from ..likelihood.posterior import Posterior
from ..likelihood.priors import Priors
from ..study.types import Study
from .agreement import Agreement
from .conflict import conflict_warnings, conflicts
from .forecast import describe, stream
from .identifiability import identify
from .sensitivity import log_prior, power_scaling
from .validity import pressing, pressing_warnings, validity

_MOSTLY = 0.5
_FEW_READINGS = 10


@dataclass(frozen=True)
class Findings:
    summary: dict[str, Any]
    agreements: list[Agreement]
    warnings: list[Notice]


def examine(study: Study, sample: Sample, modes: list[Linearised]) -> Findings:
    posterior = Posterior.of(study)
    parameters, parameter_warnings = _parameters(study, posterior, sample, modes)
    found = conflicts(posterior, modes[0]) if modes else {}
    pressed = pressing(posterior, sample.draws.subset(1000), stream(sample.settings["seed"], "pressing"))
    agreements = [Agreement.of(test, sample.draws, stream(sample.settings["seed"], test.name)) for test in study.tests]

    tests, warnings = {}, []
    outside: dict[tuple[str, str], list[str]] = {}
    for agreement in agreements:
        test, few = agreement.likelihood.test, agreement.draws.subset(500)
        limits = validity(test, few, agreement.likelihood.forward(few)) if few.count else []
        fitted = test.role == "fit"
        tests[test.name] = {
            "model": test.model.name,
            "role": test.role,
            "source": test.source,
            "readings": len(agreement.likelihood.rows),
            "specimens": len(test.specimens),
            "notes": list(test.notes),
            "size_p": agreement.size_p() if fitted else None,
            "shape_p": agreement.shape_p() if fitted else None,
            "conflict": asdict(found[test.name]) if test.name in found else None,
            "score": agreement.score() if few.count and not fitted else None,
            "validity": [asdict(each) for each in limits],
            "pressing": [asdict(each) for each in pressed.get(test.name, [])],
        }
        warnings += agreement.warnings() + pressing_warnings(test.name, pressed.get(test.name, []))
        for each in limits:
            if fitted and (each.share or 0) > _MOSTLY:
                outside.setdefault((each.code, each.message), []).append(test.name)
    for (code, message), names in outside.items():
        warnings.append(Notice(code, f"In {listing(names)}, at some readings or all, it is likely that {message}."))
    readings, unknowns = (
        sum(len(each.rows) for each in posterior.likelihoods),
        sum(each.physical for each in study.parameters),
    )
    if unknowns and readings < max(_FEW_READINGS, 2 * unknowns):
        message = (
            f"The data are thin (readings: {readings}; parameters: {unknowns}), and can hardly test the model or "
            "the assumed errors."
        )
        warnings.append(Notice("thin_data", message))
    return Findings(parameters | {"tests": tests}, agreements, warnings + conflict_warnings(found) + parameter_warnings)


def marginals(study: Study, sample: Sample) -> dict[str, dict[str, Any]]:
    """What the draws alone say of each parameter."""
    return {
        each.name: {
            "unit": each.quantity.unit,
            "kind": "physical" if each.physical else "error",
            **describe(sample.draws.values[each.name]),
            **{
                key: _number(sample.diagnostics.loc[each.name, key])
                for key in ("rhat", "ess_bulk", "ess_tail", "drift")
            },
            "truth": study.truth.get(each.name),
        }
        for each in study.parameters
    }


def _parameters(
    study: Study, posterior: Posterior, sample: Sample, modes: list[Linearised]
) -> tuple[dict[str, Any], list[Notice]]:
    if not modes:
        return {"parameters": {}, "combinations": [], "fit": None}, []
    fit, priors, draws = point_fit(posterior, modes), Priors(study.parameters), sample.draws
    verdicts, combinations, warnings = identify(study, fit, draws)
    weight, table = log_prior(priors, draws), marginals(study, sample)
    for name, scaled in zip(priors.names, priors.scaled(draws).T, strict=True):
        best, sensitivity = fit.table.loc[name], power_scaling(scaled, weight)
        table[name] |= {
            "fit": _number(best["fit"]),
            "fit_stderr": _number(best["fit_stderr"]),
            "fit_status": best["fit_status"],
        }
        table[name] |= asdict(verdicts[name]) | {"prior_sensitivity": sensitivity and asdict(sensitivity)}
    method = {"priors_took_part": fit.with_priors, "method": fit.method}
    return {"parameters": table, "combinations": [asdict(each) for each in combinations], "fit": method}, warnings


def _number(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None

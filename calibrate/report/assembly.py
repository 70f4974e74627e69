"""A sampled study, to the files of its folder."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.agreement import Agreement
from ..analysis.answers import Answer
from ..analysis.findings import Findings, marginals
from ..errors import Notice
from ..inference.result import Sample
from ..provenance import fingerprint, versions
from ..results import frames
from ..results.folder import FORMAT
from ..results.posterior_file import to_netcdf
from ..results.run import INPUTS, POSTERIOR, QUESTIONS, REPORT, SUMMARY, Run
from ..study.types import Study
from .page import render

_SIMULATED = Notice("simulated", "The data are simulated. Nothing here describes a real soil or reinforcement.")


def bare_run(study: Study, sample: Sample, fault: Notice | None = None) -> Run:
    """The posterior, its inputs and its marginals: all that a report could be made from again."""
    settings = sample.settings
    warnings = [
        *sample.warnings,
        *([fault] if fault else []),
        *[_SIMULATED] * (study.origin == "simulated"),
        *study.warnings,
    ]
    summary = {
        "format": FORMAT,
        "name": study.name,
        "title": study.title,
        "origin": study.origin,
        "converged": sample.converged,
        "parameters": marginals(study, sample),
        "predictions": {},
        "warnings": [asdict(each) for each in warnings],
        "provenance": {
            "seed": settings["seed"],
            "versions": versions(),
            "inputs_sha256": study.sha256,
            "fingerprint": fingerprint(study, settings["seed"], settings["ess"], settings["max_steps"]),
            "sampler": settings,
        },
    }
    files = {POSTERIOR: to_netcdf(sample, {each.name: each.quantity.unit for each in study.parameters})}
    return Run(files | {INPUTS + name: content for name, content in study.files.items()} | {SUMMARY: to_json(summary)})


def full_run(bare: Run, study: Study, sample: Sample, findings: Findings, answers: list[Answer]) -> Run:
    summary = _with_answers(bare.summary | findings.summary, findings.warnings, answers)
    files = {"readings.csv": frames.to_csv(_labelled(_readings(findings.agreements), study))}
    return _finished({**bare.files, **files}, summary, study, sample, findings.agreements, answers)


def prediction_run(run: Run, questions: Study, answers: list[Answer], seed: int) -> Run:
    """New answers with the stored run's posterior and its warnings about the calibration."""
    warnings = [each for each in run.summary["warnings"] if each["prediction"] is None]
    provenance = run.summary["provenance"] | {"prediction_seed": seed, "questions_sha256": questions.sha256}
    summary = _with_answers(
        run.summary | {"warnings": warnings, "provenance": provenance}, list(questions.warnings), answers
    )
    files = {name: each for name, each in run.files.items() if name == POSTERIOR or name.startswith(INPUTS)}
    files |= {QUESTIONS + name: content for name, content in questions.files.items()}
    return _finished(files, summary, run.study, None, [], answers)


def to_json(summary: dict[str, Any]) -> bytes:
    return json.dumps(summary, indent=1, ensure_ascii=False, allow_nan=False).encode()


def _with_answers(summary: dict[str, Any], warnings: list[Notice], answers: list[Answer]) -> dict[str, Any]:
    added = [asdict(each) for each in (*warnings, *(notice for answer in answers for notice in answer.warnings))]
    return summary | {
        "predictions": {each.forecast.prediction.name: each.summary for each in answers},
        "warnings": summary["warnings"] + [each for each in added if each not in summary["warnings"]],
    }


def _finished(
    files: dict[str, bytes], summary: dict[str, Any], study: Study, sample: Sample | None, agreements: list[Agreement],
    answers: list[Answer],
) -> Run:  # fmt: skip
    page, figures = render(summary, study, sample, agreements, answers)
    files |= {SUMMARY: to_json(summary), REPORT: page.encode()}
    files["parameters.csv"] = frames.to_csv(_labelled(frames.parameter_table(summary), study))
    files["predictions.csv"] = frames.to_csv(_labelled(frames.prediction_table(summary), study))
    return Run(files | {f"figures/{name}": content for name, content in figures.items()})


def _labelled(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    return table.assign(origin="simulated") if study.origin == "simulated" else table


def _readings(agreements: list[Agreement]) -> pd.DataFrame:
    """Each reading that was used, beside what the posterior says of it."""
    frames = []
    for agreement in (each for each in agreements if each.draws.count):
        test = agreement.likelihood.test
        for observed, block in agreement.likelihood.blocks:
            columns = {"test": test.name, "role": test.role, "place": np.array(test.places)[observed.rows]}
            columns |= {
                "output": observed.output.name,
                "unit": observed.output.unit,
                "low": observed.low,
                "high": observed.high,
            }
            for name, band in (("model", agreement.model_band), ("new_reading", agreement.predictive_band)):
                columns |= {f"{name}_{q}": values[block] for q, values in zip(("q05", "q50", "q95"), band, strict=True)}
            frames.append(pd.DataFrame(columns))
    return pd.concat(frames) if frames else pd.DataFrame(columns=["test"])

"""A run's result: the files of its folder, and what they hold."""

import html
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError, Notice
from ..inference.result import Sample
from ..study.loading import extend, read_study
from ..study.source import Source
from ..study.types import STUDY_FILE, Study
from . import folder, frames
from .posterior_file import from_netcdf

SUMMARY, POSTERIOR, REPORT = "summary.json", "posterior.nc", "report.html"
INPUTS, QUESTIONS = "inputs/", "questions/"


@dataclass(frozen=True)
class Run:
    """What `run` and `predict` return, and `open_run` reads. Units are kPa, m, kN and degrees."""

    files: Mapping[str, bytes] = field(repr=False)
    """Everything that `save` writes, by path."""

    @cached_property
    def summary(self) -> dict[str, Any]:
        """summary.json."""
        return json.loads(self.files[SUMMARY])

    @property
    def converged(self) -> bool:
        return self.summary["converged"]

    @property
    def warnings(self) -> list[Notice]:
        return [Notice(each["code"], each["message"], each["prediction"]) for each in self.summary["warnings"]]

    @property
    def parameters(self) -> pd.DataFrame:
        """A row for each parameter."""
        return frames.parameter_table(self.summary)

    @property
    def predictions(self) -> pd.DataFrame:
        """A row for each row of each prediction."""
        return frames.prediction_table(self.summary)

    @property
    def draws(self) -> pd.DataFrame:
        """The posterior: a row for each draw, a column for each parameter."""
        return pd.DataFrame({name: self._sample.draws.values[name] for name in self.summary["parameters"]})

    @cached_property
    def study(self) -> Study:
        return read_study(self._source(INPUTS))

    def save(self, out: str | Path) -> None:
        """Write the folder, in place of any earlier result there."""
        folder.write_folder(self.files, Path(out))

    @cached_property
    def _sample(self) -> Sample:
        return from_netcdf(self.files[POSTERIOR])

    @property
    def _questions(self) -> Study:
        """The study whose predictions these are."""
        asked_later = QUESTIONS + STUDY_FILE in self.files
        return extend(self.study, self._source(QUESTIONS).document, "predictions") if asked_later else self.study

    def _source(self, prefix: str) -> Source:
        files = {name.removeprefix(prefix): each for name, each in self.files.items() if name.startswith(prefix)}
        return Source.from_files(self.summary["name"], files)

    def _repr_html_(self) -> str:
        if REPORT not in self.files:
            return self.parameters.to_html()
        # A frame keeps the report's styles and the notebook's apart.
        page = html.escape(self.files[REPORT].decode())
        return f'<iframe sandbox srcdoc="{page}" style="width:100%;height:44em;border:0"></iframe>'


def open_run(run: str | Path | Run) -> Run:
    """Read a run's folder."""
    if isinstance(run, Run):
        return run
    files = folder.read_folder(Path(run))
    try:
        folder.check_format(json.loads(files[SUMMARY])["format"], run)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{run}: {SUMMARY} is missing or damaged, or this is not a run's folder") from None
    changed = [name for name in folder.edited(Path(run), files) if name == POSTERIOR or name.startswith(INPUTS)]
    if changed:
        raise InputError(
            f"{run}: {changed[0]} has been changed or removed, so the posterior and its inputs no longer "
            "match; run the study again"
        )
    return Run(files)

"""Loads a study that may include a stored run.

This is here because the study reader does not know about run folders.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..common.errors import InputError, Notice
from ..common.problems import at
from ..parallel import numerical_work
from ..study.loading import read_study
from ..study.overrides import overridden
from ..study.source import Source, StudyLike
from ..study.types import STUDY_FILE, Study
from . import layout
from .run import Run, load_result, open_run, summary_of

_AS_READ_THEN = Notice(
    "read_differently",
    "this version would read the run's files, or fill in its defaults, in another way. Its readings and priors are "
    "taken as they were then. For today's, include its inputs/study.toml.",
)


@numerical_work()
def load_study(
    study: StudyLike | Study | Run,
    data: Mapping[str, pd.DataFrame] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
) -> Study:
    """Read and check a study.

    Args:
        study: A path, a bundled study's name, a dictionary laid out as the file is, a `Study`, or a stored run or
            its folder, whose files are then read again.
        data: DataFrames to use in place of the tests' files, by test name, with units in their column names.
        overrides: New values by dotted key, such as `{"soils.dense.nu_m": 0.3}`. None removes a key. The study's
            notes list the changes.

    Returns:
        The study. A `Study` with no overrides is returned as it is.

    Raises:
        InputError: With every fault that was found.
    """
    if isinstance(study, str | Path) and Path(study, layout.SUMMARY).is_file() and not Path(study, STUDY_FILE).exists():
        study = open_run(study)
    if data and isinstance(study, Study | Run):
        raise InputError("data can be given only with a study that is still to be read")
    if isinstance(study, Study) and not overrides:
        return study
    if isinstance(study, Run):
        stored = {
            name.removeprefix(layout.INPUTS): each
            for name, each in study.files.items()
            if name.startswith(layout.INPUTS)
        }
        source = _from_files(summary_of(study).name, stored)
    else:
        source = _from_files(study.name, study.files) if isinstance(study, Study) else open_source(study, data)
    if overrides:
        with at(source.label):
            source.text = overridden(source.document, overrides)
    return read_study(source)


def _from_files(name: str, files: Mapping[str, bytes]) -> Source:
    return replace(Source.from_files(name, files), read_run=_study_of_run)


def open_source(study: StudyLike, data: Mapping[str, pd.DataFrame] | None = None) -> Source:
    """Return the study's source, set up so that it can include stored runs."""
    return replace(Source.open(study, data), read_run=_study_of_run)


def _study_of_run(folder: Path) -> Study | None:
    """Return the study stored in a run's folder, or None if it is not a run.

    A changed model gives no warning, since the run's posterior is not used.
    """
    if not any((folder / name).exists() for name in (layout.POSTERIOR, layout.SUMMARY)):
        return None
    result = load_result(open_run(folder))
    about_the_run = [each for each in (*result.changes, *result.summary.warnings) if each not in result.study.warnings]
    if any(each.code == _AS_READ_THEN.code for each in about_the_run):
        return replace(result.study, warnings=(*result.study.warnings, _AS_READ_THEN))
    return result.study

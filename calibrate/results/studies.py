"""Loads a study that may include a stored run.

This is here because the study reader does not know about run folders.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..common.errors import InputError, Notice
from ..study.loading import read_study
from ..study.source import Source, StudyLike
from ..study.types import Study
from . import layout
from .run import load_result, open_run

_AS_READ_THEN = Notice(
    "read_differently",
    "this version would read the run's files, or fill in its defaults, in another way. Its readings and priors are "
    "taken as they were then. For today's, include its inputs/study.toml.",
)


def load_study(study: StudyLike | Study, data: Mapping[str, pd.DataFrame] | None = None) -> Study:
    """Read and check a study.

    Args:
        study: A path, a bundled study's name, or a dictionary laid out as the file is.
        data: DataFrames to use in place of the tests' files, by test name, with units in their column names.

    Returns:
        The study. If `study` is already a `Study`, it is returned as it is.

    Raises:
        InputError: With every fault that was found.
    """
    if isinstance(study, Study):
        if data:
            raise InputError("data can be given only with a study that is still to be read")
        return study
    return read_study(open_source(study, data))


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

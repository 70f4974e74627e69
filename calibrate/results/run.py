"""`Run`, the public view of a stored run, and its conversion to a typed `Result`."""

import html
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pandas as pd

from reinforced_soil.core.errors import unknown

from ..common.errors import InputError, Notice
from ..common.problems import at
from ..study.types import Study
from . import folder, format_2, frames, layout
from .format_1 import migration
from .posterior_file import from_netcdf, predictions_from_netcdf
from .result import Result
from .rounded_frame import RoundedFrame
from .summary import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Run:
    """A run's posterior, predictions and report, as `run`, `predict` and `open_run` return them.

    Units are kPa, m, kN and degrees.

    Attributes:
        files: The contents of every file that `save` writes, by path.
    """

    files: Mapping[str, bytes] = field(repr=False)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The contents of summary.json as a dictionary, as it was stored."""
        return json.loads(self.files[layout.SUMMARY])

    @property
    def converged(self) -> bool:
        """Whether the sampler converged. If it did not, do not use the results."""
        return summary_of(self).converged

    @property
    def warnings(self) -> list[Notice]:
        """The warnings stored with the run, each a `Notice` with a `code` and a `message`."""
        return summary_of(self).warnings

    @property
    def parameters(self) -> pd.DataFrame:
        """A table with a row for each parameter.

        It gives the unit, the posterior mean, standard deviation and quantiles, the point fit, the profile-likelihood
        interval, whether the data identify the parameter, and its convergence diagnostics.
        """
        return RoundedFrame(frames.parameter_table(summary_of(self)))

    @property
    def predictions(self) -> pd.DataFrame:
        """A table with a row for each row of each prediction.

        It gives the swept inputs, and the mean, standard deviation and quantiles of the output. A prediction with a
        limit also has its probability of failure, `p_fail`, and its `reliability_index`.
        """
        return RoundedFrame(frames.prediction_table(summary_of(self)))

    @property
    def draws(self) -> pd.DataFrame:
        """A table of the posterior's draws, with a row for each draw and a column for each parameter."""
        values = from_netcdf(self.files[layout.POSTERIOR]).draws.values
        return pd.DataFrame({name: values[name] for name in summary_of(self).parameters})

    def prediction_draws(self, name: str, *, limit: bool = False) -> pd.DataFrame:
        """Return a prediction's draws, including model error and scatter.

        Args:
            name: The prediction's name.
            limit: Whether to give the draws of its limit instead.

        Returns:
            A table with a row for each draw and a column for each row of the prediction. Its index refers to the rows
            of `draws`. A value is NaN where the model has no answer.

        Raises:
            InputError: If the name is unknown, the run was stored without the draws, or there is no limit to return.
        """
        stored, known = predictions_from_netcdf(self.files[layout.POSTERIOR]), summary_of(self).predictions
        if name not in known:
            raise InputError(unknown("prediction", name, known))
        if name not in stored:
            raise InputError(f"this run was stored without the draws of {name}; ask for it again with predict")
        values = stored[name].limits if limit else stored[name].values
        if values is None:
            raise InputError(f"prediction {name} has no limit")
        return pd.DataFrame(values, index=stored[name].positions).rename_axis(columns="row")

    @cached_property
    def study(self) -> Study:
        """The study as it was read for this run. Its models must be loaded."""
        return load_result(self).study

    def save(self, out: str | Path) -> None:
        """Write the run's folder.

        Args:
            out: A new or empty folder, or one with an earlier result of this kind, which is replaced.
        """
        folder.write_folder(self.files, Path(out))

    def to_arviz(self) -> Any:
        """Return the run in ArviZ's own container, for its summaries, plots and leave-one-out.

        The run's models must be loaded. If the groups would hold over 4 million values, the chains are thinned evenly.
        A prediction that cannot be reproduced, as in some runs of format 1, is left out with a warning.

        Returns:
            An `InferenceData` with ArviZ 0.x, or an `xarray.DataTree` with 1.x. It holds the posterior, the prior, the
            observed data, the posterior predictive, the pointwise log-likelihood, the sample statistics and the
            predictions, as far as the run has them.
        """
        from .inference_data import to_arviz

        return to_arviz(load_result(self))

    @property
    def figures(self) -> list[str]:
        """The names of the report's figures, for `plot`. The run must be finished, and its models loaded."""
        return _export_module("figures").figure_names(_finished_result(self))

    def plot(self, name: str) -> "Figure":
        """Draw one of the report's figures again, at a journal's column width.

        Args:
            name: One of `figures`.

        Returns:
            A new Matplotlib figure, to change or to save. Pyplot does not manage it.

        Raises:
            InputError: If the name is unknown, or the run is unfinished.
        """
        return _export_module("figures").plot(_finished_result(self), name)

    def export(self, folder: str | Path) -> None:
        """Write vector figures, LaTeX and CSV tables, methods with references, and finite-element parameters.

        Args:
            folder: A new or empty folder, or an earlier export, which is replaced. Files that you added or edited
                there are kept.

        Raises:
            InputError: If the folder holds anything else, or the run is unfinished.
        """
        _export_module("writing").write_export(_finished_result(self), Path(folder))

    def __repr__(self) -> str:
        summary = summary_of(self)
        counts = {"test": len(summary.tests), "parameter": len(summary.parameters)}
        counts |= {"prediction": len(summary.predictions), "warning": len(summary.warnings)}
        facts = [f"{summary.origin} data"] if summary.origin else []
        facts.append("converged" if summary.converged else "NOT converged")
        facts += [f"{count} {noun}{'s' * (count > 1)}" for noun, count in counts.items() if count]
        return f"<Run {summary.title!r}: {', '.join(facts)}{'' if summary.finished else ', unfinished'}>"

    def _repr_html_(self) -> str:
        if layout.REPORT not in self.files:
            return self.parameters.to_html()
        # A frame keeps the report's styles and the notebook's apart.
        # Without a base of its own, a link in its contents would load the notebook there.
        page = html.escape(self.files[layout.REPORT].decode().replace("<head>", '<head><base href="about:srcdoc">', 1))
        return f'<iframe sandbox srcdoc="{page}" style="width:100%;height:44em;border:0"></iframe>'


def _export_module(name: str) -> ModuleType:
    """Return a module of the export stage. That stage is built on this one, so it is loaded only on a user's call."""
    return import_module(f"..export.{name}", __package__)


def _finished_result(run: Run) -> Result:
    result = load_result(run)
    if not result.summary.finished:
        raise InputError(
            f"{result.summary.name}: this run holds only its posterior; finish it first, with calibrate report RUN_DIR"
        )
    return result


def open_run(run: str | Path | Run) -> Run:
    """Read a run's folder, in any released format. The run's models need not be loaded.

    Args:
        run: The folder that `run` or `predict` wrote. A `Run` is returned as it is.

    Returns:
        The stored run.

    Raises:
        InputError: If the folder is not a run, is in a newer format, or has an altered posterior, input or summary.
    """
    if isinstance(run, Run):
        return run
    contents = folder.read_folder(Path(run))
    files = contents.files
    try:
        folder.check_format(json.loads(files[layout.SUMMARY])["format"], run)
        Summary.from_json(files[layout.SUMMARY])
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{run}: {layout.SUMMARY} is missing or damaged, or this is not a run's folder") from None
    if layout.SUMMARY in contents.edited:
        raise InputError(
            f"{run}: {layout.SUMMARY} has been changed, so its figures are not the run's; "
            "restore it, or run the study again"
        )
    for name in contents.edited:
        if name in (layout.POSTERIOR, layout.RECORD, layout.PLOTTED) or name.startswith(layout.INPUTS):
            raise InputError(
                f"{run}: {name} has been changed or removed, so the posterior and its inputs no longer "
                "match; run the study again"
            )
        if name == layout.READINGS and layout.RECORD not in files:
            files.pop(name, None)  # format 1 relies on it, and a user's edit says nothing of what was fitted
    return Run(files)


def summary_of(run: Run) -> Summary:
    """Return the run's summary as a typed `Summary`."""
    return Summary.from_json(run.files[layout.SUMMARY])


def load_result(run: str | Path | Run) -> Result:
    """Return everything that a run holds, as a `Result`. Its models must be loaded."""
    stored = open_run(run)
    summary = summary_of(stored)
    read = migration.read_result if summary.format == 1 else format_2.read_result
    with at(summary.name if isinstance(run, Run) else str(run)):
        return read(stored.files, summary)

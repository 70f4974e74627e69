"""The names of the files in a run's folder."""

from collections.abc import Mapping

SUMMARY = "summary.json"
POSTERIOR = "posterior.nc"
REPORT = "report.html"
RECORD = "record.json"
PLOTTED = "plotted.json"
PARAMETERS = "parameters.csv"
PREDICTIONS = "predictions.csv"
READINGS = "readings.csv"
FIGURES = "figures/"
INPUTS = "inputs/"
QUESTIONS = "questions/"


def under(prefix: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the files of one subfolder, by their names within it."""
    return {name.removeprefix(prefix): content for name, content in files.items() if name.startswith(prefix)}


def put_under(prefix: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the files with `prefix` added to each name."""
    return {prefix + name: content for name, content in files.items()}

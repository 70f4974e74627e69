"""The draft's test of a data file: its lines, and the columns that it does not use."""

from dataclasses import dataclass, replace

from reinforced_soil import Model, TypicalTest
from reinforced_soil.core.typical import Header

from ..tables.ags import AgsTable
from . import shapes
from .answers import Answers
from .channels import dimensions_needed, size_column
from .curves import Curve, by_gauge
from .data_lines import column_lines, peak_lines, remark_lines
from .headings import Heading
from .inputs import own_values
from .kinds import Clues
from .matching import Match, measured, plain_header
from .questions import complete
from .samples import choose_samples
from .toml import quoted

_TAKEN_AS_PEAK = "the rows are no curve, so each is taken as a peak"


@dataclass(frozen=True)
class Lab:
    """The drafted test: its curves, its lines in the study, the unused columns, and notes for the user."""

    curves: list[Curve]
    lines: list[str]
    left_alone: list[Heading]
    notes: tuple[str, ...] = ()


def lab_test(
    model: type[Model], typical: TypicalTest, found: list[Curve], source: list[str], answers: Answers, clues: Clues
) -> Lab:
    """Return the drafted test for the curves `found` in a file. `source` is the lines that name the file."""
    load = next((name for name in typical.peaks if name in found[0].matches), None)
    if load and not measured(model, found[0].matches):
        peaks = [peak for curve in found for peak in _peaks(model, curve, load, own_values(found))]
        header = plain_header(typical.peaks[load], "" if peaks else _TAKEN_AS_PEAK)
        as_peaks = [_with_peak(model, curve, load, header) for curve in found]
        if not peaks:
            found = as_peaks
        elif _can_be_copied(found) and not (answers.columns or answers.values):
            return _peaks_only_test(model, found, as_peaks, peaks, source)
    sample_lines, sample_notes = choose_samples(found, answers)
    missing = complete(model, typical, found, answers, clues)
    curves = [each for curve in found for each in by_gauge(model, curve)]
    windows = shapes.windows(model, typical, curves[0])
    # A rule holds for every curve, so a stage is chosen only if each file gives it the same number.
    of_files = [{each.line for each in shapes.windows(model, typical, curve)} for curve in curves if curve.file]
    windows = [each for each in windows if not each.is_stage or all(each.line in own for own in of_files)]
    lines = [
        *source,
        *column_lines(model, curves),
        *sample_lines,
        *(each.line for each in windows),
        *shapes.after_start(model, typical, curves),
        *shapes.until_peak(model, typical, curves),
        *remark_lines(typical, curves[0]),
    ]
    notes = tuple(f"Confirm the rows by {quoted(each.heading.label)}: {each.advice}." for each in windows)
    return Lab(
        curves,
        lines,
        _unused_columns(curves, [each.heading.label for each in windows]),
        (*sample_notes, *notes, *missing),
    )


def _with_peak(model: type[Model], curve: Curve, load: str, header: Header) -> Curve:
    output = header.name
    peak = Match(header, model.outputs[output], curve.matches[load].heading)
    return replace(curve, matches={name: each for name, each in curve.matches.items() if name != load} | {output: peak})


def _peaks(model: type[Model], curve: Curve, load: str, own: list[str]) -> list[shapes.Peak]:
    constants = {name: each.value for name, each in curve.stated.items() if name in own}
    return [replace(peak, inputs=constants | peak.inputs) for peak in shapes.peaks(model, curve, load)]


def _can_be_copied(curves: list[Curve]) -> bool:
    """Return whether every number is known without the user's help."""
    matches = [match for curve in curves for match in curve.matches.values()]
    stated = [curve.stated.get(name) for curve in curves for name in own_values(curves)]
    in_doubt = any(each.lacks_unit or each.header.per or each.header.doubt or each.rivals for each in matches)
    return not in_doubt and all(each and not each.unit_assumed for each in stated)


def _peaks_only_test(
    model: type[Model], found: list[Curve], as_peaks: list[Curve], peaks: list[shapes.Peak], source: list[str]
) -> Lab:
    """Return a test of the peak loads only, for curves in which no column is an output of the model."""
    (output,) = measured(model, as_peaks[0].matches)
    for curve in as_peaks:
        curve.stated = {name: each for name, each in curve.stated.items() if name not in curve.matches}
    note = f"No column is an output of {quoted(model.name)}, so only each curve's peak was copied from the file."
    lines = [
        *peak_lines(model, output, peaks),
        f"# {note}",
        "# To fit the curves, put these lines in their place, and add a column for an output:",
        *(f"#   {line}" for line in (*source, *column_lines(model, found))),
    ]
    return Lab(as_peaks, lines, _unused_columns(found, []), (note,))


def _unused_columns(curves: list[Curve], windows: list[str]) -> list[Heading]:
    """Return the unused columns, with each header once, however many sheets have it."""
    used = {(curve.file, curve.sheet, column) for curve in curves for column in curve.taken}
    for curve in curves:
        others = [curve.labels, *(size_column(curve, name) for name in dimensions_needed(curve))]
        if isinstance(curve.table, AgsTable):
            others += [each for each in curve.headings if curve.table.is_key(each.column)]
        used |= {(curve.file, curve.sheet, each.column) for each in others if each}
    spare = {
        each.label: each
        for curve in curves
        for each in curve.headings
        if (curve.file, curve.sheet, each.column) not in used and (each.column.titles or each.has_numbers)
    }
    return [each for label, each in spare.items() if label not in windows]

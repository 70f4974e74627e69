"""The whole draft: its materials, one test and one prediction."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from reinforced_soil import Model, TypicalTest, get_model
from reinforced_soil.core.typical import Kind

from ..common import limits
from ..common.errors import InputError
from ..common.problems import at
from ..tables.files import read_bytes
from ..tables.options import ReadOptions
from .answers import Answers
from .case_lines import assignment, case_lines, material_lines
from .curves import Curve
from .data_lines import described
from .inputs import DraftInputs, draft_inputs, outputs_of, shared_values
from .kinds import Clues, choose_kind, named_kind
from .lab import Lab, lab_test
from .placeholders import trial
from .sheets import Contents, join_files, read_contents
from .toml import quoted, written

_OPENING = """\
# Check it with `calibrate run FILE --check`, and run it with `calibrate run FILE`.
format = 1
title = "{model} calibration"
origin = "{origin}"
draft = true  # the report warns until you have replaced every value marked CHANGE, and removed this line

# How far the model may be from the truth: "inferred", "none", or as in {{ cov = 0.1 }}.
model_error = "inferred"

# A number needs its unit. A prior may stand wherever a number does:
#   {{ prior = "normal", mean = ..., sd = ... }}      {{ prior = "lognormal", median = ..., gsd = 2 }}
#   {{ prior = "uniform", low = ..., high = ... }}    {{ prior = "loguniform", low = ..., high = ... }}"""
_MAX_CANDIDATES = 6
_SIMULATED = re.compile("simulated|synthetic data", re.IGNORECASE)


@dataclass(frozen=True)
class Draft:
    """A study that `init` wrote.

    Attributes:
        path: The study file.
        left_alone: The headers of the columns that it does not read.
        notes: A sentence on each choice that was made for you.
    """

    path: Path
    left_alone: tuple[str, ...]
    notes: tuple[str, ...]


def write_starter(
    name: str, files: Sequence[Path], out: Path, options: ReadOptions, material: str | None, answers: Answers
) -> Draft:
    """Write a draft study for the named model to `out`, and return its `Draft`. An existing file is refused."""
    with at("init"):
        model = get_model(name)
        typical = model.typical_test
        if not typical:
            raise InputError(f"{model.name} has no typical_test to start a study from")
        if not files and (options.sheet or options.group):
            raise InputError("a sheet or a group needs a data file")
        if not files and (answers.columns or answers.units or answers.values or answers.samples):
            raise InputError("a column, a unit, a value or a sample needs a data file")
        if len({each.resolve() for each in files}) < len(files):
            raise InputError("a file is named twice")
        asked = None if material is None else named_kind(model, typical, material)
    if out.exists():
        raise InputError(f"{out}: this is already there, and is left as it is; choose another name with --out")

    contents, lab, about = Contents([], [], ""), Lab([], [], []), ""
    if files:
        read = {_relative(each, out): _read(model, typical, each, options) for each in files}
        contents = join_files(model, typical, read) if len(files) > 1 else next(iter(read.values()))
        source = [f"data = {quoted(path)}" for path in read if len(files) == 1]
        source += [f"read.group = {quoted(options.group)}"] if options.group else []
        about = "\n".join([*(each.name for each in files), contents.text])
        with at(", ".join(map(str, files))):
            lab = lab_test(model, typical, contents.curves, source, answers, Clues(asked, about))
    with at("init"):
        answers.refuse_unused()
        kind, why = choose_kind(model, typical, lab.curves, Clues(asked, about))
        kind_lines = _kind_lines(model, typical, lab.curves, kind, why)
        origin = "measured" if files and not _SIMULATED.search(about) else "simulated"
        lines = [
            _OPENING.format(model=model.name, origin=origin),
            *kind_lines,
            *_study_lines(model, typical, lab, contents.other_sheets, kind),
        ]
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_text("\n".join(lines) + "\n", encoding="utf-8")
    notes = [*_notes(lab, contents.other_sheets), *lab.notes]
    if kind and kind_lines:
        notes.append(f"The priors are for {kind.name} reinforcement, {why}.")
    return Draft(out, tuple(each.label for each in lab.left_alone), tuple(notes))


def _read(model: type[Model], typical: TypicalTest, data_file: Path, options: ReadOptions) -> Contents:
    try:
        return read_contents(model, typical, read_bytes(data_file, limits.DATA_BYTES), options)
    except InputError as error:
        # There is no study yet in which to set these keys.
        problems = [re.sub(r"read\.(sheet|group)", r"--\1", each) for each in error.problems]
        raise InputError(*(f"{data_file}: {each}" for each in problems)) from None


def _relative(data_file: Path, out: Path) -> str:
    return Path(os.path.relpath(data_file, out.parent)).as_posix()


def _study_lines(
    model: type[Model], typical: TypicalTest, lab: Lab, other_sheets: list[str], kind: Kind | None
) -> list[str]:
    inputs = draft_inputs(model, typical, lab.curves, kind)
    stated = shared_values(lab.curves) if lab.curves else {}
    outputs = outputs_of(model, lab.curves) or [typical.output]
    return [
        *material_lines(model, inputs.materials, stated),
        "",
        "[tests.lab]",
        *case_lines(model, inputs.test, stated),
        *(lab.lines or _simulated_lines(model, typical, inputs)),
        *(f"# unused column: {described(each)}" for each in lab.left_alone),
        *(f"# unused sheet: {quoted(each)}" for each in other_sheets),
        *(f"# noise.{name} = {{ cov = 0.05 }}  # if you know it; otherwise it is inferred" for name in outputs),
        "",
        "# What to predict. These values are only an example: give those of your own case.",
        "[predictions.field]",
        *case_lines(model, inputs.prediction, {}),
        f'output = "{typical.output}"  # `calibrate list {model.name}` shows the others',
    ]


def _kind_lines(
    model: type[Model], typical: TypicalTest, curves: list[Curve], kind: Kind | None, why: str
) -> list[str]:
    """Return comments on which kind of material the priors are for, and the other kinds' priors, if they differ."""
    if kind is None:
        return []
    lines, chosen = [], draft_inputs(model, typical, curves, kind).test
    for other in typical.kinds:
        inputs = draft_inputs(model, typical, curves, other).test
        if differing := [assignment(model, key, value) for key, value in inputs.items() if chosen.get(key) != value]:
            lines += [f"# For {other.name} (--material {other.name}):", *(f"#   {each}" for each in differing)]
    if not lines and len(typical.kinds) > 1:
        return []
    return ["", f"# The priors are for {kind.name} reinforcement, {why}.", *lines]


def _simulated_lines(model: type[Model], typical: TypicalTest, inputs: DraftInputs) -> list[str]:
    example = trial(model, [typical.output], inputs.test, {}).values[typical.output]
    rounded = np.vectorize(lambda each: float(f"{each:.3g}"))(example).tolist()
    readings = written(rounded, model.outputs[typical.output].unit)
    return [
        'source = "Simulated example"',
        f'observed.{typical.output} = {readings}  # CHANGE: simulated; or use data = "file.csv"',
    ]


def _notes(lab: Lab, other_sheets: list[str]) -> list[str]:
    notes = []
    matches = {each.key: each for curve in reversed(lab.curves) for each in curve.every_match}
    if read := [f"{name} from {described(each.heading)}" for name, each in matches.items() if each.heading]:
        count = f", for the first of {len(lab.curves)} curves" if len(lab.curves) > 1 else ""
        notes.append(f"Took {', '.join(read)}{count}.")
    notes += [f"Confirm {name}: {each.header.doubt}." for name, each in matches.items() if each.header.doubt]
    if len({curve.specimen for curve in lab.curves}) > 1:
        notes.append("The curves are drafted as specimens of one material: remove any that are not.")
    if lab.left_alone:
        notes.append(f"Unused columns: {', '.join(map(described, lab.left_alone))}.")
    if other_sheets:
        notes.append(f"Unused sheets: {', '.join(map(quoted, other_sheets))}.")
    if unknown := [name for name, each in matches.items() if not each.heading]:
        notes.append(f"No column was recognised for {' or '.join(unknown)}: name it in the draft, or with --column.")
        for name in unknown:
            if rivals := matches[name].rivals:
                notes.append(f"{name} could be {' or '.join(map(described, rivals[:_MAX_CANDIDATES]))}.")
    if bare := [name for name, each in matches.items() if each.heading and each.lacks_unit]:
        notes.append(f"The file gives no unit for {' or '.join(bare)}: write it in the draft, or use --unit.")
    return notes

"""Each case's sketch, from its stored inputs, with its caption."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from reinforced_soil.core.sketch import Amount, RowMarks, Sketch
from reinforced_soil.core.stated import Stated

from ...results.result import Result
from ...results.summary import PredictionSummary
from ...study.types import Case, Draws, Parameter, Prediction
from . import shapes
from .labels import UNCERTAIN, written
from .svg import Svg


@dataclass(frozen=True)
class Drawing:
    """A rendered sketch with its caption. If `svg` is empty, the caption says why."""

    svg: Markup
    caption: str
    notes: tuple[str, ...] = ()
    """Amounts, with underscores before subscripts."""
    key: str = ""


def drawings(cases: Iterable[Case], result: Result) -> dict[Drawing, list[str]]:
    """Return each different drawing, with the names of the cases that it shows."""
    found: dict[Drawing, list[str]] = {}
    for case in cases:
        answers = result.summary.predictions[case.name] if isinstance(case, Prediction) else None
        if drawn := drawing(case, result.sample.draws, answers):
            found.setdefault(drawn, []).append(case.name)
    return found


def drawing(case: Case, posterior: Draws, answers: PredictionSummary | None) -> Drawing | None:
    """Return the case's drawing, or None if its model has no sketch. `answers` is None for a test."""
    try:
        with np.errstate(all="ignore"):
            sketch = case.model.sketch(stated(case, posterior))
        return None if sketch is None else _drawn(sketch, answers)
    except Exception as error:  # an error in a user's sketch must not stop the report
        return Drawing(Markup(), f"The {case.model.name} model's sketch failed: {type(error).__name__}: {error}")


def stated(case: Case, posterior: Draws) -> Stated:
    """Return the case's inputs, with each uncertain one at its median."""
    medians = {name: _median(each, posterior) for name, each in case.inputs.items() if isinstance(each, Parameter)}
    return Stated(case.model, {**case.inputs, **medians}, case.size, frozenset(medians))


def _median(parameter: Parameter, posterior: Draws) -> np.ndarray:
    """Return the posterior median, or the prior median of a parameter that was not sampled."""
    if parameter.name in posterior.values:
        return posterior.medians[parameter.name]
    return np.asarray(parameter.prior.quantile(np.asarray(0.5)))


def _drawn(sketch: Sketch, answers: PredictionSummary | None) -> Drawing:
    svg = Svg()
    for shape in sketch.shapes:
        shapes.draw(svg, shape, answers)
    labels = [getattr(shape, "label", None) for shape in sketch.shapes]
    amounts = [each for each in labels if isinstance(each, Amount)]
    notes = [each for each in sketch.notes if each]
    spoken = " ".join([sketch.description, "; ".join(written(each).replace("_", " ") for each in amounts)])
    key = [_marks_key(shape, answers) for shape in sketch.shapes if isinstance(shape, RowMarks)]
    if not sketch.to_scale:
        key.append("Not to scale.")
    if any(each.uncertain for each in (*amounts, *notes)):
        key.append(f"{UNCERTAIN}\u00a0Uncertain: its median.")
    return Drawing(svg.markup(spoken.strip()), sketch.description, tuple(map(written, notes)), " ".join(key))


def _marks_key(marks: RowMarks, answers: PredictionSummary | None) -> str:
    if answers is None:
        return f"A filled square marks each {marks.noun} that was read."
    key = f"An open square marks each {marks.noun} that is predicted."
    labelled = [] if marks.chances_at is None else list(shapes.labelled_rows(marks, answers).values())
    if labelled:
        measure = "probability of failure" if labelled[0].reliability_index is None else "reliability index, β"
        key += f" Beside it is its {measure}{', with the governing one in bold' if len(labelled) > 1 else ''}."
    if 0 < len(labelled) < sum(row.p_fail is not None for row in answers.rows):
        key += " Where rows crowd, that of the worst is shown."
    return key

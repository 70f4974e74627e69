"""Why the first answer's interval is as wide as it is."""

from ...common.display import listing, share
from ...results.summary import Summary
from ..words.quantities import row_scale

_MAX_SOURCES = 3
_MIN_SHARE = 0.1


def first_answer_sentences(summary: Summary) -> str:
    """Return an explanation of the width of the first prediction's interval.

    It is empty if there is no prediction, or the first has no answer or no uncertainty.
    """
    name = next(iter(summary.predictions), None)
    if name is None or summary.predictions[name].headline.q50 is None:
        return ""
    prediction = summary.predictions[name]
    row, sentences = prediction.headline, []
    scale, alone = row_scale(prediction, row), row.parameters_only
    if len(prediction.includes) > 1 and scale(alone.q05) != scale(alone.q95):
        sentences.append(f"The parameters alone give {scale.span(alone.q05, alone.q95)}.")
        if (alone.q95 or 0) - (alone.q05 or 0) > (row.q95 or 0) - (row.q05 or 0):
            sentences.append("That is wider, since the tests fix the parameters and the model error together.")
    sources = [each for each in prediction.drivers[:_MAX_SOURCES] if each.share >= _MIN_SHARE]
    if len(prediction.includes) > 1 and sources:
        sentences.append(f"Its variance comes from {listing([f'{e.name} ({share(e.share)})' for e in sources])}.")
    sentences.append(without_derived_sentence(summary, name))
    return f"{name}: {text}" if (text := " ".join(filter(None, sentences))) else ""


def without_derived_sentence(summary: Summary, name: str) -> str:
    """Return what the named prediction would be on the measured readings alone, or "" if none is derived."""
    without = summary.without_derived
    if without is None or name not in without.answers or without.answers[name].q50 is None:
        return ""
    found, prediction = without.answers[name], summary.predictions[name]
    scale = row_scale(prediction, prediction.headline)
    text = f"Without the derived readings it would be {scale(found.q50)} ({scale.span(found.q05, found.q95)})"
    return f"{text}." if without.converged else f"{text}, by a short run that did NOT converge."

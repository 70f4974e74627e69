"""What the gauges changed, in words."""

from ...analysis.gauges import GaugeUpdate
from ...common.display import listing, share
from ...study.types import Prediction
from .quantities import counted


def gauges_sentence(update: GaugeUpdate) -> str:
    """Return an explanation of what the prediction before the gauges is based on."""
    basis = f"the priors and the {counted(len(update.other_tests), 'other test')}"
    text = f'"Before" is this prediction without the readings of {listing(update.tests)}. It rests on '
    text += f"{basis if update.other_tests else 'the priors alone'}, with the model error that is assumed beforehand."
    if not update.before_converged:
        text += " Its short run did NOT converge, so take it as a rough guide only."
    if unanswered := max(row.share_without_answer for row in update.before):
        text += f" Its intervals leave out draws with no answer: {share(unanswered)} in the worst row."
    return text


def figure_caption(case: Prediction, update: GaugeUpdate) -> str:
    """Return the caption of the figure that shows a prediction before and after its gauges."""
    text = "Before and after the gauges. The bands leave out a reading's own noise."
    if update.converted_from and update.readings:
        read = listing([case.model.outputs[name].meaning for name in update.converted_from])
        text += f" The gauges read the {read}, converted here by the model's ratio at the posterior's median."
    if update.differing_inputs:
        text += f" The gauged case differs from this one in {listing(update.differing_inputs)}."
    if update.readings_not_shown:
        text += f" {counted(update.readings_not_shown, 'reading')} cannot be put on these axes."
    return text

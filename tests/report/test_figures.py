"""The shortcuts that make the figures quick to draw leave them right."""

import jinja2
import numpy as np
import pytest
from scipy.stats import chi2

import calibrate
from calibrate.common.display import Scale
from calibrate.report import html
from calibrate.report.figures import corner, parameters
from calibrate.report.figures.gallery import drawing
from calibrate.report.figures.style import axis_label
from calibrate.study.types import Draws
from reinforced_soil.core.fields import Quantity


def test_a_parameter_looks_the_same_whatever_was_drawn_before_it():
    found = calibrate.check("apsr").parameters
    shares = np.random.default_rng(0).uniform(0.3, 0.6, 2000)
    draws = Draws({each.name: each.prior.quantile(shares) for each in found}, len(shares))
    truth = {found[0].name: found[0].prior.quantile(0.5)}
    with drawing():
        in_turn = list(parameters.priors_and_posteriors(found, draws, truth, simulated=True))
        alone = [next(parameters.priors_and_posteriors([each], draws, truth, simulated=True)) for each in found]
    assert [each.png for each in in_turn] == [each.png for each in alone]


@pytest.mark.parametrize("share", [0.5, 0.9])
def test_a_corner_region_is_the_ellipse_of_a_normal_distribution(share):
    bins, sd = parameters.BINS, np.array([3.5, 2.5])
    across, up = np.floor(np.random.default_rng(0).normal(bins / 2, sd, (400_000, 2))).T
    (region,) = corner._densest(corner._smoothed(corner._counts(up, across)), share, np.zeros(2))
    widened = np.sqrt(sd**2 + corner._SMOOTHING_IN_BINS**2 + 1 / 12)
    expected = 2 * np.sqrt(chi2.ppf(share, 2)) * widened * corner._SIDE / bins
    assert np.ptp(region.vertices, axis=0) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("symbol", "room", "label"),
    [("σ_3", 40, "stress, σ₃ [kPa]"), ("σ_f", 40, "stress [kPa]"), ("σ_f", 3, r"σ$_{\mathrm{f}}$ [kPa]")],
)
def test_an_axis_always_says_what_it_shows(symbol, room, label):
    assert axis_label(Quantity("kPa", "stress", symbol), Scale("kPa", 1), room) == label


def test_a_page_is_made_where_compiled_templates_cannot_be_kept(tmp_path):
    nowhere = html._CompiledTemplates(str(tmp_path / "missing"))
    environment = jinja2.Environment(loader=jinja2.DictLoader({"page": "{{ 1 + 1 }}"}), bytecode_cache=nowhere)
    assert environment.get_template("page").render() == "2"

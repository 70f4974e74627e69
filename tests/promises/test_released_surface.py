"""Nothing that a release made public may go. A release adds its lines to released.txt, and none is ever removed."""

import pytest

import surface
from support import FIXTURES, bundled_run

RELEASED = (FIXTURES / "released.txt").read_text(encoding="utf-8").splitlines()


def summary_lines():
    for name in ("apsr", "jewell", "sand", "wall-simulated"):
        yield from surface.summary_lines(bundled_run(name).summary)


KINDS = {
    ("calibrate.", "reinforced_soil."): surface.python_lines,
    ("model ",): surface.model_lines,
    ("calibrate ", "calibrate:"): surface.command_lines,
    ("study ",): surface.parameter_lines,
    ("summary.json",): summary_lines,
}


def test_every_released_line_is_of_a_kind_that_is_checked():
    assert [line for line in RELEASED if not any(map(line.startswith, KINDS))] == []


@pytest.mark.parametrize("openings", KINDS, ids=lambda openings: KINDS[openings].__name__)
def test_nothing_released_has_gone(openings):
    released = {line for line in RELEASED if line.startswith(openings)}
    assert released
    assert sorted(released - set(KINDS[openings]())) == []

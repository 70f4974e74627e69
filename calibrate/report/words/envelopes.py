"""The warnings about a posterior that disagrees with the classical reading of its strength tests."""

from collections.abc import Iterator

from ...analysis.envelopes import StrengthEnvelope
from ...common.display import Scale
from ...common.errors import Notice

_USUAL_STRESS = 100.0


def envelope_warnings(envelope: StrengthEnvelope) -> Iterator[Notice]:
    """Yield a warning if the envelope is far from the least-squares line, and one if it misses a specimen's peak."""
    if gap := envelope.gap:
        side = "above" if gap.posterior > gap.least_squares else "below"
        yield Notice(
            "envelope_disagrees",
            f"At {_stress(gap.stress)}, the calibration gives {envelope.material} a secant friction angle of "
            f"{gap.posterior:.1f}°, {side} the {gap.least_squares:.1f}° of the least-squares line.",
        )
    if envelope.missed:
        first, *others = (envelope.specimens[place] for place in envelope.missed)
        assert first.predicted
        predicted = kilopascals(first.peak).span(*first.predicted)
        yield Notice(
            "peak_missed",
            f"Test {first.test}: the specimen at {_stress(first.stress)} reached {_stress(first.peak)}, but its peak "
            f"is predicted as {predicted}." + (f" The peaks of {len(others)} more are missed too." if others else ""),
        )


def kilopascals(value: float) -> Scale:
    """Return the scale for a soil's stress: kPa or its US counterpart however large it is, to about three figures."""
    return Scale.of("kPa", _USUAL_STRESS, max(abs(value), 10) / 30)


def _stress(value: float) -> str:
    return kilopascals(value)(value)

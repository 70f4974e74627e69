"""What the answers rest on: the data, and their noise."""

from ...study.types import Study
from ..words.quantities import counted


def data_sentence(study: Study) -> str:
    """Return a description of the number and origin of the study's tests and readings."""
    fitted, checks = len(study.fitted), len(study.tests) - len(study.fitted)
    readings = counted(count := sum(each.reading_count for each in study.fitted), "reading")
    if (rows := sum(each.size for each in study.fitted)) != count:
        readings += f" in {counted(rows, 'row')}"
    specimens = sum(len(each.specimens) for each in study.fitted)
    of_specimens = f" of {specimens} specimens" if specimens > fitted else ""
    if not fitted:
        text = "No test is fitted, so the answers rest on the stated values and assumed ranges alone."
    elif study.origin:
        text = f"{counted(fitted, f'{study.origin} test')}{of_specimens}, with {readings}."
    else:
        text = f"{counted(fitted, 'test')}{of_specimens}, with {readings}, whose origin is not stated."
    if derived := sum(each.reading_count for each in study.fitted if each.derived):
        text += (
            f" {derived} of the readings {'is' if derived == 1 else 'are'} derived from a published text, not measured."
        )
    if checks:
        text += f" {counted(checks, 'more test')} {'is' if checks == 1 else 'are'} kept out of the fit, to check it."
    return text


def noise_sentence(study: Study) -> str:
    """Return in how many tests the noise is assumed or inferred, or "" if no test is fitted."""
    stated = sum(any(each.noise.size.stated for each in test.observed) for test in study.fitted)
    inferred = sum(any(not each.noise.size.stated for each in test.observed) for test in study.fitted)
    sentences = []
    if stated:
        sentences.append(f"Assumed in {_some(stated, study)}, unless a source says that it was measured.")
    if inferred:
        sentences.append(f"Estimated in {_some(inferred, study)}, from the readings and an assumed range.")
    return " ".join(sentences)


def _some(count: int, study: Study) -> str:
    if count < len(study.fitted):
        return f"{count} of the {len(study.fitted)} tests"
    return "every test" if count > 1 else "the test"

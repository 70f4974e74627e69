"""The samples of an AGS4 file that a test keeps: their specimens, and the laboratory's own results for them."""

from ...tables.ags_samples import SAMPLE
from ..schema import TestEntry
from ..types import ReportedStrength
from .rows import SPECIMEN, Readings

SPECIMEN_KEY = "AGS4 specimen"
_MAX_LISTED = 4


def identify_samples(readings: Readings, entry: TestEntry) -> tuple[ReportedStrength, ...]:
    """Label the specimens, warn if samples are pooled unasked, and return what the laboratory reported for them."""
    if SPECIMEN_KEY not in readings.filters:
        return ()
    labels = readings.filters[SAMPLE]
    kept = [readings.samples[label] for label in labels.dropna().unique() if label in readings.samples]
    if SPECIMEN not in readings.frame:
        # The specimens of one sample share its departure from the soil's mean, so they are not independent.
        readings.frame[SPECIMEN] = labels if len(kept) > 1 else readings.filters[SPECIMEN_KEY]
    names = ", ".join(f'"{each.label}"' for each in kept[:_MAX_LISTED]) + (", ..." if len(kept) > _MAX_LISTED else "")
    results = f"{len(labels):,} result{'s' * (len(labels) != 1)}"
    readings.notes.append(f"{results} from {len(kept)} sample{'s' * (len(kept) != 1)}: {names}")
    if len(kept) > 1 and not entry.rows.where:
        readings.warn(
            "samples_pooled",
            f"the file holds {len(kept)} samples, and all are fitted as one soil. Choose those of one soil with "
            f"rows.where.{SAMPLE} = [{names}], or by a heading such as LOCA_ID or SAMP_TOP. `calibrate init` lists "
            "them with their depths and descriptions.",
        )
    return tuple(ReportedStrength(each.label, *strength) for each in kept for strength in each.strengths)

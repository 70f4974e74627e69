"""An included run, as one file beside the study that includes it: its record, with no predictions or posterior."""

import json
from dataclasses import replace

from reinforced_soil import ModelInputError

from ...common.errors import InputError
from ..record import recorded_study, study_record
from ..types import Study

RECORDED_FILE = "recorded_study.json"
_FORMAT = 2


def write_recorded(study: Study) -> bytes:
    """Return the study's record, without its predictions, as the content of a JSON file."""
    return json.dumps({"format": _FORMAT, "study": study_record(study.without_predictions())}).encode()


def read_recorded(content: bytes, name: str) -> Study:
    """Return the study that `write_recorded` stored, under this `name`."""
    try:
        written = json.loads(content)
        if written["format"] > _FORMAT:
            raise InputError("it is from a newer soil-calibrate, which this one cannot read; upgrade it")
        return replace(recorded_study(written["study"], {}), name=name)
    except (InputError, ModelInputError):
        raise
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise InputError(f"{RECORDED_FILE} is damaged; include the run that it was made from") from None

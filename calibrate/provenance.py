"""What a result was made with."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

from .study.types import Study

_PACKAGES = ("soil-calibrate", "numpy", "scipy", "pandas", "emcee", "lmfit", "arviz", "arviz-stats")


@cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def fingerprint(study: Study, *settings: object) -> str:
    """Changes whenever the result could: with the inputs, the settings, a library, or a model's source file."""
    digest = hashlib.sha256(repr((study.sha256, settings, versions())).encode())
    outputs = [output for case in (*study.tests, *study.predictions) for output in case.model.outputs.values()]
    sources = {Path(output.compute.__code__.co_filename) for output in outputs}
    for content in sorted(path.read_bytes() for path in sources if path.is_file()):
        digest.update(content)
    return digest.hexdigest()

"""Inverse calibration and uncertainty quantification of reinforced soil.

The names in `__all__` are the public interface. The subpackages are not, and may change.
"""

from typing import TYPE_CHECKING, Any

from .common.errors import InputError, Notice, ReportError

if TYPE_CHECKING:
    from .api import (
        Comparison,
        Draft,
        Run,
        Study,
        Verification,
        check,
        compare,
        evaluate,
        fit,
        init,
        load_study,
        make_report,
        next_test,
        open_run,
        predict,
        run,
        run_many,
        simulate,
        verify,
    )
    from .interop import LogPosterior, point_fit, posterior

__all__ = [
    "Comparison", "Draft", "InputError", "LogPosterior", "Notice", "ReportError", "Run", "Study", "Verification",
    "check", "compare", "evaluate", "fit", "init", "load_study", "make_report", "next_test", "open_run", "point_fit",
    "posterior", "predict", "run", "run_many", "simulate", "verify",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `calibrate --help` does not wait for SciPy.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import api, interop

    return getattr(interop if name in interop.__all__ else api, name)


def __dir__() -> list[str]:
    return __all__

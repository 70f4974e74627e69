"""Model error as a function of the conditions, which tests and predictions share.

It is a smooth part, plus a trend, plus a drift beyond the range in which the model has been checked or tested. Here it
is expressed as matrices of basis functions (`shapes` in the code), whose weights the likelihood supplies.
"""

from .evidence import Evidence
from .functions import with_best_fit, with_error_functions
from .new_cases import shaped_path, shaped_prediction, shaped_test, with_shapes
from .source import error_source, subject

__all__ = [
    "Evidence", "error_source", "shaped_path", "shaped_prediction", "shaped_test", "subject", "with_best_fit",
    "with_error_functions", "with_shapes",
]  # fmt: skip

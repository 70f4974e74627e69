"""The probability that each row of a prediction fails, however small, and its causes."""

from .assessment import Reliability, assess
from .causes import Cause
from .chance import Bound, Chance, Method

__all__ = ["Bound", "Cause", "Chance", "Method", "Reliability", "assess"]

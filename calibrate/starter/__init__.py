"""A commented study file to start from, for any model. What a model's files look like is in its `TypicalTest`."""

from .answers import Answers
from .design import write_design
from .draft import Draft, write_starter

__all__ = ["Answers", "Draft", "write_design", "write_starter"]

"""The pullout model, and the sequence of states that a sheet passes through."""

from .model import Pullout

__all__ = ["Pullout"]

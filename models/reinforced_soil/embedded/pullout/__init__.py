"""The pullout model, and the path of states that it walks."""

from .model import Pullout

__all__ = ["Pullout"]

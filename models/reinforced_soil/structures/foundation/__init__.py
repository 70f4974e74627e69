"""The foundation model, and the solution for its layered ground."""

from .model import Foundation

__all__ = ["Foundation"]

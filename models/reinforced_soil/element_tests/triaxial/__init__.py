"""A triaxial specimen with discs, and the solutions for their restraint."""

from .model import Triaxial

__all__ = ["Triaxial"]

"""Load transfer along a sheet, strip or nail that is pulled out of rigid soil."""

from .model import Anchorage

__all__ = ["Anchorage"]

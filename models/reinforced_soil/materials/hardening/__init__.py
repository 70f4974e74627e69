"""The law of a sand that hardens and dilates as it is sheared."""

from .soil import HardeningSoil, SoilState

__all__ = ["HardeningSoil", "SoilState"]

"""Wave overtopping, overflow and rock armour."""

from .check import Crests, check_overtopping, critical_height, needed_freeboards

__all__ = ["Crests", "check_overtopping", "critical_height", "needed_freeboards"]

"""Piping in time, and its interaction with slides. Neither is the statutory method."""

from .check import LABEL, check_growth, years

__all__ = ["LABEL", "check_growth", "years"]

"""Piping in time, and its interaction with slides. Neither is the statutory method."""

from .check import check_growth, years

__all__ = ["check_growth", "years"]

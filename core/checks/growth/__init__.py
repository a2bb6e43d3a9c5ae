"""Piping in time, and its interaction with slides. Neither is the statutory method."""

from ...messages.growth import GROWTH_NOT_STATUTORY
from .check import check_growth, years

LABEL = GROWTH_NOT_STATUTORY.template

__all__ = ["LABEL", "check_growth", "years"]

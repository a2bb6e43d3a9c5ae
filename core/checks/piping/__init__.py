"""Uplift, heave and backward erosion at the weakest exit, with and without relief wells."""

from .check import check_piping, exit_points

__all__ = ["check_piping", "exit_points"]

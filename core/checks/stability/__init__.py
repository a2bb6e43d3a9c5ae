"""Sliding of the inner slope."""

from .check import check_stability, slip_surfaces

__all__ = ["check_stability", "slip_surfaces"]

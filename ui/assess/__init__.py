"""The Assess dialog."""

from .dialog import AssessDialog

__all__ = ["AssessDialog"]

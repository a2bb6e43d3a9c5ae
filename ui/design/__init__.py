"""The Design button: wells and berms for an assessment, and that assessment again with them."""

from .dialog import DesignDialog

__all__ = ["DesignDialog"]

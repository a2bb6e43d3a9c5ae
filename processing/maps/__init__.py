"""Styles, the print layout and pictures."""

"""Chainage, cross-sections, profiles and their characteristic points."""

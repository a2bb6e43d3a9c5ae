"""Riskeer's files: dike profiles in and out, and surface lines and sections out."""

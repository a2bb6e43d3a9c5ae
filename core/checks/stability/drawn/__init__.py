"""Slopes that are drawn in two dimensions, with polygons, stages and water lines, as D-Stability has them."""

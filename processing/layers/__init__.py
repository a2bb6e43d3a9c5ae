"""Layers and rasters in, files out."""

"""Slope stability by the method of slices. The slide moves toward rising x."""

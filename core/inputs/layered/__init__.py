"""Soil layers that serve piping: from the user's table to the cover and the aquifer at any exit."""

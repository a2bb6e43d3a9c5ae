"""The strip of a cross-section: all the ground of its stretch, from the water to the end of the reach."""

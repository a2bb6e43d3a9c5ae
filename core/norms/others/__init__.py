"""Results of other programs, which replace ours or add a mechanism."""

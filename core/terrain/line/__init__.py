"""The dike line: linear referencing, trajectories and the land side."""

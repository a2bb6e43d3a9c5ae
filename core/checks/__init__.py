"""The checks: a table in, the mechanisms applied by the chosen method, a table out."""

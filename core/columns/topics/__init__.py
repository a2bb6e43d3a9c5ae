"""A file per topic, with its input columns and then its result columns."""

"""What to do next on each section, and what has changed between two runs."""

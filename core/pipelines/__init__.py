"""Pipelines near a dike: craters, failure rates, effects and verdicts."""

"""Distributions, water-level curves, FORM and sampling, batched over cross-sections."""

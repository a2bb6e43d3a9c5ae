"""Remedies and their cost: relief wells, berms and profiles."""

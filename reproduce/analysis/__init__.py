"""Measurements of objectives and orbits."""

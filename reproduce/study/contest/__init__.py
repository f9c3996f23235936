"""Races between optimisers, which all meet a problem through the same meter."""

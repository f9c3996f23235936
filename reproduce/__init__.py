"""Optimisation by physical dynamics. The optimiser is `reproduce.optimize.minimize`."""

"""Methods that draw from a Boltzmann distribution, and need no gradient."""

"""The methods by name."""

from reproduce.optimize.dynamics.gradient_chaos import GradientChaos
from reproduce.optimize.dynamics.hamiltonian.method import HamiltonianAlgorithm
from reproduce.optimize.search import Search

SEARCHES: dict[str, type[Search]] = {"dgcm": GradientChaos, "hamiltonian": HamiltonianAlgorithm}

METHODS = tuple(SEARCHES)

"""The methods by name."""

from reproduce.optimize.auto.search import Auto
from reproduce.optimize.dynamics.discrete_hamiltonian import DiscreteHamiltonian
from reproduce.optimize.dynamics.dissipative import Dissipative
from reproduce.optimize.dynamics.draining import Draining
from reproduce.optimize.dynamics.gradient_chaos import GradientChaos
from reproduce.optimize.dynamics.hamiltonian.method import HamiltonianAlgorithm
from reproduce.optimize.rivals.grpso import GradientSwarm
from reproduce.optimize.rivals.hda import HybridDescent
from reproduce.optimize.rivals.pso import ParticleSwarm
from reproduce.optimize.rivals.trust import Trust
from reproduce.optimize.search import Search

SEARCHES: dict[str, type[Search]] = {
    "auto": Auto,
    "hamiltonian": HamiltonianAlgorithm,
    "dgcm": GradientChaos,
    "draining": Draining,
    "dndm": Dissipative,
    "dha": DiscreteHamiltonian,
    "pso": ParticleSwarm,
    "trust": Trust,
    "hda": HybridDescent,
    "grpso": GradientSwarm,
}

METHODS = tuple(SEARCHES)

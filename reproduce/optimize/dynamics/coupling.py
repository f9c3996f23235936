"""Elite coupling (Okamoto §3.2.3, §4.2, §4.3), for any drive.

Each agent is drawn towards an elite of the swarm and towards its own best state. A drive calls
`choose_elites` once a step, then `remember` and `couple` for each of its state variables: the
positions, and the velocities if it has any.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reproduce.optimize.native.arrays import Floats, Integers, copy
from reproduce.optimize.native.compiler import kernel
from reproduce.optimize.native.random import RandomState, random_state, uniform
from reproduce.optimize.options import Count, NonNegative, Positive
from reproduce.optimize.search import SearchOptions

_NONE, _P, _PD = range(3)
_PBEST, _GBEST, _CBEST, _ROULETTE = range(4)
_KINDS = {"none": _NONE, "p": _P, "pd": _PD}
_ELITES = {"pbest": _PBEST, "gbest": _GBEST, "cbest": _CBEST, "roulette": _ROULETTE}


@dataclass(frozen=True)
class SwarmOptions(SearchOptions):
    """The defaults are those of the thesis's Table 4.6 and §4.4.4."""

    agents: Count = 10  # P
    coupling: Literal["none", "p", "pd"] = "pd"
    elite: Literal["pbest", "gbest", "cbest", "roulette"] = "cbest"
    strength: NonNegative = 0.05  # c̄₁ = c̄₂ as tabulated; P coupling divides it by ΔT_max
    period: Positive = 500.0  # T

    @property
    def batch(self) -> int:
        return self.agents


class Coupling(NamedTuple):
    kind: int
    elite: int
    strength: float
    period: float
    best_values: Floats  # each agent's lowest value so far
    improved: NDArray[np.bool_]  # whether its present state is its best
    leaders: Integers  # the agent that each one follows
    random: RandomState


def make_coupling(options: SwarmOptions, rng: np.random.Generator) -> Coupling:
    return Coupling(
        kind=_KINDS[options.coupling],
        elite=_ELITES[options.elite],
        strength=options.strength,
        period=options.period,
        best_values=np.full(options.agents, np.inf),
        improved=np.zeros(options.agents, dtype=bool),
        leaders=np.zeros(options.agents, dtype=np.int64),
        random=random_state(rng),
    )


@kernel
def choose_elites(coupling: Coupling, values: Floats) -> None:
    for agent in range(values.size):
        # An agent with no finite value yet has nothing better to return to than where it is.
        best = coupling.best_values[agent]
        coupling.improved[agent] = values[agent] < best or best == np.inf
        coupling.best_values[agent] = min(best, values[agent])  # (3.11)
    if coupling.elite == _ROULETTE:
        _spin_roulette(coupling, values)
    else:
        ranked = coupling.best_values if coupling.elite == _GBEST else values  # (3.13), (3.12)
        leader = 0
        for agent in range(values.size):
            if ranked[agent] < ranked[leader]:
                leader = agent
        coupling.leaders[:] = leader


@kernel
def _spin_roulette(coupling: Coupling, values: Floats) -> None:
    """Each agent draws a leader, with odds in proportion to its lead over the worst: (3.14)."""
    worst, total = -np.inf, 0.0
    for value in values:
        if value < np.inf:
            worst = max(worst, value)
    for value in values:
        total += max(worst - value, 0.0)
    for agent in range(values.size):
        coupling.leaders[agent] = agent  # stands if no agent has a lead
        ticket = total * uniform(coupling.random)
        for candidate in range(values.size):
            ticket -= max(worst - values[candidate], 0.0)
            if ticket < 0.0:
                coupling.leaders[agent] = candidate
                break


@kernel
def remember(coupling: Coupling, current: Floats, best: Floats) -> None:
    """Keep in `best` each agent's state at its lowest value."""
    for agent in range(len(current)):
        if coupling.improved[agent]:
            copy(current[agent], best[agent])


@kernel
def couple(
    coupling: Coupling, step: int, cooling: float, current: Floats, best: Floats, driven: Floats
) -> None:
    """Pull `driven`, the drive's next state, towards the elites. `cooling` is ΔT(k) / ΔT_max."""
    if coupling.kind == _NONE:
        return
    to_best = coupling.strength * np.sin(2 * np.pi * step / coupling.period) ** 2  # (4.3e)
    to_elite = 0.0 if coupling.elite == _PBEST else to_best  # (4.21a) has no second elite
    # P coupling (4.3a) measures the distance to the elites before the step, and PD (4.20a) after.
    factor = cooling if coupling.kind == _P else 1.0 / (1.0 + to_elite + to_best)
    to_elite, to_best = factor * to_elite, factor * to_best
    elites = best if coupling.elite == _GBEST else current
    for agent in range(len(driven)):
        elite, own, state = elites[coupling.leaders[agent]], best[agent], driven[agent]
        if coupling.kind == _P:
            for i in range(state.size):
                x = current[agent, i]
                state[i] += to_elite * (elite[i] - x) + to_best * (own[i] - x)
        else:
            for i in range(state.size):
                state[i] = factor * state[i] + to_elite * elite[i] + to_best * own[i]

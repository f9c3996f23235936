"""Shares out evaluations among several kinds of move, with more for those that have lately paid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

_LEAST_CHARGE = 10  # a move takes time even if it takes next to no evaluations


class Terms(NamedTuple):
    share: float  # of the evaluations, while the move does not pay
    bonus: float = 0.0  # added to the share when it has just paid
    memory: float = 0.5  # the bonus fades over this many times what the move had cost until then


@dataclass
class Ledger:
    debts: list[float]  # each move's evaluations, each divided by the share that it then had
    spent: list[int]
    spent_at_win: list[int | None]

    def next(self, open_: Sequence[bool]) -> int:
        """The open move with the least debt. A move earns no credit while it is closed."""
        least, chosen = min((debt, move) for move, debt in enumerate(self.debts) if open_[move])
        self.debts = [debt if debt > least else least for debt in self.debts]
        return chosen

    def charge(self, move: int, terms: Terms, cost: int, paid: bool) -> None:
        self.spent[move] += cost
        if paid:
            self.spent_at_win[move] = self.spent[move]
        share, then = terms.share, self.spent_at_win[move]
        if then is not None:
            share += terms.bonus * math.exp((then - self.spent[move]) / (terms.memory * then + 100))
        self.debts[move] += max(cost, _LEAST_CHARGE) / share


def make_ledger(moves: int) -> Ledger:
    return Ledger([0.0] * moves, [0] * moves, [None] * moves)

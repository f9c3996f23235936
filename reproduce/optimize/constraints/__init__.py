"""Constraints and integers for any method: it moves on a penalised cost, and a repair follows."""

"""The Hamiltonian Algorithm. Equation and section numbers are those of the ATR report's chapter 2.

The cost is the potential energy of a particle. If its motion mixes, and it has more than two
dimensions, it spends most of its time where the cost is low; damping then settles it there.
"""

"""Sending packets to parallel servers. Equation numbers are those of the ATR report's chapter 4."""

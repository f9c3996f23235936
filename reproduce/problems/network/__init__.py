"""Sharing out a packet network's resources. Equation numbers are from the ATR report's ch. 3."""

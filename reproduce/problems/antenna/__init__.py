"""The ESPAR antenna of the ATR report's chapter 5: a fed monopole, in a ring of loaded ones."""

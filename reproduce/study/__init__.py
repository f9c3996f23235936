"""The experiments, the claims that they test, and the notebooks and book that show them."""

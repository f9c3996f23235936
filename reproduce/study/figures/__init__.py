"""The figures, one module a chapter. A function draws one, and the notebook shows it."""

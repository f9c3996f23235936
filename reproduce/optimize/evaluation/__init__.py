"""From the caller's function to the one batch evaluation that every method uses."""

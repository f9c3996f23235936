"""Methods that move points by an equation of motion."""

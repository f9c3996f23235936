"""`auto`, our own method: several kinds of move share a budget, in a box without units."""

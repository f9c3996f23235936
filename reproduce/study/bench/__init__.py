"""`reproduce bench`: the speed of the tuned path, as ratios within one run."""

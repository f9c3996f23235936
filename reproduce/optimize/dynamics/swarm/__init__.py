"""What the thesis's four drives share: a swarm, its coupling, and its confinement to the box."""

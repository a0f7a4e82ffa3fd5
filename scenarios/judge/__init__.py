"""Says from ground truth and the map whether the car ended up safe. Each rule has its own file in `rules`."""

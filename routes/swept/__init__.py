"""The road that a long vehicle sweeps in a bend: the line that it takes, and the bends that it cannot take."""

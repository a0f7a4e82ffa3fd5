"""What the adapter assumes of a server and its car, each with a way to try it. `layby doctor` runs them."""

"""Finding the lane in pictures."""

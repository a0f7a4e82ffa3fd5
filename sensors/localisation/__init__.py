"""Where the car is."""

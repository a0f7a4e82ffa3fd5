"""A painted picture as the map: reading it, finding a way over it, and laying lanes along that way."""

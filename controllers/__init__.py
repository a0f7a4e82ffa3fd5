"""The vehicle, its controllers and the geometry of its manoeuvres."""

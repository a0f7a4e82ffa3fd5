"""An engine and gearbox like those of CARLA's cars."""

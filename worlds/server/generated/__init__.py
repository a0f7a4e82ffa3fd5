"""The worlds that CARLA generates from OpenDRIVE."""

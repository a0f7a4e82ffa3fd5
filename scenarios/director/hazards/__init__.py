"""The twelve hazard types of the CARLA Leaderboard, staged along our route."""

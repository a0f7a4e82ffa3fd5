"""CARLA Leaderboard route files, and the driving score."""

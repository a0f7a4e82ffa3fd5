"""Tunes the speed and steering PIDs for one car."""

"""From a lidar scan to obstacles and free space."""

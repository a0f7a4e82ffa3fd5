"""What can be found wrong with a chart without running it. One rule a file."""
